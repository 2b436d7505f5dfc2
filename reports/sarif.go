package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/words"
)

const (
	// sarifMostResults is the most that GitHub code scanning takes in a run.
	sarifMostResults = 25_000
	// sarifTextBytes keeps a text within GitHub's 1,024 characters.
	sarifTextBytes = 1000
	sarifNames     = 6
)

var (
	// sarifSyntax disarms placeholders and embedded links (SARIF 3.11.5, 3.11.6).
	sarifSyntax  = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")
	windowsDrive = regexp.MustCompile(`^[A-Za-z]:/`)
)

// alert is what becomes one result: a finding, or one that stands for others.
type alert struct {
	sighting
	// operations and judged are set for a cause that most operations have, or that lies in a named schema.
	operations []string
	judged     int
	// shared is what the findings have in common, if that is not their cause.
	shared string
	// alike are the findings that show the same fault of the operation, where several checks met it.
	alike []string
}

// sarifAlerts returns the costliest first.
func sarifAlerts(r *Report, withKnown bool) (alerts []alert) {
	judged := r.judgedOperations()
	for _, b := range groupFindings(r, nil) {
		if b.outcome == Known && !withKnown {
			continue
		}
		if len(b.checks.names) > 1 && b.serviceWide() {
			alerts = append(alerts, alert{sighting: b.first(), operations: b.operations.names, judged: b.judged, alike: b.checks.names[1:]})
			continue
		}
		places := map[string]int{}
		for _, c := range b.causes {
			a := alert{sighting: c[0], operations: c.operations(), judged: judged[probed{check: c[0].result.Check}]}
			if judged.isHabit(c) {
				a.judged, a.shared = judged[c[0].probed()], a.sharedCause()
			} else if a.Member != "" {
				a.shared = a.sharedCause()
			}
			if a.shared != "" || holdsOnMost(len(a.operations), a.judged) {
				alerts = append(alerts, a)
				continue
			}
			for _, s := range c {
				if i, ok := places[s.result.Operation]; ok && len(b.checks.names) > 1 {
					alerts[i].alike = append(alerts[i].alike, aside(s.result.Check, s.Sent))
				} else {
					places[s.result.Operation], alerts = len(alerts), append(alerts, alert{sighting: s})
				}
			}
		}
	}
	return alerts
}

func writeSARIF(w *bufio.Writer, r *Report, o Options) error {
	alerts := sarifAlerts(r, o.SARIFKnown)
	run := sarifRun{
		Tool:        sarifTool{sarifDriver{Name: "apiconform", Version: r.Run.Tool, Rules: []sarifRule{}}},
		Invocations: []sarifInvocation{newSARIFInvocation(r, len(alerts)-sarifMostResults)},
	}
	alerts = alerts[:min(len(alerts), sarifMostResults)]
	ruleIndex := map[string]int{}
	for _, a := range alerts {
		if _, ok := ruleIndex[a.result.Check]; !ok {
			ruleIndex[a.result.Check] = len(ruleIndex)
			run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, newSARIFRule(a.sighting, r.doc(a.result.Check)))
		}
	}
	log := sarifLog{Schema: "https://json.schemastore.org/sarif-2.1.0.json", Version: "2.1.0", Runs: []sarifRun{run}}
	// An empty list says that all is well, and closes every alert. Null says that nothing is known (SARIF 3.14.23).
	if len(alerts) == 0 && !run.Invocations[0].Successful && r.judgedNothing() {
		stream := newJSONStream(w)
		fmt.Fprintln(w, stream.encode(log))
		return stream.err
	}
	log.Runs[0].Results = []sarifResult{}
	stream := openJSONStream(w, log, "results")
	for _, a := range alerts {
		result := newSARIFResult(a, ruleIndex[a.result.Check], r.Run.Spec)
		// Either every result of a run has suppressions, or none has (SARIF 3.27.23).
		if o.SARIFKnown {
			result.Suppressions = []sarifSuppression{}
		}
		if a.Outcome == Known {
			result.Suppressions = []sarifSuppression{{"external", a.Reason}}
		}
		stream.add(result)
	}
	return stream.close()
}

// judgedNothing reports a run that reached no operation, or in which no case came to a verdict.
func (r *Report) judgedNothing() bool {
	s := r.totals()
	return r.futile(s) != "" || s.Skip+s.Error == len(r.Results)
}

