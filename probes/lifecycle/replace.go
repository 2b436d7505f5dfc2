package lifecycle

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var replace = check.Check{
	ID:     "lifecycle/replace",
	Source: "RFC 9110, 9.3.4 and 9.2.2",
	Doc: `What a PUT sends is stored, and the same PUT a second time leaves it as it is.

Values are compared as by lifecycle/create. The second PUT may be refused, as under optimistic locking.`,
	Params: []profile.Param{
		{Name: "whole", Kind: profile.Bool, Doc: "Whether PUT must replace the whole record, so that an optional member which is left out loses its value."},
		{Name: "whole-level", Kind: profile.Grade, Doc: "Set it to warn if breaking `whole` is only a warning."},
	},
	Requires: check.Needs{variation.Full},
	Applies: func(c *check.Case) bool {
		r := readable(c)
		return r != nil && c.Op == r.Replace && c.Op.Body != nil && r.IDSource == nil
	},
	Compares: true,
	Run:      checkReplace,
}

func checkReplace(c *check.Case) {
	target, ok := fresh(c)
	if !ok {
		return
	}
	first := writeAll(c, &target)
	if !worked(c, first) {
		return
	}
	once, ok := persisted(c, target, first)
	if ok && repeatable(c, target, first, once) && c.Setting.Bool("whole") && c.Setting.Grade("whole-level") != profile.Off {
		judgeWhole(c, target, first, once)
	}
}

func repeatable(c *check.Case, target records.Target, first, once *check.Probe) bool {
	const cause = "the same PUT again"
	second := repeat(c, first, cause, nil)
	if !c.Answered(second, cause) {
		return false
	}
	twice := fetch(c, target)
	if !shown(c, twice) {
		return false
	}
	changed := writtenBy(c, target.Resource, first).changedBetween(once, twice)
	if len(changed) > 0 && !changesWhenRead(c, target, changed, twice) {
		c.Report(differing("not idempotent", second.Describe()+", and changed the %s that the first had stored", changed, second))
	}
	return len(changed) == 0
}

// judgeWhole leaves out what the first PUT set. Only text of the run's own cannot be a default.
func judgeWhole(c *check.Case, target records.Target, first, once *check.Probe) {
	bare := c.Send(check.Attempt{Target: &target, Sent: "the required members alone"})
	if !worked(c, bare) || bare.Status == http.StatusAccepted {
		return
	}
	full, least := writtenBy(c, target.Resource, first), writtenBy(c, target.Resource, bare)
	named := least.in(once.Payload())
	left := func(read *check.Probe) []member {
		return slices.DeleteFunc(full.in(read.Payload()), func(m member) bool {
			return !schema.Equal(m.sent, m.stored) || !unique(c, m.sent) || slices.ContainsFunc(named, func(n member) bool { return n.path == m.path })
		})
	}
	read := await(c, target, bare, func(read *check.Probe) bool { return len(left(read)) == 0 })
	if kept := left(read); len(kept) > 0 {
		f := differing("not replaced", bare.Describe()+", but kept the %s that it left out", kept, bare)
		f.Expected, f.Warn = "no value, or the default", f.Warn || c.Setting.Grade("whole-level") == profile.Warn
		c.Report(f)
	}
}
