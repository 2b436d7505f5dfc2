package transport

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var https = check.Check{
	ID:     "transport/https",
	Doc:    "The service is served over HTTPS. A service on loopback is not judged.",
	Params: []profile.Param{loopbackParam},
	Scope:  check.PerService,
	Run: func(c *check.Case) {
		switch {
		case !exposed(c):
		case c.BaseURL.Scheme == "https":
			c.Pass()
		default:
			c.Report(check.Finding{Cause: "plain HTTP", Message: "is served over plain HTTP", Expected: "a base URL that starts with https://"})
		}
	},
}
