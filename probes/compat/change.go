package compat

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

// A rule is the id of the check that reports a kind of change.
type rule string

// The rules about one operation.
const (
	ruleParameters         rule = "compat/parameters"
	ruleRequestProperties  rule = "compat/request-properties"
	ruleRequiredInputs     rule = "compat/required-inputs"
	ruleInputTypes         rule = "compat/input-types"
	ruleInputEnums         rule = "compat/input-enums"
	ruleInputBounds        rule = "compat/input-bounds"
	ruleResponseProperties rule = "compat/response-properties"
	ruleResponseTypes      rule = "compat/response-types"
	ruleResponseGuarantees rule = "compat/response-guarantees"
	ruleResponseEnums      rule = "compat/response-enums"
	ruleStatuses           rule = "compat/statuses"
	ruleMediaTypes         rule = "compat/media-types"
	ruleCredentials        rule = "compat/credentials"
)

// change is a difference that can break a client of the released spec.
type change struct {
	rule rule
	// where names what changed: "query.limit", "response.items[].title".
	where string
	// what reads on from there: "is gone".
	what string
	// was and is go into the finding as expected and actual.
	was, is string
	at      spec.Position
	// unsure is set where the specs differ, but perhaps only in how much they say.
	unsure bool
	// hasDefault is set for an input that is required now, but has a default for old clients.
	hasDefault bool
}

func (ch change) finding() check.Finding {
	return check.Finding{
		Cause: ch.where + " " + ch.what, Message: "breaks clients: " + ch.where + " " + ch.what,
		Expected: ch.was, Actual: ch.is, Spec: ch.at, Warn: ch.unsure,
	}
}

// mostFindings bounds a case. In a large spec, one response can lead to every schema.
const mostFindings = 25

// newCheck makes the check that reports one rule's share of an operation's changes.
func newCheck(r rule, applies func(released *spec.Operation) bool, doc string, params ...profile.Param) check.Check {
	return check.Check{
		ID: string(r), Source: source, Doc: doc, Params: params, Offline: true,
		Requires: check.Needs{changesByRule},
		Applies: func(c *check.Case) bool {
			return c.Against != nil && pairedOperations.Result(c).released[c.Op.Operation] != nil && applies(pairedOperations.Result(c).released[c.Op.Operation])
		},
		Run: func(c *check.Case) { report(c, r) },
	}
}

// changesByRule lists an operation's changes, and for each rule at most one more than a case reports.
var changesByRule = &check.Shared[map[rule][]change]{
	Name:     "compat changes",
	Requires: check.Needs{comparisons},
	Run: func(c *check.Case) map[rule][]change {
		byRule, allowsDefault := map[rule][]change{}, c.Profile.Setting(string(ruleRequiredInputs)).Bool(allowDefault.Name)
		for ch := range comparisons.Result(c)[c.Op.Operation].all {
			if len(byRule[ch.rule]) <= mostFindings && (!ch.hasDefault || !allowsDefault) {
				byRule[ch.rule] = append(byRule[ch.rule], ch)
			}
		}
		return byRule
	},
}

func report(c *check.Case, r rule) {
	c.Pass()
	found := changesByRule.Result(c)[r]
	if len(found) > mostFindings {
		found = found[:mostFindings]
		c.Omit(fmt.Sprintf("only the first %d changes of an operation are listed", mostFindings), "mending those")
	}
	for _, ch := range found {
		c.Report(ch.finding())
	}
}
