package body

import (
	"cmp"
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var keyCase = check.Check{
	ID:  "body/key-case",
	Doc: "The keys in responses are written in one letter case. Keys of free-form maps, and all inside a free-form value, are data and are exempt.",
	Params: []profile.Param{
		{Name: "case", Kind: profile.Text, Choices: lexicon.Cases, Doc: "The letter case; camel unless set."},
		allowParam,
	},
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Unseen:   answer.NoJSON,
	Observe: eachMember(func(c *check.Case, _ *check.Probe, m schema.Member) *check.Finding {
		style := cmp.Or(c.Setting.Text("case"), lexicon.Camel)
		if lexicon.FitsCase(m.Name, style) {
			return nil
		}
		return &check.Finding{Message: fmt.Sprintf("returned the key %s, which is not in %s", m.Name, lexicon.CaseName(style)), Actual: m.Path}
	}),
}
