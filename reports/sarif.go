package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"net/url"
	"path"
	"regexp"
	"slices"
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

func writeSARIF(w *bufio.Writer, r *Report) error {
	found := slices.Collect(r.sightings())
	slices.SortStableFunc(found, func(a, b sighting) int { return graverFirst(a.Outcome, b.Outcome) })
	invocation := newSARIFInvocation(r, len(found)-sarifMostResults)
	found = found[:min(len(found), sarifMostResults)]

	driver := sarifDriver{Name: "apiconform", Version: r.Run.Tool, Rules: []sarifRule{}}
	ruleIndex := map[string]int{}
	for _, s := range found {
		if _, ok := ruleIndex[s.result.Check]; !ok {
			ruleIndex[s.result.Check] = len(driver.Rules)
			driver.Rules = append(driver.Rules, newSARIFRule(s, r.doc(s.result.Check)))
		}
	}
	stream := openJSONStream(w, sarifLog{
		Schema:  "https://json.schemastore.org/sarif-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{{Tool: sarifTool{driver}, Invocations: []sarifInvocation{invocation}, Results: []sarifResult{}}},
	}, "results")
	for _, s := range found {
		stream.add(newSARIFResult(s, ruleIndex[s.result.Check], r.Run.Spec))
	}
	return stream.close()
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

func newSARIFResult(s sighting, rule int, spec string) *sarifResult {
	lines := []string{s.sentence()}
	for _, f := range stated(fact{"Expected", s.Expected}, fact{"Actual", s.Actual}) {
		lines = append(lines, f.label+": "+f.value)
	}
	position := s.position()
	// The finding's own identity outlives edits that move or change its line.
	identity := fingerprint(s.result.Check, shape(s.result.Operation), s.Cause)
	result := &sarifResult{
		RuleID:    s.result.Check,
		RuleIndex: rule,
		Level:     sarifLevel(s.Outcome),
		Message:   sarifText(lines...),
		Locations: []sarifLocation{{sarifPhysicalLocation{
			Artifact: sarifArtifact{artifactURI(cmp.Or(position.File, spec))},
			Region:   sarifRegion{max(position.Line, 1)},
		}}},
		Fingerprints: map[string]string{"apiconformFinding/v1": identity, "primaryLocationLineHash": fmt.Sprintf("%.16s:1", identity)},
		Properties:   sarifProperties{Operation: s.result.Operation, Cause: s.Cause, Curl: inert.Shell(s.Curl)},
	}
	if s.Outcome == Known {
		result.Suppressions = []sarifSuppression{{"external", s.Reason}}
	}
	return result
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
