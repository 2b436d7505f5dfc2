package habits

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func (f *file) extends(e Evidence) {
	under2xx, refusals := 0, 0
	for _, x := range e.Answers {
		// An unknown path is refused by the router, whatever the handlers do.
		if x.Request.Operation == nil || !x.Outcome().IsRefusal() || x.EmptySuccess() {
			continue
		}
		if refusals++; x.Is2xx() {
			under2xx++
		}
	}
	if usual(under2xx, refusals) {
		f.line("\n## A refusal comes under 200, with a business code: %d of %d.\nextends: always-200", under2xx, refusals)
		return
	}
	f.line("\nextends: http")
	if e.Nearest != "" {
		f.line("## The bodies look like the built-in profile %s. If that is your guideline, extend it instead.", e.Nearest)
	}
}

var outcomeKeys = map[client.Outcome]string{client.Invalid: "invalid", client.NoLogin: "no-login", client.Absent: "absent"}

func (f *file) codes(c client.Learned) {
	switch {
	case c.Path == "":
	case len(c.Success) == 0:
		f.line("\n## Bodies have a business code, but no read succeeded. Give `init` credentials with -H, and it can state the codes.")
	default:
		f.line("\n## The business codes that reads were seen to get. Add those of writes; a run judges any other code by its message.")
		success := list(c.Success)
		if slices.Equal(c.Success, []string{"200"}) {
			success = "200..299" // A code that follows HTTP may be 201 for a create.
		}
		f.line("envelope:\n  code: %s\n  success: %s", scalar(c.Path), success)
		for _, outcome := range slices.Sorted(maps.Keys(c.Failures)) {
			f.line("  %s: %s", outcomeKeys[outcome], list(c.Failures[outcome]))
		}
	}
}

// forms asks for the members that the service's bodies have in common.
func (f *file) forms(e Evidence) {
	successes := objectsOf(e.Answers, (*client.Exchange).OK)
	var required, properties []string
	for _, name := range usualMembers(successes) {
		// A write may have no payload, and the members of a bare record are no envelope.
		if e.Codes.Path == "" || !vocabulary.Records.Trimming.Has(name) && !vocabulary.Outcomes.Message.Has(name) && name != e.Codes.Path {
			continue
		}
		required = append(required, name)
		if kind := kindOf(successes, name); kind != "" {
			properties = append(properties, scalar(name)+": {type: "+kind+"}")
		}
	}
	if len(required) > 0 {
		f.line("  ## What successes have in common, in %d reads.", len(successes))
		f.line("  envelope/success:\n    level: warn\n    schema: {type: object, required: %s, properties: {%s}}", list(required), strings.Join(properties, ", "))
	}
	errors := objectsOf(e.Answers, func(x *client.Exchange) bool { return x.Status/100 == 4 })
	if names := usualMembers(errors); len(names) > 0 {
		f.line("  ## What errors have in common, in %d reads. This takes the place of envelope/consistent.", len(errors))
		f.line("  envelope/error:\n    level: warn\n    schema: {type: object, required: %s}\n  envelope/consistent: off", list(names))
	}
}

// objectsOf returns the wanted bodies, one for each operation and status. What is no object has no members.
func objectsOf(answers []*client.Exchange, wanted func(*client.Exchange) bool) (objects []map[string]any) {
	type origin struct {
		operation string
		status    int
	}
	seen := map[origin]bool{}
	for _, x := range answers {
		body, err := x.JSON()
		if err != nil || x.Request.Operation == nil || !wanted(x) {
			continue
		}
		if from := (origin{x.Request.Operation.Name(), x.Status}); !seen[from] {
			object, _ := body.(map[string]any)
			seen[from], objects = true, append(objects, object)
		}
	}
	return objects
}

func usualMembers(objects []map[string]any) []string {
	counts := map[string]int{}
	for _, object := range objects {
		for name := range object {
			counts[name]++
		}
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(counts)), func(name string) bool { return !usual(counts[name], len(objects)) })
}

// kindOf returns the JSON type that a member has wherever it is, or "".
func kindOf(objects []map[string]any, name string) (kind string) {
	for _, object := range objects {
		value, found := object[name]
		if !found {
			continue
		}
		if value == nil || kind != "" && kind != schema.TypeOf(value) {
			return ""
		}
		kind = schema.TypeOf(value)
	}
	return kind
}

var needsNoQuotes = regexp.MustCompile(`^([A-Za-z][\w.]*|0|-?[1-9]\d{0,14})$`)

func scalar(text string) string {
	if needsNoQuotes.MatchString(text) && !strings.EqualFold(text, "null") {
		return text
	}
	return string(schema.Encode(text))
}

func list(texts []string) string {
	written := make([]string, len(texts))
	for i, text := range texts {
		written[i] = scalar(text)
	}
	return "[" + strings.Join(written, ", ") + "]"
}
