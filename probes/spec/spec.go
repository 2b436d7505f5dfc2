// Package spec judges the OpenAPI document itself.
package spec

import (
	"github.com/apiconform/apiconform/internal/check"
)

// Checks are the family's checks.
var Checks = []*check.Check{&valid}

var valid = check.Check{
	ID:     "spec/valid",
	Source: "the OpenAPI Specification",
	Doc: `The document is valid Swagger 2.0, OpenAPI 3.0 or OpenAPI 3.1.

Each problem is reported once, with its line: under the operation in which it is written, or else under the service.
What OpenAPI only recommends is let pass, such as examples that fit their schemas.`,
	Scope:   check.Everywhere,
	Offline: true, Validates: true,
	Run: checkValid,
}

func checkValid(c *check.Case) {
	doc := c.Graph.Document
	if doc.Validity.UnknownVersion {
		c.Omit("the rules of "+doc.Format+" are not known to the validator", check.NothingToDo)
		return
	}
	c.Pass()
	problems, verb := doc.Validity.Problems[nil], "has an invalid spec"
	if c.Op != nil {
		problems, verb = doc.Validity.Problems[c.Op.Operation], "is invalid in the spec"
	} else {
		for _, reason := range doc.Validity.Unchecked {
			c.Omit(reason, "")
		}
	}
	for _, p := range problems {
		where := ""
		if p.Place != "" {
			where = " at " + p.Place
		}
		c.Report(check.Finding{Cause: "invalid" + where + ": " + p.Message, Message: verb + where + ": " + p.Message, Actual: p.Detail, Spec: p.Position})
	}
}
