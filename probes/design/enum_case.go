package design

import (
	"cmp"
	"fmt"
	"regexp"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var enumCase = check.Check{
	ID: "design/enum-case",
	Doc: "The values of enums are written in one style. Values that name fields, as those of sort do, " +
		"and codes from other standards, such as languages and media types, pass.",
	Params: []profile.Param{
		{Name: "case", Kind: profile.Text, Choices: lexicon.Cases, Doc: "The style. The default is upper-snake."},
		{Name: "allow", Kind: profile.Texts, Doc: "Parameters, properties and schemas whose values are not judged."},
	},
	Scope: check.PerService, Offline: true, Run: checkEnumCase,
}

var symbol = regexp.MustCompile(`^[A-Za-z][\w -]*$`)

func checkEnumCase(c *check.Case) {
	c.Pass()
	style := cmp.Or(c.Setting.Text("case"), lexicon.UpperSnake)
	newWalk(func(name string, s *schema.Schema) bool {
		// A single value is a constant, such as a discriminator's.
		foreign := vocabulary.Design.ForeignEnum.In(name) || vocabulary.Design.ForeignEnum.Ends(s.Name)
		if len(s.Enum) < 2 || foreign || allowed(c, name) || s.Name != "" && allowed(c, s.Name) {
			return true
		}
		for _, value := range s.Enum {
			if text, _ := value.(string); symbol.MatchString(text) && !lexicon.FitsCase(text, style) {
				owner := cmp.Or(s.Name, name)
				c.Report(check.Finding{
					Cause: "enum " + owner, Message: fmt.Sprintf("has values of %q that are not in %s", owner, lexicon.CaseName(style)),
					Actual: text, Spec: s.Position,
				})
				break
			}
		}
		return true
	}).everything(c.Graph.Document)
}
