package reports

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"
)

// Merge joins the shards of one run, or separate runs, into one report. The
// order of the arguments does not matter, and they are not changed.
//
// Shards must be of one plan, and each must be there once. A case that is in
// several reports gets the findings of all and the gravest outcome, and the
// strictest gate applies, so merging hides no finding.
func Merge(reports ...*Report) (*Report, error) {
	if len(reports) == 0 || slices.Contains(reports, nil) {
		return nil, errors.New("there is no report to merge")
	}
	var m merger
	for _, part := range slices.SortedStableFunc(slices.Values(reports), compareParts) {
		m.add(part)
	}
	return m.report()
}

// MergeFiles is Merge for JSON reports. It holds only one of them in memory at a time.
func MergeFiles(paths ...string) (*Report, error) {
	if len(paths) == 0 {
		return Merge()
	}
	type file struct {
		path string
		// report has only its Run, unless whole is set: a pipe cannot be read twice.
		report *Report
		whole  bool
	}
	var files []file
	for _, path := range slices.Sorted(slices.Values(paths)) {
		run, err := readFile(path, streamRun)
		f := file{path, &Report{Run: run}, err != nil}
		if f.whole {
			if f.report, err = Read(path); err != nil {
				return nil, err
			}
		}
		files = append(files, f)
	}
	slices.SortStableFunc(files, func(a, b file) int { return compareParts(a.report, b.report) })
	m := merger{owns: true}
	for _, f := range files {
		if !f.whole {
			var err error
			if f.report, err = Read(f.path); err != nil {
				return nil, err
			}
		}
		m.add(f.report)
	}
	return m.report()
}

// merger joins reports that come one after another.
type merger struct {
	// owns is set where nobody else has the parts, so that their results need no copy.
	owns bool
	// parts have been cut down to their first result, which shows that they had any.
	parts   []*Report
	results []Result
	// places are the indexes into results, by operation.
	places map[string][]int
	order  nameSet
}

func (m *merger) add(part *Report) {
	head := *part
	head.Results = slices.Clone(part.Results[:min(len(part.Results), 1)])
	if m.parts = append(m.parts, &head); m.places == nil {
		m.places, m.results = map[string][]int{}, []Result{}
		if m.owns {
			m.results = part.Results[:0]
		}
	}
	for _, res := range part.Results {
		places := m.places[res.Operation]
		if i := slices.IndexFunc(places, func(at int) bool { return m.results[at].Check == res.Check }); i >= 0 {
			m.results[places[i]].absorb(&res)
			continue
		}
		if !m.owns {
			res.Findings = slices.Clone(res.Findings)
		}
		m.order.add(res.Operation)
		m.places[res.Operation], m.results = append(places, len(m.results)), append(m.results, res)
	}
}

func (m *merger) report() (*Report, error) {
	if err := checkShards(m.parts); err != nil {
		return nil, err
	}
	r := &Report{Version: Version, Run: mergeRuns(m.parts), Results: m.results}
	r.Operations = mergeOperations(m.parts, r.Run.Command)
	m.sortResults(r.Operations)
	for _, p := range m.parts {
		r.absorb(p)
	}
	r.Defects, r.Leftovers, r.Notices = distinct(r.Defects), distinct(r.Leftovers), distinct(r.Notices)
	r.Baseline = mergeReviews(m.parts, r)
	r.Tally()
	return r, nil
}

// sortResults orders cases by operation; those of no operation come last.
func (m *merger) sortResults(operations []Operation) {
	ranks := map[string]int{}
	for i, name := range m.order.names {
		ranks[name] = len(operations) + i
	}
	for i, op := range operations {
		ranks[op.Name] = i
	}
	slices.SortStableFunc(m.results, func(a, b Result) int { return cmp.Compare(ranks[a.Operation], ranks[b.Operation]) })
}

