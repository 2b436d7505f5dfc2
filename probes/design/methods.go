package design

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
)

var methods = check.Check{
	ID:  "design/methods",
	Doc: "Operations use only the methods that the guideline knows. HEAD and OPTIONS always pass.",
	Params: []profile.Param{
		{Name: "methods", Kind: profile.Texts, Choices: httpMethods, Doc: "The methods. The default is GET, POST, PUT, PATCH and DELETE."},
		allowPaths,
	},
	Offline: true, Applies: judged, Run: checkMethods,
}

func checkMethods(c *check.Case) {
	c.Pass()
	known := textsOr(c, "methods", http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete)
	if !usesOneOf(c.Op, known) {
		c.Report(check.Finding{Cause: "method " + c.Op.Method, Message: "uses a method that the guideline does not have", Expected: oneOf(known), Actual: c.Op.Method})
	}
}

// usesOneOf lets HEAD and OPTIONS pass, which frameworks add to every path.
func usesOneOf(op *model.Operation, methods []string) bool {
	return op.Method == http.MethodHead || op.Method == http.MethodOptions || slices.Contains(methods, op.Method)
}
