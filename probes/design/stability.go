package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
)

var stability = check.Check{
	ID:  "design/stability",
	Doc: "An operation's stability mark, where it has one, is one that the guideline knows.",
	Params: []profile.Param{
		{Name: "extensions", Kind: profile.Texts, Doc: "The members of an operation that hold the mark. The default is x-stability and x-stability-level."},
		{Name: "values", Kind: profile.Texts, Doc: "The marks. The default is prototype, development and production."},
	},
	Offline: true, Applies: func(c *check.Case) bool { return len(marks(c)) > 0 }, Run: checkStability,
}

func marks(c *check.Case) []string {
	var found []string
	for _, name := range textsOr(c, "extensions", "x-stability", "x-stability-level") {
		if mark := envelope.Text(c.Op.Extensions[name]); mark != "" {
			found = append(found, mark)
		}
	}
	return found
}

func checkStability(c *check.Case) {
	c.Pass()
	values := textsOr(c, "values", "prototype", "development", "production")
	for _, mark := range marks(c) {
		if !listed(values, mark) {
			c.Report(check.Finding{Cause: "stability " + mark, Message: fmt.Sprintf("is marked with the stability %q", mark), Expected: oneOf(values)})
		}
	}
}