// compareParts gives reports an order of their own, with shards by number.
func compareParts(a, b *Report) int {
	x, y := &a.Run, &b.Run
	xShard, yShard := cmp.Or(x.Shard, &Shard{}), cmp.Or(y.Shard, &Shard{})
	if order := cmp.Or(
		trueFirst(x.Command != commandLint, y.Command != commandLint),
		cmp.Compare(xShard.Index, yShard.Index),
		cmp.Compare(x.Spec, y.Spec),
		x.Started.Compare(y.Started),
		cmp.Compare(x.ID, y.ID),
	); order != 0 {
		return order
	}
	return slices.CompareFunc(a.Results, b.Results, func(a, b Result) int {
		return cmp.Or(cmp.Compare(a.Operation, b.Operation), cmp.Compare(a.Check, b.Check), graverFirst(a.Outcome, b.Outcome))
	})
}

// absorb adds what merges by mere addition.
func (r *Report) absorb(part *Report) {
	r.Summary.Requests += part.Summary.Requests
	r.Summary.Created += part.Summary.Created
	r.Summary.Removed += part.Summary.Removed
	r.Defects = append(r.Defects, part.Defects...)
	r.Leftovers = append(r.Leftovers, part.Leftovers...)
	r.Notices = append(r.Notices, part.Notices...)
	if r.Checks == nil {
		r.Checks = maps.Clone(part.Checks)
		return
	}
	maps.Copy(r.Checks, part.Checks)
}

func mergeRuns(parts []*Report) Run {
	run := parts[0].Run
	run.Shard = nil
	if len(parts) == 1 {
		return run
	}
	end := run.ended()
	for _, p := range parts[1:] {
		if p.Run.Command == commandRun {
			run.Command = commandRun
		}
		if p.Run.Started.Before(run.Started) {
			run.Started = p.Run.Started
		}
		if p.Run.ended().After(end) {
			end = p.Run.ended()
		}
		if p.Run.FailOn == Warn {
			run.FailOn = Warn
		}
		run.FailOnLeftovers = run.FailOnLeftovers || p.Run.FailOnLeftovers
		run.Filtered = run.Filtered && p.Run.Filtered
		run.NoBodies = run.NoBodies && p.Run.NoBodies
		run.CleaningUp = run.CleaningUp || p.Run.CleaningUp
		run.MinCoverage = max(run.MinCoverage, p.Run.MinCoverage)
		run.Unreached = cmp.Or(run.Unreached, p.Run.Unreached)
	}
	run.DurationMS = float64(end.Sub(run.Started)) / float64(time.Millisecond)
	if slices.ContainsFunc(parts, func(p *Report) bool { return p.totals().Reached > 0 }) {
		run.Unreached = ""
	}
	join := func(separator string, field func(*Report) string) string {
		var values nameSet
		for _, p := range parts {
			if value := field(p); value != "" {
				values.add(value)
			}
		}
		return strings.Join(values.names, separator)
	}
	run.ID = join(", ", func(p *Report) string { return p.Run.ID })
	run.BaseURL = join(", ", func(p *Report) string { return p.Run.BaseURL })
	run.Spec = join(", ", func(p *Report) string { return p.Run.Spec })
	run.Title = join(", ", func(p *Report) string { return p.Run.Title })
	run.Profile = join(", ", func(p *Report) string { return p.Run.Profile })
	run.Writes = join(", ", func(p *Report) string { return p.Run.Writes })
	run.Aborted = join("; ", (*Report).abortedPart)
	return run
}

func (run *Run) ended() time.Time {
	return run.Started.Add(time.Duration(run.DurationMS * float64(time.Millisecond)))
}

// abortedPart says why a part of a merge fell short. A separate run that
// tested nothing counts: the others must not make it green.
func (r *Report) abortedPart() string {
	switch {
	case r.Run.partial() && r.Run.Aborted != "":
		return r.Run.Shard.label() + ": " + r.Run.Aborted
	case r.Run.partial() || r.Run.Aborted != "":
		return r.Run.Aborted
	}
	if reason := r.futile(r.totals()); reason != "" {
		return cmp.Or(r.Run.BaseURL, r.Run.Spec) + ": " + reason
	}
	return ""
}

