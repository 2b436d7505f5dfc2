package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// overview is a report arranged for people. The console, Markdown and HTML
// lay out the same overview, so they agree in content and wording.
type overview struct {
	*Report
	totals  Summary
	verdict Verdict
	blocks  []*block
	// since is nil without a previous report.
	since *comparison

	roots                               []root
	errors, unreached, skipped, omitted []*gap
	// idle counts the skips that nothing needs to lift, where they are not listed.
	idle int
	// stranded counts the skips that have the remedy of their operation, which was not reached, where they are not listed.
	stranded int
}

func newOverview(r *Report, o Options) *overview {
	v := &overview{Report: r, totals: r.totals(), verdict: r.Verdict(), since: compare(r, o.Previous)}
	v.blocks = groupFindings(r, v.since)

	unreached, remedies := newGapSet(o.Verbose), map[string]string{}
	v.roots = rootsOf(r.Operations)
	for _, op := range r.Operations {
		if !op.Reached && v.live() {
			if !slices.ContainsFunc(v.roots, func(root root) bool { return root.covers(op) }) {
				unreached.add(op.whyUnreached(), "", op.Name)
			}
			remedies[op.Name] = op.whyUnreached().Remedy
		}
	}
	errors, skipped, omitted := newGapSet(o.Verbose), newGapSet(o.Verbose), newGapSet(o.Verbose)
	for i := range r.Results {
		res := &r.Results[i]
		switch {
		case res.Outcome == Error:
			errors.add(Omission{res.Message, res.Remedy}, res.Check, res.Operation)
		case res.Outcome == Skip && res.Remedy == NoRemedy && !o.Verbose:
			v.idle++
		case res.Outcome == Skip && res.Remedy != "" && res.Remedy == remedies[res.Operation] && !o.Verbose:
			v.stranded++
		case res.Outcome == Skip:
			skipped.add(Omission{res.Message, res.Remedy}, res.Check, res.Operation)
		}
		for _, omission := range res.Omitted {
			if omission.Remedy != NoRemedy || o.Verbose {
				omitted.add(omission, res.Check, res.Operation)
			}
		}
	}
	v.errors, v.unreached = errors.largestFirst(), unreached.largestFirst()
	v.skipped, v.omitted = skipped.largestFirst(), omitted.largestFirst()
	return v
}

func (op *Operation) whyUnreached() Omission {
	return *cmp.Or(op.Unreached, &Omission{Reason: "no valid request got a 2xx"})
}

// doc is a check's description on one line, or empty if the report has none.
func (r *Report) doc(check string) string { return strings.Join(strings.Fields(r.Checks[check]), " ") }

// live reports whether the run contacted a service.
func (r *Report) live() bool { return r.Run.Command != commandLint }

// section is a titled list. An empty one is not shown.
type section struct {
	title string
	// tone is the outcome whose colour the title takes, if any.
	tone Outcome
	// brief is set where the console should show little.
	brief bool
	items []item
}

// item is a point in a section.
type item struct {
	text                        string
	checks, operations, records []string
	remedy                      string
}

// remarks are the sections that follow the findings.
func (v *overview) remarks() []section {
	return []section{
		{title: "Errors: " + words.Count(v.totals.Error, "case") + " could not be judged", tone: Error, items: gapItems(v.errors, "case")},
		{title: "Parts of the spec that could not be used as written", tone: Warn, items: itemsOf(v.Defects, Defect.line)},
		{title: "Notices", items: itemsOf(v.Notices, func(notice string) string { return notice })},
		{title: "Expired in the baseline, so counted again", tone: Warn, items: itemsOf(v.Baseline.Expired, BaselineEntry.expiryLine)},
		{title: "Fixed, and still in the baseline (--update-baseline removes them)", tone: Pass, items: itemsOf(v.Baseline.Fixed, BaselineEntry.line)},
		{title: "Fixed since the previous report", tone: Pass, items: itemsOf(v.since.fixedEntries(), BaselineEntry.line)},
	}
}

