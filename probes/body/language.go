package body

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var language = check.Check{
	ID:  "body/language",
	Doc: "A message that is not empty is in the guideline's language, as far as its script tells. An answer to a request with Accept-Language is exempt.",
	Params: []profile.Param{
		{Name: "language", Kind: profile.Text, Doc: "A language tag, such as zh or en."},
		answer.MessageParam,
	},
	Scope:    check.Everywhere,
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Observe:  observeLanguage,
	Unseen:   "no answer had a message",
}

func observeLanguage(c *check.Case, p *check.Probe) {
	tag := c.Setting.Text("language")
	script, known := answer.ScriptOf(tag)
	if !known {
		c.Omit(fmt.Sprintf("the script of the language %q is not known", tag), "a `language` such as zh or en for the check")
		return
	}
	if p.SentHeader.Get("Accept-Language") != "" {
		return
	}
	for _, message := range answer.Messages(c, p) {
		c.Pass()
		if !script.Writes(message) {
			c.Report(check.Finding{
				Cause: fmt.Sprintf("%dxx", p.Status/100), Message: fmt.Sprintf("answered %d with a message in another language", p.Status),
				Expected: "a message in " + tag, Actual: message, Probe: p,
			})
		}
	}
}
