package check

import (
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/reports"
)

var causeWord = regexp.MustCompile(`[\w-]+`)

// steady gives a finding the cause that it will have in the next run too.
func (c *Case) steady(f Finding) Finding {
	// Which probe meets such a crash is a matter of chance. An operation that never works is another matter.
	if strings.HasPrefix(f.Cause, "crash: ") && f.Probe != nil && c.service.Client.ComesAndGoes(f.Probe.Exchange) && c.operation.Reached() {
		f.Cause, f.Kind, f.Warn = reports.IntermittentCrash, "", true
	}
	f.Cause, f.Member = c.withoutRunID(f.Cause), c.withoutRunID(f.Member)
	return f
}

// kindOf puts a flaw in the place of the probe that a cause names, after "accepted: " or the like. Without a flaw there is no kind.
func kindOf(cause, flaw string) string {
	if flaw == "" {
		return ""
	}
	outcome, _, _ := strings.Cut(cause, ": ")
	return outcome + ": " + flaw
}

// withoutRunID puts * for each word that holds the run id, as the key of a map does that is filed by a generated name.
// With such a word, no later run would have the same cause.
func (c *Case) withoutRunID(cause string) string {
	builder := c.service.Builder
	if builder == nil || builder.RunID == "" {
		return cause
	}
	marked := func(text string) bool { return runid.In(text, builder.RunID) }
	if !marked(cause) {
		return cause
	}
	return causeWord.ReplaceAllStringFunc(cause, func(word string) string {
		if marked(word) {
			return "*"
		}
		return word
	})
}
