package cache

import (
	"net/http"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

var listTag = check.Check{
	ID:     "cache/list-tag",
	Source: "RFC 9110, 8.8.1",
	Impact: reports.WrongData,
	Doc: `The ETag of a list changes when a record is created or deleted, so that a client with the old one gets the new rows and no 304.

A list that sends no ETag is not judged, nor one whose first page does not show the change.`,
	Writes: true,
	Applies: func(c *check.Case) bool {
		r := c.Op.Resource
		return isGet(c) && r != nil && r.List == c.Op && r.Create != nil && r.Delete != nil && (c.Op.Target == nil || c.Op.Target == r.Create.Target)
	},
	Unseen:   "the list has no ETag, or its first page does not show a new record",
	Sequence: true,
	Run:      checkListTag,
}

func checkListTag(c *check.Case) {
	control, ok := c.Control()
	if !ok || tagOf(control) == "" {
		return
	}
	var under records.Target
	if parent := c.Op.Target; parent != nil {
		if under, ok = c.Records().Make(parent); !ok {
			return
		}
	}
	// Another write in between may change the tag where this one would not have, so one good round shows too little.
	const rounds, enough = 8, 3
	w := listWatcher{Case: c, under: under}
	for range rounds {
		var record records.Target
		create := func() bool {
			if under.Resource == nil {
				record, ok = c.Records().Make(c.Op.Resource)
			} else {
				record, ok = c.Records().MakeUnder(c.Op.Resource, under)
			}
			return ok && !c.Records().IsSurvivor(record)
		}
		remove := func() bool { return c.On(record.Resource.Delete).Send(check.Attempt{Target: &record}).Succeeded() }
		if !w.watch("create", create) || !w.watch("delete", remove) || w.quiet >= 2*enough {
			return
		}
	}
}

// listWatcher reads a list before and after writes.
type listWatcher struct {
	*check.Case
	under records.Target
	// quiet counts the writes that changed the tag while no other row came or went.
	quiet int
	// pause goes before each write, once a weak tag has missed one: it may be a time in seconds.
	pause time.Duration
}

func (w *listWatcher) read(a check.Attempt) *check.Probe {
	a.Intent, a.Target, a.Input = check.Negotiated, &w.under, w.Op.List.Large
	return w.Send(a)
}

// watch reports a tag that outlives a write. It returns false where further writes would show no more.
func (w *listWatcher) watch(write string, do func() bool) bool {
	before := w.read(check.Attempt{})
	if !before.Succeeded() || tagOf(before) == "" || w.Wait(w.pause, nil) != nil || !do() {
		return false
	}
	after := w.read(check.Attempt{})
	switch changes := changedRows(w.Op, before, after); {
	case !after.Succeeded() || changes == 0:
		return false
	case tagOf(after) != tagOf(before):
		if w.Pass(); changes == 1 {
			w.quiet++
		}
		return true
	case isWeak(tagOf(before)) && w.pause == 0:
		w.pause, w.quiet = weakResolution, max(w.quiet, 2)
		return true
	}
	sent := "If-None-Match with the ETag from before a " + write
	p := w.read(conditional(ifNoneMatch, tagOf(before), sent))
	if p.Status != http.StatusNotModified {
		return true
	}
	w.Report(check.Finding{
		Cause: "not modified after a change", Message: "answered 304 though a " + write + " had changed the rows",
		Expected: "200, with another ETag", Probe: p,
	})
	return false
}

// changedRows counts the rows that only one of two answers has.
func changedRows(op *model.Operation, a, b *check.Probe) (n int) {
	keys := func(p *check.Probe) []string {
		rows, _ := op.List.Rows(p.Exchange)
		return op.List.Keys(rows)
	}
	all := slices.Concat(keys(a), keys(b))
	slices.Sort(all)
	return 2*len(slices.Compact(all)) - len(keys(a)) - len(keys(b))
}
