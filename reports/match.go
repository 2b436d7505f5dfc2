package reports

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	pathParameter = regexp.MustCompile(`\{[^{}]*\}`)
	aboutError    = regexp.MustCompile(`^([45]\d\d) `)
	identifier    = regexp.MustCompile(`[\pL\pN_-]+`)
)

// record is a finding of an earlier run: in a baseline or a previous report.
type record struct {
	BaselineEntry
	// omitted are the reasons for which its case held probes back at the time.
	omitted []string
}

// storable is s as it comes back from a JSON or YAML file, which holds only
// valid UTF-8.
func storable(s string) string { return strings.Map(func(r rune) rune { return r }, s) }

// covers reports whether the record is at least as grave as the finding.
func (rec *record) covers(f *Finding) bool { return rec.Level == Fail || f.level() == Warn }

// caseIndex finds the case and the findings that a record is about.
type caseIndex struct {
	byOperation, byCheck map[string][]*Result
	// byShape leads from "GET /books/{}" to the operation's name.
	byShape map[string]string
	// operations is empty for a run that contacted no service.
	operations map[string]*Operation
	byMember   map[memberFault][]sighting
	// whole is set for a run on all the operations of the spec.
	whole bool
}

func indexCases(r *Report) caseIndex {
	ix := caseIndex{
		byOperation: map[string][]*Result{}, byCheck: map[string][]*Result{}, byShape: map[string]string{},
		operations: map[string]*Operation{}, byMember: map[memberFault][]sighting{},
		whole: !r.Run.Filtered && !r.Run.partial() && r.Run.Command != commandReplay,
	}
	for s := range r.sightings() {
		if fault, ok := s.memberFault(); ok {
			ix.byMember[fault] = append(ix.byMember[fault], s)
		}
	}
	for i := range r.Operations {
		if r.live() {
			ix.operations[r.Operations[i].Name] = &r.Operations[i]
		}
	}
	for i := range r.Results {
		res := &r.Results[i]
		name := storable(res.Operation)
		if ix.byOperation[name] == nil {
			ix.byShape[shape(name)] = name
		}
		ix.byOperation[name] = append(ix.byOperation[name], res)
		ix.byCheck[res.Check] = append(ix.byCheck[res.Check], res)
	}
	return ix
}

func shape(operation string) string { return pathParameter.ReplaceAllString(operation, "{}") }

// lookNamed is look for any entry but a wide one.
func (ix caseIndex) lookNamed(rec *record) (found []sighting, gone bool) {
	if rec.Member != "" {
		return ix.lookMember(rec)
	}
	return ix.look(rec)
}

// look returns the record's findings in this run. If there are none, gone
// reports whether the run would have found them.
func (ix caseIndex) look(rec *record) (found []sighting, gone bool) {
	operation := rec.Operation
	if ix.byOperation[operation] == nil {
		operation = ix.byShape[shape(operation)]
	}
	cases := ix.byOperation[operation]
	i := slices.IndexFunc(cases, func(res *Result) bool { return res.Check == rec.Check })
	if i < 0 {
		return nil, false
	}
	res := cases[i]
	found = withCause(res, rec.Cause)
	if found == nil && operation != rec.Operation {
		found = withCause(res, renameParameters(rec.Cause, rec.Operation, operation))
	}
	return found, found == nil && ix.looked(res, rec)
}

// looked reports whether a case would have found the record's fault, had it been there.
func (ix caseIndex) looked(res *Result, rec *record) bool {
	return rec.Cause != IntermittentCrash && res.judged() && !res.missed(rec.Cause) && ix.hadAnswer(res, rec.Cause) && rec.foresaw(ix.omissions(res))
}

// hadAnswer is false for a cause about an error, such as "422 $.detail type", if no such error came.
func (ix caseIndex) hadAnswer(res *Result, cause string) bool {
	op, match := ix.operations[res.Operation], aboutError.FindStringSubmatch(cause)
	return match == nil || op == nil || op.Statuses == nil ||
		slices.ContainsFunc(op.Statuses, func(status int) bool { return strconv.Itoa(status) == match[1] })
}

func withCause(res *Result, cause string) []sighting {
	return res.findingsWith(func(f *Finding) bool { return storable(f.Cause) == cause })
}

func (res *Result) findingsWith(wanted func(*Finding) bool) (found []sighting) {
	findings := res.findings()
	for i := range findings {
		if wanted(&findings[i]) {
			found = append(found, sighting{&findings[i], res})
		}
	}
	return found
}

// renameParameters rewrites a cause that names path parameters of one
// operation for another of the same shape.
func renameParameters(cause, from, to string) string {
	before, after := pathParameter.FindAllString(from, -1), pathParameter.FindAllString(to, -1)
	return identifier.ReplaceAllStringFunc(cause, func(name string) string {
		if i := slices.Index(before, "{"+name+"}"); i >= 0 && i < len(after) {
			return strings.Trim(after[i], "{}")
		}
		return name
	})
}

func gravest(found []sighting) sighting {
	return slices.MinFunc(found, func(a, b sighting) int { return graverFirst(a.level(), b.level()) })
}

// recordOf remembers the gravest of findings that share a case and a cause.
func (ix caseIndex) recordOf(found ...sighting) record {
	s := gravest(found)
	return record{omitted: ix.omissions(s.result), BaselineEntry: BaselineEntry{
		Check:     s.result.Check,
		Operation: storable(s.result.Operation),
		Cause:     storable(s.Cause),
		Level:     s.level(),
		Message:   storable(s.Message),
	}}
}

// omissions are the reasons for which a case saw less than it might have. An
// operation that was not reached is one: a check can pass on its 404.
func (ix caseIndex) omissions(res *Result) (reasons []string) {
	if op := ix.operations[res.Operation]; op != nil && !op.Reached {
		reasons = append(reasons, "the operation was not reached")
	}
	for _, o := range res.Omitted {
		reasons = append(reasons, storable(o.Reason))
	}
	slices.Sort(reasons)
	return slices.Compact(reasons)
}

// foresaw reports whether each of the omissions also held when the record was
// made. If not, the probe that found it may be among those held back.
func (rec *record) foresaw(omissions []string) bool {
	return !slices.ContainsFunc(omissions, func(now string) bool {
		return !slices.ContainsFunc(rec.omitted, func(then string) bool { return gist(then) == gist(now) })
	})
}