func mergeOperations(parts []*Report, command string) []Operation {
	var operations []Operation
	places := map[string]int{}
	for _, p := range parts {
		// A lint reaches nothing, and must not lower the coverage of a run.
		if p.Run.Command == commandLint && command != commandLint {
			continue
		}
		for _, op := range p.Operations {
			if i, ok := places[op.Name]; ok {
				operations[i].absorb(op)
				continue
			}
			places[op.Name] = len(operations)
			operations = append(operations, op)
		}
	}
	slices.SortStableFunc(operations, func(a, b Operation) int { return cmp.Compare(a.Index, b.Index) })
	return operations
}

// absorb keeps the median of the busier run: two medians do not give a third.
func (op *Operation) absorb(other Operation) {
	if other.Requests > op.Requests {
		op.MedianMS = other.MedianMS
	}
	op.Requests += other.Requests
	op.Statuses = slices.Compact(slices.Sorted(slices.Values(slices.Concat(op.Statuses, other.Statuses))))
	op.MaxMS = max(op.MaxMS, other.MaxMS)
	if op.Reached = op.Reached || other.Reached; op.Reached {
		op.Unreached = nil
	}
}

// absorb joins another run's result for the same case.
func (res *Result) absorb(other *Result) {
	findings, omitted := res.Findings, distinct(slices.Concat(res.Omitted, other.Omitted))
	unseen, tried := unseenByBoth(res, other), distinct(slices.Concat(res.Tried, other.Tried))
	for _, f := range other.Findings {
		i := slices.IndexFunc(findings, func(kept Finding) bool { return kept.Cause == f.Cause })
		if i < 0 {
			findings = append(findings, f)
		} else if graverFirst(f.Outcome, findings[i].Outcome) < 0 {
			findings[i] = f
		}
	}
	if graverFirst(other.Outcome, res.Outcome) < 0 {
		*res = *other
	}
	res.Findings, res.Omitted, res.Unseen, res.Tried = findings, omitted, unseen, tried
	res.resettle()
}

// unseenByBoth returns the beginnings of causes that neither of two results could look for.
func unseenByBoth(a, b *Result) (unseen []string) {
	for _, pair := range [][2]*Result{{a, b}, {b, a}} {
		for _, prefix := range pair[0].Unseen {
			if !pair[1].judged() || pair[1].missed(prefix) {
				unseen = append(unseen, prefix)
			}
		}
	}
	return distinct(unseen)
}

func mergeReviews(parts []*Report, merged *Report) (review BaselineReview) {
	for _, p := range parts {
		review.Fixed = append(review.Fixed, p.Baseline.Fixed...)
		review.Expired = append(review.Expired, p.Baseline.Expired...)
	}
	if review.Fixed == nil && review.Expired == nil {
		return review
	}
	cases := indexCases(merged)
	// What one part no longer found, another may have.
	review.Fixed = slices.DeleteFunc(review.Fixed, func(e BaselineEntry) bool {
		if e.wide() {
			return cases.survey(&record{BaselineEntry: e}).found != nil
		}
		found, _ := cases.lookNamed(&record{BaselineEntry: e})
		return found != nil
	})
	review.Fixed, review.Expired = distinct(review.Fixed), distinct(review.Expired)
	slices.SortStableFunc(review.Fixed, compareEntries)
	slices.SortStableFunc(review.Expired, compareEntries)
	return review
}

// distinct returns the values without repeats, or nil for none.
func distinct[T comparable](values []T) (kept []T) {
	seen := map[T]bool{}
	for _, value := range values {
		if !seen[value] {
			seen[value] = true
			kept = append(kept, value)
		}
	}
	return kept
}
