package design

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var bodyInputs = check.Check{
	ID:      "design/body-inputs",
	Doc:     "POST, PUT and PATCH take their inputs in the body, not in the query. A body that is a file leaves no room for them, and passes.",
	Params:  []profile.Param{allowNames},
	Offline: true, Applies: where(canTakeBody), Run: checkBodyInputs,
}

func canTakeBody(c *check.Case) bool {
	return c.Op.Method == http.MethodPost || c.Op.Method == http.MethodPut || c.Op.Method == http.MethodPatch
}

func checkBodyInputs(c *check.Case) {
	c.Pass()
	if body := c.Op.Body; body != nil && body.JSON() == nil && body.Content[0].Schema.Kind() != schema.Object {
		return
	}
	for _, p := range queryOf(c.Op) {
		if !allowed(c, p.Name) {
			c.Report(check.Finding{
				Cause: "query " + p.Name, Message: fmt.Sprintf("takes %q in the query", p.Name), Expected: "a property of the body", Spec: p.Position,
			})
		}
	}
}
