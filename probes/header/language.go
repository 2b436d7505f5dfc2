package header

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var language = check.Check{
	ID: "header/language",
	Doc: `An error's message follows Accept-Language, for each of the config's ` + "`languages`" + `.

A language is told by its script. Of two languages in one script, it is only seen that their messages differ.`,
	Params:   []profile.Param{answer.MessageParam},
	Requires: check.Needs{absence.Record, variation.Changes, variation.Invalid},
	Applies: func(c *check.Case) bool {
		return c.Op.CreatesOne() || answer.ReadsOne(c.Op)
	},
	Run:    checkLanguage,
	Unseen: "no error came with a message",
}

// refusable returns a request that the operation should refuse.
func refusable(c *check.Case) (check.Attempt, bool) {
	if c.Op.CreatesOne() {
		flaw, ok := variation.AnyFlaw(c)
		return check.Attempt{Changes: []generate.Change{flaw.Change}}, ok && variation.Invalid.Result(c, flaw).MeantStatus()/100 == 4
	}
	p := absence.Record.Result(c)
	return check.Attempt{Target: &p.Target}, p.MeantStatus()/100 == 4
}

func checkLanguage(c *check.Case) {
	if len(c.Config.Languages) == 0 {
		c.Omit("the service's languages are not known", "`languages` in apiconform.yaml")
		return
	}
	if _, ok := c.Control(); !ok {
		return
	}
	a, ok := refusable(c)
	if !ok {
		return
	}
	// spoken maps a message to the language that it was the answer to.
	spoken := map[string]string{}
	for _, tag := range c.Config.Languages {
		a.Intent, a.Sent = check.Invalid, "Accept-Language: "+tag
		a.Request = func(r *client.Request) { r.Header.Set("Accept-Language", tag) }
		if p := c.Send(a); c.Answered(p, a.Sent) && !p.Succeeded() {
			judgeLanguage(c, p, tag, spoken)
		}
	}
}

func judgeLanguage(c *check.Case, p *check.Probe, tag string, spoken map[string]string) {
	messages := answer.Messages(c, p)
	if len(messages) == 0 {
		return
	}
	text := strings.Join(messages, "; ")
	primary, _, _ := strings.Cut(strings.ToLower(tag), "-")
	script, known := answer.ScriptOf(tag)
	f := check.Finding{Cause: "not in " + tag, Expected: "a message in " + tag, Actual: text, Probe: p}
	switch other := spoken[text]; {
	case known && !slices.ContainsFunc(messages, script.Writes):
		f.Message = fmt.Sprintf("answered %s with a message in another language", p.Answer())
	case other != "" && other != primary:
		f.Message = fmt.Sprintf("answered %s with the same message as for %s", p.Answer(), other)
	default:
		spoken[text] = primary
		c.Pass()
		return
	}
	c.Report(f)
}
