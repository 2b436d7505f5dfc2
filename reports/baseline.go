package reports

import (
	"cmp"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/source"
)

// Baseline is a list of findings that a team has accepted, so that only other
// findings fail the gate. The zero Baseline is empty and ready to use.
type Baseline struct {
	entries []*baselineItem
	// document is the file as it was read, with people's comments.
	document *source.Node
	notice   string
}

type baselineItem struct {
	record
	// node is nil for an entry that was not read from a file.
	node *source.Node
}

func compareEntries(a, b BaselineEntry) int {
	return cmp.Or(cmp.Compare(a.Check, b.Check), cmp.Compare(a.Operation, b.Operation), cmp.Compare(a.Cause, b.Cause))
}

func (e *BaselineEntry) expired(now time.Time) bool {
	return e.Expires != "" && e.Expires < now.UTC().Format(time.DateOnly)
}

// Apply makes the findings that the baseline lists Known, notes fixed and
// expired entries in r.Baseline, and tallies r. It replaces the effect of any
// baseline that was applied before.
func (b *Baseline) Apply(r *Report, now time.Time) {
	changed := forgetBaseline(r)
	cases := indexCases(r)
	for _, e := range b.entries {
		found, gone := cases.look(&e.record)
		switch {
		case gone:
			r.Baseline.Fixed = append(r.Baseline.Fixed, e.BaselineEntry)
		case found != nil && e.expired(now):
			r.Baseline.Expired = append(r.Baseline.Expired, e.BaselineEntry)
		default:
			for _, s := range found {
				if e.covers(s.Finding) {
					s.Outcome, s.Level, s.Reason = Known, s.level(), e.Reason
					changed[s.result] = true
				}
			}
		}
	}
	for res := range changed {
		res.resettle()
	}
	if b.notice != "" && !slices.Contains(r.Notices, b.notice) {
		r.Notices = append(r.Notices, b.notice)
	}
	r.Tally()
}

// forgetBaseline gives known findings their own level back, and returns their
// cases.
func forgetBaseline(r *Report) map[*Result]bool {
	changed := map[*Result]bool{}
	r.Baseline = BaselineReview{}
	for s := range r.sightings() {
		if s.Outcome == Known {
			s.Outcome, s.Reason = s.level(), ""
			changed[s.result] = true
		}
	}
	return changed
}

// Update adds the findings of r, and removes the entries that r shows to be
// fixed. Entries that stay keep their reason, expiry date and comments. Those
// of cases that were not run, were skipped or gave an error are left alone.
func (b *Baseline) Update(r *Report) {
	cases := indexCases(r)
	listed := map[findingKey]bool{}
	b.entries = slices.DeleteFunc(b.entries, func(e *baselineItem) bool {
		found, gone := cases.look(&e.record)
		for _, s := range found {
			listed[s.key()] = true
		}
		if found != nil && found[0].result.judged() {
			e.refresh(cases.recordOf(found...))
		}
		return gone
	})
	added := map[*Result][]string{}
	for s := range r.sightings() {
		if listed[s.key()] || !s.result.judged() || slices.Contains(added[s.result], s.Cause) {
			continue
		}
		added[s.result] = append(added[s.result], s.Cause)
		b.entries = append(b.entries, &baselineItem{record: cases.recordOf(withCause(s.result, storable(s.Cause))...)})
	}
}

// refresh changes no more than it must: messages and reasons for omission
// can hold generated values, which would make every update a diff.
func (e *baselineItem) refresh(current record) {
	if current.Level != e.Level {
		e.Message = current.Message
	}
	if len(current.omitted) != len(e.omitted) || !e.foresaw(current.omitted) {
		e.omitted = current.omitted
	}
	e.Operation, e.Cause, e.Level = current.Operation, current.Cause, current.Level
}
