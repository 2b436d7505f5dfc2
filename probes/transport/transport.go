// Package transport checks that a service is reached over TLS alone.
package transport

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/locate"
)

// Checks are the family's checks.
var Checks = []*check.Check{&https, &plain}

var loopbackParam = profile.Param{Name: "loopback", Kind: profile.Bool, Doc: "Whether a service on loopback is judged too."}

// exposed reports whether the service's traffic can leave the machine. If not, it notes that.
func exposed(c *check.Case) bool {
	if locate.Loopback(c.BaseURL.Hostname()) && !c.Setting.Bool(loopbackParam.Name) {
		c.Omit("the service is on loopback, where TLS is not asked for", "a run against a deployed service, or `loopback: true` for the check")
		return false
	}
	return true
}
