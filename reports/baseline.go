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
	// added are the findings that the last Update took in.
	added map[findingKey]bool
}

type baselineItem struct {
	record
	scope
	// node is the entry as it was read, if it has comments.
	node *source.Node
}

func compareEntries(a, b BaselineEntry) int {
	return cmp.Or(cmp.Compare(a.Check, b.Check), cmp.Compare(a.Operation, b.Operation), cmp.Compare(a.Operations, b.Operations), cmp.Compare(a.Cause, b.Cause))
}

func (e *BaselineEntry) expired(now time.Time) bool {
	return e.Expires != "" && e.Expires < now.UTC().Format(time.DateOnly)
}

// eachEntry visits the entries with their findings in a run. A finding that has
// an entry of its own belongs to that one, so its reason and its last day count.
func (b *Baseline) eachEntry(cases caseIndex, visit func(e *baselineItem, found []sighting, gone bool)) {
	taken := map[*Finding]bool{}
	for _, e := range b.entries {
		if !e.wide() {
			found, gone := cases.look(&e.record)
			for _, s := range found {
				taken[s.Finding] = true
			}
			visit(e, found, gone)
		}
	}
	for _, e := range b.entries {
		if e.wide() {
			found, gone := cases.lookWide(e)
			visit(e, slices.DeleteFunc(found, func(s sighting) bool { return taken[s.Finding] }), gone)
		}
	}
}

// Apply makes the findings that the baseline lists Known, notes fixed and
// expired entries in r.Baseline, and tallies r. It replaces the effect of any
// baseline that was applied before.
func (b *Baseline) Apply(r *Report, now time.Time) {
	changed := forgetBaseline(r)
	b.eachEntry(indexCases(r), func(e *baselineItem, found []sighting, gone bool) {
		switch {
		case gone:
			r.Baseline.Fixed = append(r.Baseline.Fixed, e.BaselineEntry)
		case len(found) > 0 && e.expired(now):
			r.Baseline.Expired = append(r.Baseline.Expired, e.BaselineEntry)
		default:
			for _, s := range found {
				if e.covers(s.Finding) {
					s.Outcome, s.Level, s.Reason, s.Added = Known, s.level(), e.Reason, b.added[s.key()]
					changed[s.result] = true
				}
			}
		}
	})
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
			s.Outcome, s.Reason, s.Added = s.level(), "", false
			changed[s.result] = true
		}
	}
	return changed
}

// Update adds the findings of r, and removes the entries that r shows to be
// fixed. Entries that stay keep their reason, expiry date and comments. Those
// of cases that were not run, were skipped or gave an error are left alone.
// A lesser fault that most operations have gets one entry for them all.
func (b *Baseline) Update(r *Report) {
	cases := indexCases(r)
	b.added = unlisted(r, b.listed(cases, func(e *baselineItem, s sighting) bool { return e.covers(s.Finding) }))
	// Plain entries are set aside, so that a wide one can take the place of many.
	plain, stale := map[findingKey]*baselineItem{}, map[*baselineItem]bool{}
	b.eachEntry(cases, func(e *baselineItem, found []sighting, gone bool) {
		switch {
		case gone:
			stale[e] = true
		case e.wide():
			cases.refreshWide(e)
		case found != nil && found[0].result.judged():
			if e.refresh(cases.recordOf(found...)); !e.annotated() {
				plain[gravest(found).key()], stale[e] = e, true
			}
		}
	})
	b.entries = slices.DeleteFunc(b.entries, func(e *baselineItem) bool { return stale[e] })
	// A replay has only the cases that failed, so every fault would seem to be everywhere.
	if r.Run.Command != commandReplay {
		b.entries = append(b.entries, widener{cases, r.Run.Filtered}.widen(b.uncovered(r, cases))...)
	}
	for _, s := range b.uncovered(r, cases) {
		b.entries = append(b.entries, cmp.Or(plain[s.key()], &baselineItem{record: cases.recordOf(s)}))
	}
}

// listed returns the findings that have an entry, as far as it counts.
func (b *Baseline) listed(cases caseIndex, counts func(*baselineItem, sighting) bool) map[findingKey]bool {
	listed := map[findingKey]bool{}
	b.eachEntry(cases, func(e *baselineItem, found []sighting, _ bool) {
		for _, s := range found {
			listed[s.key()] = listed[s.key()] || counts(e, s)
		}
	})
	return listed
}

func unlisted(r *Report, listed map[findingKey]bool) map[findingKey]bool {
	others := map[findingKey]bool{}
	for s := range r.sightings() {
		if !listed[s.key()] {
			others[s.key()] = true
		}
	}
	return others
}

// uncovered returns the findings of judged cases that have no entry: the gravest for each case and cause.
func (b *Baseline) uncovered(r *Report, cases caseIndex) (found []sighting) {
	listed := b.listed(cases, func(*baselineItem, sighting) bool { return true })
	for s := range r.sightings() {
		if listed[s.key()] || !s.result.judged() {
			continue
		}
		if s = gravest(withCause(s.result, storable(s.Cause))); !listed[s.key()] {
			found, listed[s.key()] = append(found, s), true
		}
	}
	return found
}

// annotated reports whether a person has added anything to the entry.
func (e *baselineItem) annotated() bool {
	return e.Reason != "" || e.Expires != "" || e.node != nil
}

func hasComments(n *source.Node) bool {
	return n.Comments() != source.Comments{} || slices.ContainsFunc(n.Children, func(child source.Node) bool { return hasComments(&child) })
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
