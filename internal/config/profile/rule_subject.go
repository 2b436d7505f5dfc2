package profile

import "github.com/apiconform/apiconform/internal/source"

// What a rule is about.
const (
	AboutResponse = "response"
	// AboutRequest is about the inputs that the spec declares for an operation.
	AboutRequest = "request"
	// AboutSpec is about the description of an operation.
	AboutSpec = "spec"
)

func subjectKinds() []string { return []string{AboutResponse, AboutRequest, AboutSpec} }

// The outcomes that a rule may select, beside those of Failure.
const (
	OutcomeSuccess = "success"
	OutcomeFailure = "failure"
)

func outcomeNames() []string {
	return append([]string{OutcomeSuccess, OutcomeFailure}, failureKeys[:]...)
}

// String is the failure's key in a profile.
func (f Failure) String() string { return failureKeys[f] }

// foreignKeys are the keys that mean nothing in a rule about each thing.
var foreignKeys = map[string][]string{
	AboutResponse: {"query", "required"},
	AboutRequest:  {"on", "code", "outcome", "equals", "matches"},
	AboutSpec:     {"on", "code", "outcome", "header", "query", "required"},
}

// checkAbout refuses keys that the rule would silently ignore, and reports whether there were none.
func (r reader) checkAbout(rule *Rule, n *source.Node) bool {
	for _, key := range foreignKeys[rule.About] {
		if e := n.Get(key); e != nil {
			r.Errorf(e.Line, "a rule about the %s has no %s; remove it, or change `about`", rule.About, key)
			return false
		}
	}
	if rule.About == AboutRequest && rule.Path+rule.Header+rule.Query == "" {
		r.Errorf(n.Line, "the rule has no subject; add header, query, or path (a property of the body, such as owner.id)")
		return false
	}
	return true
}
