package body

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var abbreviations = check.Check{
	ID:       "body/abbreviations",
	Doc:      "The keys in responses spell their words out. Only well-known clippings such as qty and cnt are recognised; `allow` takes whole keys and single words.",
	Params:   []profile.Param{allowParam},
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Unseen:   answer.NoJSON,
	Observe: eachMember(func(c *check.Case, _ *check.Probe, m schema.Member) *check.Finding {
		for _, word := range words.Split(m.Name) {
			if _, clipped := lexicon.Abbreviated(word); clipped && !allows(c, word) {
				return &check.Finding{Message: fmt.Sprintf("returned the key %s, in which %q is abbreviated", m.Name, word), Actual: m.Path}
			}
		}
		return nil
	}),
}
