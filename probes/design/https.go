package design

import (
	"net/url"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec/locate"
)

var https = check.Check{
	ID: "design/https",
	Doc: "The spec's servers use HTTPS. Relative URLs and servers on loopback are not judged, " +
		"and the server under test is left to the transport checks.",
	Scope: check.PerService, Offline: true, Run: checkHTTPS,
}

func checkHTTPS(c *check.Case) {
	doc := c.Graph.Document
	for _, server := range doc.Servers {
		u, err := url.Parse(server)
		switch {
		case err != nil || u.Host == "" || locate.Loopback(u.Hostname()) || c.BaseURL != nil && c.BaseURL.Host == u.Host && c.BaseURL.Scheme == u.Scheme:
		case u.Scheme != "http":
			c.Pass()
		case isSwagger(doc) && len(doc.Servers) == 1:
			c.Omit("a Swagger 2.0 spec without https in `schemes` may mean the scheme that it is served by", "`schemes: [https]` in the spec")
		default:
			c.Report(check.Finding{Cause: "server " + u.Host, Message: "has a server that uses plain HTTP", Expected: "https", Actual: u.Redacted()})
		}
	}
}
