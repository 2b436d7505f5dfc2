package design

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var noBody = check.Check{
	ID:     "design/no-body",
	Source: "RFC 9110, 9.3",
	Doc:    "GET, HEAD and DELETE take no body. HTTP gives it no meaning there, and proxies may drop it.",
	Params: []profile.Param{
		{Name: "methods", Kind: profile.Texts, Choices: httpMethods, Doc: "The methods that take no body. The default is GET, HEAD and DELETE."},
		allowPaths,
	},
	Offline: true, Applies: where(isBodiless), Run: checkNoBody,
}

func isBodiless(c *check.Case) bool {
	return slices.Contains(textsOr(c, "methods", http.MethodGet, http.MethodHead, http.MethodDelete), c.Op.Method)
}

func checkNoBody(c *check.Case) {
	c.Pass()
	if c.Op.Body != nil {
		c.Report(check.Finding{Cause: "body on " + c.Op.Method, Message: "takes a body", Expected: "inputs in the path or the query", Spec: c.Op.Body.Position})
	}
}
