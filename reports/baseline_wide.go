package reports

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/glob"
)

// everywhere is the glob of an entry for the whole service.
const everywhere = "*"

// scope is what a wide entry has beyond an entry for one operation. A wide entry
// covers a cause, or a kind, on a glob of operations, those that are yet to be written included.
type scope struct {
	// except are operations that were seen not to have the fault, and so must not get it.
	except []string
	// impact is the costliest that the entry covers, or empty for any.
	impact Impact
	// found counts the operations that had the fault. It is 0 in an entry that
	// was written by hand, which an update leaves as it is.
	found int
}

func (e *BaselineEntry) wide() bool { return e.Operations != "" }

// operationGlob is "*", "/admin" or "GET /admin/*".
var operationGlob = regexp.MustCompile(`^(?:([A-Z]+) +)?([/*].*)$`)

// globMatcher takes a glob that fits operationGlob.
func globMatcher(text string) func(operation string) bool {
	parts := operationGlob.FindStringSubmatch(text)
	if text == everywhere || parts == nil {
		return func(string) bool { return text == everywhere }
	}
	paths := glob.Path(parts[2])
	return func(operation string) bool {
		method, path, _ := strings.Cut(operation, " ")
		return (parts[1] == "" || parts[1] == method) && paths.MatchString(path)
	}
}

// survey is what a run shows about a wide entry.
type survey struct {
	// found are the findings on its operations, those under except too.
	found []sighting
	// clean are the operations on which the run looked for the fault, and did not see it.
	clean []string
}

// names reports whether the record of a wide entry is about the finding's fault.
func (rec *record) names(f *Finding) bool {
	if rec.Kind != "" {
		return storable(f.Kind) == rec.Kind
	}
	return storable(f.Cause) == rec.Cause
}

// couldFind is false for a case that sent no request with the flaw of this kind. Without a kind it is true.
func (res *Result) couldFind(kind string) bool { return kind == "" || res.flaw(kind) != "" }

func (ix caseIndex) survey(rec *record) (s survey) {
	matches := globMatcher(rec.Operations)
	for _, res := range ix.byCheck[rec.Check] {
		if !matches(res.Operation) {
			continue
		}
		if found := res.findingsWith(rec.names); found != nil {
			s.found = append(s.found, found...)
		} else if res.couldFind(rec.Kind) && ix.looked(res, rec) {
			s.clean = append(s.clean, storable(res.Operation))
		}
	}
	return s
}

// excepted tells the operations under except, whatever their variables are called by now.
func (e *baselineItem) excepted() func(operation string) bool {
	shapes := map[string]bool{}
	for _, operation := range e.except {
		shapes[shape(operation)] = true
	}
	return func(operation string) bool { return shapes[shape(storable(operation))] }
}

// admits reports whether a finding is no graver and no costlier than the wide entry says.
func (e *baselineItem) admits(s sighting) bool {
	return e.covers(s.Finding) && (e.impact == "" || costlierFirst(s.impact(), e.impact) >= 0)
}

// lookWide is look for a wide entry. A run that looked at fewer operations than had the fault has not seen it gone.
func (ix caseIndex) lookWide(e *baselineItem) (found []sighting, gone bool) {
	s, excepted := ix.survey(&e.record), e.excepted()
	gone = s.found == nil && e.found > 0 && len(slices.DeleteFunc(s.clean, excepted)) >= e.found
	return slices.DeleteFunc(s.found, func(s sighting) bool { return excepted(s.result.Operation) || !e.admits(s) }), gone
}

// refreshWide accepts the fault where it has come back, and rules it out where it has gone.
func (ix caseIndex) refreshWide(e *baselineItem) {
	if e.found == 0 {
		return
	}
	s, excepted := ix.survey(&e.record), e.excepted()
	faulty := map[string]bool{}
	for _, each := range s.found {
		if e.admits(each) && each.result.judged() {
			faulty[shape(storable(each.result.Operation))] = true
		}
	}
	mended := slices.DeleteFunc(s.clean, excepted)
	e.except = slices.DeleteFunc(e.except, func(operation string) bool { return faulty[shape(operation)] })
	e.except = slices.Sorted(slices.Values(append(e.except, mended...)))
	// A run on a part of the operations knows only how many of them it saw mended.
	e.found = max(len(faulty), e.found-len(mended), 1)
}

