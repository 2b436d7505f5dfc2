// Package custom makes checks of the rules that a profile declares itself.
package custom

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/glob"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

// For returns a check for each of a profile's own rules.
func For(rules []*profile.Rule) []*check.Check {
	var checks []*check.Check
	for _, written := range rules {
		r := &rule{Rule: written}
		for _, pattern := range r.Paths {
			r.paths = append(r.paths, glob.Path(pattern))
		}
		if run := map[string]func(*check.Case){profile.AboutRequest: r.judgeRequest, profile.AboutSpec: r.judgeSpec}[r.About]; run != nil {
			checks = append(checks, &check.Check{ID: "custom/" + r.ID, Doc: cmp.Or(r.Doc, r.describe()), Offline: true, Applies: r.applies, Run: run})
			continue
		}
		checks = append(checks, &check.Check{
			ID: "custom/" + r.ID, Doc: cmp.Or(r.Doc, r.describe()), Scope: check.Everywhere,
			Requires: provoke.Needs,
			Applies:  r.applies, Run: provoke.Answers, Observe: r.observe,
			SeesCrashes: r.namesCrashes(), Unseen: "no answer was one that the rule is about",
		})
	}
	return checks
}

type rule struct {
	*profile.Rule
	paths []*regexp.Regexp
}

// applies gives the unknown path to the rules that do not choose among operations.
func (r *rule) applies(c *check.Case) bool {
	if c.Op == nil {
		return len(r.Methods)+len(r.Paths)+len(r.Tags) == 0
	}
	if r.About == profile.AboutRequest && r.Path != "" && c.Op.Body == nil {
		return false
	}
	onPath := func(p *regexp.Regexp) bool { return p.MatchString(c.Op.Path) || p.MatchString(c.Op.Prefix+c.Op.Path) }
	tagged := func(tag string) bool {
		return slices.ContainsFunc(c.Op.Tags, func(own string) bool { return strings.EqualFold(own, tag) })
	}
	return (len(r.Methods) == 0 || slices.Contains(r.Methods, c.Op.Method)) &&
		(len(r.paths) == 0 || slices.ContainsFunc(r.paths, onPath)) &&
		(len(r.Tags) == 0 || slices.ContainsFunc(r.Tags, tagged))
}

// namesCrashes reports a rule that asks for crashes by status, code or outcome. Others leave them to the check that provoked them.
func (r *rule) namesCrashes() bool {
	for status := 500; status < 600; status++ {
		if r.On.Has(status) {
			return true
		}
	}
	return !r.Codes.Empty() || slices.Contains(r.Outcomes, profile.Crashed.String())
}

func (r *rule) subject() string {
	if r.Header != "" {
		return "the header " + r.Header
	}
	switch {
	case r.Query != "":
		return "the query parameter " + r.Query
	case r.About == profile.AboutSpec:
		return cmp.Or(r.Path, "the operation")
	case r.About == profile.AboutRequest:
		return "the property " + r.Path
	}
	return cmp.Or(r.Path, "the body")
}

// describe stands in for a rule's doc.
func (r *rule) describe() string {
	where := "In every response"
	switch {
	case r.About != profile.AboutResponse:
		where = "In the " + r.About
	case !r.On.Empty():
		where = "In a " + r.On.String()
	}
	if !r.Codes.Empty() {
		where += " with the business code " + r.Codes.String()
	}
	if len(r.Outcomes) > 0 {
		where += " whose outcome is " + words.Either(r.Outcomes)
	}
	return where + ", " + r.subject() + " is " + r.expected() + "."
}
