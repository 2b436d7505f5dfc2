package envelope

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

// This file has the forms that reads have by their role.

var (
	list = readForm("envelope/list", "a list",
		"A list, or a search by POST, has the guideline's form.", answer.Lists)
	item = readForm("envelope/item", "one resource",
		"The read of one resource by its id has the guideline's form.", answer.ReadsOne)
	count = readForm("envelope/count", "a count",
		"A read whose path ends in count has the guideline's form.",
		func(op *model.Operation) bool { return op.Effect == model.Read && op.Route.Last() == "count" })
)

func readForm(id, kind, doc string, has func(*model.Operation) bool) check.Check {
	return check.Check{
		ID: id, Doc: doc, Params: []profile.Param{schemaParam}, Unseen: "the answer had no JSON body",
		Applies: func(c *check.Case) bool { return servesContent(c) && c.Setting.IsSet(schemaParam.Name) && has(c.Op) },
		Run: func(c *check.Case) {
			p, ok := c.Control()
			if body, isJSON := answer.JSON(p); ok && isJSON {
				c.Pass()
				answer.Fits(c, p, c.Setting.Schema(schemaParam.Name), body, fmt.Sprintf("answered %s with a body that is not the guideline's form of %s", p.Answer(), kind))
			}
		},
	}
}