func newSARIFInvocation(r *Report, leftOut int) sarifInvocation {
	verdict := r.Verdict()
	invocation := sarifInvocation{Successful: verdict.ExitCode != exitUnjudged && r.Run.Aborted == "", ExitCode: verdict.ExitCode}
	left := r.leftoverSection()
	for _, line := range left.lines(sarifNames) {
		level := map[Outcome]string{Warn: "warning", Error: "error"}[left.tone]
		invocation.Notifications = append(invocation.Notifications, sarifNotification{level, sarifText("on the service, " + line)})
	}
	if !invocation.Successful {
		invocation.Notifications = append(invocation.Notifications, sarifNotification{"error", sarifText(verdict.Reason)})
	}
	if leftOut > 0 {
		text := words.Count(leftOut, "finding") + " did not fit; the JSON report has them all"
		invocation.Notifications = append(invocation.Notifications, sarifNotification{"warning", sarifText(text)})
	}
	return invocation
}

func newSARIFRule(s sighting, doc string) sarifRule {
	check := s.result.Check
	description := aside(cmp.Or(doc, check), s.result.Source)
	return sarifRule{
		ID:            check,
		Short:         sarifText(check),
		Full:          sarifText(description),
		Help:          sarifText(description, "More: apiconform explain "+check),
		Configuration: sarifConfiguration{sarifLevel(s.level())},
		Properties:    sarifProperties{Tags: []string{family(check)}},
	}
}

func newSARIFResult(a alert, rule int, spec string) *sarifResult {
	lines, operation, position, cause := []string{a.sentence()}, a.result.Operation, a.position(), cmp.Or(a.shared, a.Cause)
	if a.operations != nil {
		lines[0], operation = fmt.Sprintf("On %d of %d operations: %s", len(a.operations), max(a.judged, len(a.operations)), lines[0]), Service
	}
	for _, f := range stated(fact{"Expected", a.Expected}, fact{"Actual", a.actual()},
		fact{"Schema", a.Member}, fact{"On", firstFew(a.operations, sarifNames)}, fact{"Also under", firstFew(a.alike, sarifNames)},
		// GitHub shows no logical location, and the line says nothing in a spec that has only one.
		fact{"In the spec at", position.Pointer}) {
		lines = append(lines, f.label+": "+f.value)
	}
	for _, f := range a.Steps.facts() {
		lines = append(lines, f.label+": "+f.value)
	}
	location := sarifLocation{Physical: sarifPhysicalLocation{
		Artifact: sarifArtifact{artifactURI(cmp.Or(position.File, spec))},
		Region:   sarifRegion{max(position.Line, 1)},
	}}
	if position.Pointer != "" {
		location.Logical = []sarifLogicalLocation{{position.Pointer}}
	}
	return &sarifResult{
		RuleID:    a.result.Check,
		RuleIndex: rule,
		Level:     sarifLevel(a.Outcome),
		Message:   sarifText(lines...),
		Locations: []sarifLocation{location},
		// The finding's own identity outlives edits that move or change its line.
		Fingerprints: map[string]string{"apiconformFinding/v1": fingerprint(a.result.Check, shape(operation), cause)},
		Properties:   sarifProperties{Operation: operation, Impact: a.impact(), Cause: cause, Curl: inert.Shell(a.Curl)},
	}
}

func sarifLevel(o Outcome) string {
	switch o {
	case Fail:
		return "error"
	case Warn:
		return "warning"
	}
	return "note"
}

func sarifText(lines ...string) sarifMessage {
	for i, line := range lines {
		lines[i] = sarifSyntax.Replace(inert.Line(clip(line, sarifTextBytes)))
	}
	return sarifMessage{strings.Join(lines, "\n")}
}

// artifactURI names a spec as code scanning can take it. GitHub refuses a
// whole file over one http URI, so a remote spec goes by its path alone.
func artifactURI(file string) string {
	if isURL(file) {
		u, err := url.Parse(file)
		if file = ""; err == nil {
			file = u.Path
		}
		if err != nil || u.Scheme != "file" {
			file = strings.TrimLeft(file, "/")
		}
	}
	file = path.Clean(strings.ReplaceAll(file, `\`, "/"))
	switch {
	case file == "." || file == "-":
		return "openapi"
	case windowsDrive.MatchString(file):
		return (&url.URL{Scheme: "file", Path: "/" + file}).String()
	case path.IsAbs(file):
		return (&url.URL{Scheme: "file", Path: file}).String()
	}
	return (&url.URL{Path: file}).String()
}
