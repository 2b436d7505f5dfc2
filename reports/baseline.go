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

// baselineItem is one finding, one member of a schema, or one glob. An entry of the file may list many.
type baselineItem struct {
	record
	scope
	// node is the entry as it was read, if it has comments outside its list.
	node *source.Node
	// comments is nil unless the item's line in such a list has some.
	comments *lineComments
}

func compareEntries(a, b BaselineEntry) int {
	return cmp.Or(
		cmp.Compare(a.Check, b.Check), trueFirst(a.wide(), b.wide()), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Member, b.Member),
		cmp.Compare(a.Operation, b.Operation), cmp.Compare(a.Operations, b.Operations), cmp.Compare(a.Cause, b.Cause),
	)
}

func (e *BaselineEntry) expired(now time.Time) bool {
	return e.Expires != "" && e.Expires < now.UTC().Format(time.DateOnly)
}

// breadth ranks entries: for one finding, for a member, for a glob.
func (e *BaselineEntry) breadth() int {
	switch {
	case e.wide():
		return 2
	case e.Member != "":
		return 1
	}
	return 0
}

// eachEntry visits the entries with their findings in a run. A finding belongs to
// the narrowest entries that have it, so their reason and their last day count.
func (b *Baseline) eachEntry(cases caseIndex, visit func(e *baselineItem, found []sighting, gone bool)) {
	takenAt := map[*Finding]int{}
	byBreadth := func(a, b *baselineItem) int { return cmp.Compare(a.breadth(), b.breadth()) }
	for _, e := range slices.SortedStableFunc(slices.Values(b.entries), byBreadth) {
		var found []sighting
		var gone bool
		if e.wide() {
			found, gone = cases.lookWide(e)
		} else {
			found, gone = cases.lookNamed(&e.record)
		}
		found = slices.DeleteFunc(found, func(s sighting) bool {
			breadth, taken := takenAt[s.Finding]
			return taken && breadth < e.breadth()
		})
		for _, s := range found {
			takenAt[s.Finding] = e.breadth()
		}
		visit(e, found, gone)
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
// A lesser fault gets one entry for all operations if most of them have it, or if it lies in a named schema.
func (b *Baseline) Update(r *Report) {
	cases := indexCases(r)
	b.added = unlisted(r, b.listed(cases, func(e *baselineItem, s sighting) bool { return e.covers(s.Finding) }))
	// Plain entries are set aside, so that a broader one can take the place of many.
	plain, stale := map[findingKey]*baselineItem{}, map[*baselineItem]bool{}
	b.eachEntry(cases, func(e *baselineItem, found []sighting, gone bool) {
		switch {
		case gone:
			stale[e] = true
		case e.wide():
			cases.refreshWide(e)
		case len(found) == 0:
		case e.Member != "":
			cases.refreshMember(e, found)
		case found[0].result.judged():
			if e.refresh(cases.recordOf(found...)); !e.annotated() {
				plain[gravest(found).key()], stale[e] = e, true
			}
		}
	})
	b.entries = slices.DeleteFunc(b.entries, func(e *baselineItem) bool { return stale[e] })
	b.entries = append(b.entries, cases.memberEntries(b.uncovered(r, cases))...)
	// A replay has only the cases that failed, so every fault would seem to be everywhere.
	if r.Run.Command != commandReplay {
		for _, byKind := range []bool{true, false} {
			b.entries = append(b.entries, widener{cases, r.Run.Filtered, byKind}.widen(b.uncovered(r, cases))...)
		}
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
	return e.Reason != "" || e.Expires != "" || e.node != nil || e.comments != nil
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
