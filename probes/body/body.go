// Package body judges the data in responses: its names, times, numbers and ids.
package body

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

// Checks are the family's checks.
var Checks = []*check.Check{
	&keyCase, &abbreviations, &times, &timeZone, &largeIntegers, &nullBooleans,
	&id, &uuid, &requiredMembers, &foreignKeys, &minified, &language, &rootLinks,
}

var allowParam = profile.Param{Name: "allow", Kind: profile.Texts, Doc: "Names that pass whatever they look like."}

func allows(c *check.Case, name string) bool {
	return slices.ContainsFunc(c.Setting.Texts(allowParam.Name), func(allowed string) bool { return strings.EqualFold(allowed, name) })
}

// eachMember makes an observer of a judge of single members. The judge returns
// a finding without its cause and evidence, or nil. A name is reported once for a body.
func eachMember(judge func(*check.Case, *check.Probe, schema.Member) *check.Finding) func(*check.Case, *check.Probe) {
	return func(c *check.Case, p *check.Probe) {
		const most = 50
		reported := map[string]bool{}
		judged := answer.Members(c, p, func(m schema.Member) {
			if reported[m.Name] || len(reported) == most {
				return
			}
			f := judge(c, p, m)
			if f == nil || allows(c, m.Name) {
				return
			}
			reported[m.Name] = true
			if f.Cause, f.Probe = m.Name, p; m.Declared && m.Schema != nil {
				f.Spec = m.Schema.Position
			}
			c.Report(*f)
		})
		if judged {
			c.Pass()
		}
	}
}

// shown is a member as a finding's Actual.
func shown(m schema.Member) string { return m.Path + " is " + string(schema.Encode(m.Value)) }
