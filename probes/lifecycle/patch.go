package lifecycle

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var patch = check.Check{
	ID:     "lifecycle/patch",
	Source: "RFC 5789, 2",
	Doc: `A PATCH changes what it names, and nothing else that the client wrote.

One PATCH sets every member, and a second as few as the schema allows. Values are compared as by lifecycle/create. A list of JSON Patch operations, or a PATCH that needs an update mask, is not judged.`,
	Requires: check.Needs{variation.Full},
	Applies: func(c *check.Case) bool {
		r := readable(c)
		return r != nil && c.Op == r.Patch && r.IDSource == nil && c.Op.Body != nil && c.Op.Body.Content[0].Schema.Kind() != schema.Array &&
			!slices.ContainsFunc(c.Op.Parameters, func(p *spec.Parameter) bool { return p.Required && strings.HasSuffix(words.Fold(p.Name), "mask") })
	},
	Compares: true,
	Run:      checkPatch,
}

func checkPatch(c *check.Case) {
	target, ok := fresh(c)
	if !ok {
		return
	}
	before, ok := look(c, target)
	if !ok {
		return
	}
	history := []written{writtenByCreate(c, target)}
	all := writeAll(c, &target)
	if before, ok = judgePatch(c, target, history, before, all); !ok {
		return
	}
	history = append(history, writtenBy(c, target.Resource, all))
	judgePatch(c, target, history, before, c.Send(check.Attempt{Target: &target, Sent: "as few members as the schema allows"}))
}

// judgePatch returns the record as a PATCH left it, if that was right.
func judgePatch(c *check.Case, target records.Target, history []written, before, write *check.Probe) (*check.Probe, bool) {
	if !worked(c, write) {
		return nil, false
	}
	after, ok := persisted(c, target, write)
	if !ok {
		return nil, false
	}
	var changed []member
	for _, earlier := range history {
		for _, m := range earlier.changedBetween(before, after) {
			if !touches(c, write, m.path) && !slices.ContainsFunc(changed, func(other member) bool { return other.path == m.path }) {
				changed = append(changed, m)
			}
		}
	}
	if len(changed) > 0 && !changesWhenRead(c, target, changed, after) {
		c.Report(differing("changed more", write.Describe()+", and changed %s, which it did not name", changed, write))
	}
	return after, len(changed) == 0
}

// touches reports whether a PATCH names a member, or the object around it, which it may replace as a whole.
func touches(c *check.Case, write *check.Probe, path string) bool {
	top, _, _ := strings.Cut(strings.TrimPrefix(path, "attributes."), ".")
	return holds(write.Input.Body, top) || holds(c.Graph.Envelope.Unwrap(write.Input.Body), top)
}