// widener writes wide entries for the faults that are habits of the service, or of a part of it.
type widener struct {
	cases caseIndex
	// filtered is set where the run says nothing about paths beyond those that it had.
	filtered bool
	// byKind is set to cover a fault on whichever input, and unset to cover one cause.
	byKind bool
}

// widen returns wide entries for as many of the findings as they suit.
func (w widener) widen(findings []sighting) (entries []*baselineItem) {
	type fault struct{ check, kind string }
	type key struct {
		fault
		cause  string
		level  Outcome
		impact Impact
	}
	var keys []key
	causes := map[key]cause{}
	for _, s := range findings {
		k := key{fault{check: s.result.Check}, s.Cause, s.level(), s.impact()}
		if w.byKind {
			k.kind, k.cause = s.Kind, ""
		}
		if !k.impact.mayBeShared() || w.byKind && s.result.flaw(s.Kind) == "" {
			continue
		}
		if causes[k] == nil {
			keys = append(keys, k)
		}
		causes[k] = append(causes[k], s)
	}
	judged := map[fault]map[string]int{}
	for _, k := range keys {
		if judged[k.fault] == nil {
			judged[k.fault] = countByPrefix(w.cases.byCheck[k.check], k.kind)
		}
		entries = append(entries, w.below("", causes[k], judged[k.fault])...)
	}
	return entries
}

// below covers the findings under a prefix with one entry if they hold on most operations there, and else goes a level down.
func (w widener) below(prefix string, found cause, judged map[string]int) (entries []*baselineItem) {
	n := len(found.operations())
	if !holdsOnMost(n, n) {
		return nil
	}
	parts := map[string]cause{}
	for _, s := range found {
		if longer := nextPrefix(prefix, s.result.Operation); longer != "" {
			parts[longer] = append(parts[longer], s)
		}
	}
	ordered := slices.Sorted(maps.Keys(parts))
	// A filtered run knows nothing beyond the path that all its findings lie under.
	narrower := w.filtered && len(ordered) == 1 && len(parts[ordered[0]]) == len(found)
	if holdsOnMost(n, judged[prefix]) && !narrower {
		return []*baselineItem{w.entry(cmp.Or(prefix, everywhere), found)}
	}
	for _, longer := range ordered {
		entries = append(entries, w.below(longer, parts[longer], judged)...)
	}
	return entries
}

func (w widener) entry(operations string, found cause) *baselineItem {
	e := &baselineItem{record: w.cases.recordOf(found[0])}
	e.Operation, e.Operations, e.impact, e.found = "", storable(operations), found[0].impact(), len(found.operations())
	if w.byKind {
		e.Kind, e.Cause, e.Message = storable(found[0].Kind), "", ""
	}
	for _, s := range found[1:] {
		for _, reason := range w.cases.omissions(s.result) {
			if !e.foresaw([]string{reason}) {
				e.omitted = append(e.omitted, reason)
			}
		}
	}
	slices.Sort(e.omitted)
	e.except = slices.Sorted(slices.Values(w.cases.survey(&e.record).clean))
	return e
}

// nextPrefix is the operation's path up to the segment after prefix, or empty if it has none that a glob can spell.
func nextPrefix(prefix, operation string) string {
	_, path, _ := strings.Cut(operation, " ")
	rest, ok := strings.CutPrefix(path, prefix+"/")
	segment, _, _ := strings.Cut(rest, "/")
	if !ok || segment == "" || strings.Contains(segment, "*") {
		return ""
	}
	return prefix + "/" + segment
}

// countByPrefix counts the judged cases that could find a kind, under each path and its ancestors. The empty prefix has them all.
func countByPrefix(cases []*Result, kind string) map[string]int {
	counts := map[string]int{}
	for _, res := range cases {
		if !res.judged() || !res.couldFind(kind) {
			continue
		}
		counts[""]++
		for prefix := nextPrefix("", res.Operation); prefix != ""; prefix = nextPrefix(prefix, res.Operation) {
			counts[prefix]++
		}
	}
	return counts
}
