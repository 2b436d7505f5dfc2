package design

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var pathCase = check.Check{
	ID: "design/path-case",
	Doc: "The words of a path are written and joined in one style. Variables, versions and letters without case are not judged, " +
		"nor is a mark before a word, as in _search.",
	Params: []profile.Param{
		{Name: "case", Kind: profile.Text, Choices: lexicon.Cases, Doc: "The style. The default is kebab; lower takes any separator."},
		allowNames,
	},
	Scope: check.PerPath, Offline: true, Applies: judged, Run: checkPathCase,
}

func checkPathCase(c *check.Case) {
	c.Pass()
	style := cmp.Or(c.Setting.Text("case"), lexicon.Kebab)
	for _, s := range templateOf(c.Op) {
		name := s.name
		if c.Peer(&pathNormalized) != nil {
			name = strings.ReplaceAll(name, " ", "")
		}
		if !s.id && !s.version() && !lexicon.FitsCase(name, style) && !allowed(c, name) {
			c.Report(check.Finding{
				Cause: "segment " + s.name, Message: fmt.Sprintf("has the segment %q, which is not in %s", s.name, lexicon.CaseName(style)),
			})
		}
	}
}