// untested are the sections on what the run left out.
func (v *overview) untested() []section {
	skips := gapItems(v.skipped, "case")
	if v.stranded > 0 {
		skips = slices.Insert(skips, 0, item{text: "their operation was not reached (" + words.Count(v.stranded, "case") + ")"})
	}
	if v.idle > 0 {
		skips = append(skips, item{text: words.Count(v.idle, "case") + " had nothing to judge, such as gzip on a small body (--verbose shows them)"})
	}
	return []section{
		{title: "Not reached: " + words.Count(v.totals.Operations-v.totals.Reached, "operation"), items: append(rootItems(v.roots), gapItems(v.unreached, "operation")...)},
		{title: "Skipped: " + words.Count(v.totals.Skip, "case"), items: skips},
		{title: "Judged only in part, since some requests were held back or proved nothing", brief: true, items: gapItems(v.omitted, "time")},
	}
}

func itemsOf[T any](values []T, line func(T) string) []item {
	items := make([]item, len(values))
	for i, value := range values {
		items[i].text = line(value)
	}
	return items
}

func gapItems(gaps []*gap, unit string) []item {
	items := make([]item, len(gaps))
	for i, g := range gaps {
		size := words.Count(g.size, unit)
		if g.varies {
			size += " like this"
		}
		items[i] = item{text: aside(g.Reason, size), checks: g.checks.names, operations: g.operations.names, remedy: g.Remedy}
	}
	return items
}

// facts names at most most checks, operations and records.
func (it item) facts(most int) []fact {
	return stated(
		fact{"checks", firstFew(it.checks, most)}, fact{"on", firstFew(it.operations, most)},
		fact{"records", firstFew(it.records, most)}, fact{"remedy", it.remedy},
	)
}

func (d Defect) line() string {
	if d.Spec.File == "" {
		return d.Message
	}
	return d.Spec.label() + ": " + d.Message
}

func (e BaselineEntry) line() string {
	if e.Operations == everywhere {
		e.Operations = "the service"
	}
	return aside(e.Check+" on "+cmp.Or(e.Member, e.Operations, e.Operation), cmp.Or(e.Kind, e.Cause, e.Message))
}

func (e BaselineEntry) expiryLine() string {
	return aside(e.line()+", accepted until "+e.Expires, e.Reason)
}

// reach is "Reached 15 of 16 operations (93.7%), and saw 31 of the 48 documented statuses".
func (v *overview) reach() string {
	line := fmt.Sprintf("Reached %d of %s (%s)", v.totals.Reached, words.Count(v.totals.Operations, "operation"), v.totals.coverage())
	if statuses := v.statusCoverage(); statuses != "" {
		line += ", and saw " + statuses
	}
	return line
}

// effort is what the run cost: requests, time and resources.
func (v *overview) effort() string {
	s := v.totals
	effort := words.Count(s.Requests, "request") + " in " + duration(v.Run.DurationMS)
	if s.Created > 0 || s.Removed > 0 {
		effort += fmt.Sprintf("; created %s and removed %d", words.Count(s.Created, "resource"), s.Removed)
	}
	return effort
}

// share is the number of cases with one outcome.
type share struct {
	outcome Outcome
	cases   int
}

func (s Summary) shares() []share {
	return []share{{Pass, s.Pass}, {Fail, s.Fail}, {Warn, s.Warn}, {Error, s.Error}, {Known, s.Known}, {Skip, s.Skip}}
}

// breakdown is "12 pass, 1 fail", without the outcomes that no case has.
func (s Summary) breakdown() string {
	var parts []string
	for _, share := range s.shares() {
		if share.cases > 0 {
			parts = append(parts, strconv.Itoa(share.cases)+" "+string(share.outcome))
		}
	}
	return strings.Join(parts, ", ")
}

// settings say what was run, for reports that are read apart from the log.
func (run *Run) settings() []fact {
	facts := []fact{{"Service", run.BaseURL}, {"Spec", run.Spec}, {"Profile", run.Profile}, {"Writes", run.Writes}}
	if run.Command != commandLint {
		facts = append(facts, fact{"Seed", strconv.FormatInt(run.Seed, 10)})
	}
	if run.NoBodies {
		facts = append(facts, fact{"Bodies", "left out"})
	}
	if run.Shard != nil {
		facts = append(facts, fact{"Part", run.Shard.label()})
	}
	if !run.Started.IsZero() {
		facts = append(facts, fact{"Started", run.Started.UTC().Format("2006-01-02 15:04:05 UTC")})
	}
	return stated(append(facts, fact{"Run", run.ID}, fact{"Version", run.Tool})...)
}

func (v *overview) knownFindings() (n int) {
	for s := range v.sightings() {
		if s.Outcome == Known {
			n++
		}
	}
	return n
}
