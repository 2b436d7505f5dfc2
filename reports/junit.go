package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
)

const (
	// junitBytes is the size to stay within; GitLab refuses a file of 30 MB.
	junitBytes = 28_000_000
	// junitMarkupBytes is more than the tags and attribute names of one case.
	junitMarkupBytes = 150
	// junitLeastRoom keeps a message and a text in every case of a huge run.
	junitLeastRoom    = 40
	junitMessageBytes = 1000
	junitTextBytes    = 64_000
	junitBodyBytes    = 2000
	junitNames        = 100
	// junitRunClass is the class of cases about the run itself.
	junitRunClass = "(run)"
)

var (
	xmlText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	xmlAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;")
)

type junit struct {
	w   *bufio.Writer
	run *Run
	// messageRoom and textRoom are the bytes that one case may take.
	messageRoom, textRoom int
	// extents has, for a case whose worst cause is one of the service, how far that cause reaches.
	extents map[*Result]string
}

func writeJUnit(w *bufio.Writer, r *Report) {
	blocks := groupFindings(r, nil)
	j := junit{w: w, run: &r.Run, extents: map[*Result]string{}}
	j.shareRoom(r.Results)
	extra := runCases(r)
	elements := map[string]int{}
	for _, results := range [][]Result{extra, r.Results} {
		for i := range results {
			elements[j.element(results[i].Outcome)]++
		}
	}
	tests, left := len(extra)+len(r.Results), r.leftoverSection()
	if len(left.items) > 0 {
		tests++
		elements[leftoverElement(left)]++
	}
	counts := fmt.Sprintf(`tests="%d" failures="%d" errors="%d" skipped="%d" time="%s"`,
		tests, elements["failure"], elements["error"], elements["skipped"], seconds(r.Run.DurationMS))

	fmt.Fprintf(w, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"apiconform\" %s>\n", counts)
	fmt.Fprintf(w, "  <testsuite name=\"apiconform\" %s timestamp=\"%s\">\n", counts, r.Run.Started.UTC().Format("2006-01-02T15:04:05"))
	whole := junit{w, &r.Run, junitMessageBytes, junitTextBytes, nil}
	whole.leftovers(left)
	for i := range extra {
		whole.testCase(&extra[i])
	}
	for _, res := range j.worstCasesFirst(r, blocks) {
		j.testCase(res)
	}
	fmt.Fprint(w, "  </testsuite>\n</testsuites>\n")
}

// worstCasesFirst puts the cases with findings in the order of their causes, and the others after them.
func (j *junit) worstCasesFirst(r *Report, blocks []*block) []*Result {
	cases, placed := make([]*Result, 0, len(r.Results)), map[*Result]bool{}
	for _, b := range blocks {
		for _, s := range slices.Concat(b.causes...) {
			if !placed[s.result] {
				cases, placed[s.result] = append(cases, s.result), true
				if b.serviceWide() {
					j.extents[s.result] = "one cause for " + b.where()
				}
			}
		}
	}
	for i := range r.Results {
		if !placed[&r.Results[i]] {
			cases = append(cases, &r.Results[i])
		}
	}
	return cases
}

// runCases stand for what fails a run without failing any of its cases, so
// that the CI page is not green while the job is red.
func runCases(r *Report) (cases []Result) {
	add := func(name string, outcome Outcome, message string) {
		cases = append(cases, Result{Check: r.Run.caseName(name), Operation: junitRunClass, Outcome: outcome, Message: message})
	}
	totals := r.totals()
	if r.Run.Aborted != "" {
		add("completed", Error, r.Run.abortion())
	} else if reason := r.futile(totals); reason != "" {
		add("tested something", Error, reason)
	}
	if reason := r.shortfall(totals); reason != "" {
		add("coverage", Fail, reason)
	}
	return cases
}

// caseName keeps the cases about the run apart where CI joins the files of several shards.
func (run *Run) caseName(name string) string {
	if run.partial() {
		return aside(name, run.Shard.label())
	}
	return name
}

// leftoverElement marks leftovers that do not fail the run as skipped: a CI page shows that, and stays green.
func leftoverElement(left section) string {
	if left.tone == Error {
		return "error"
	}
	return "skipped"
}

func (j *junit) leftovers(left section) {
	if len(left.items) == 0 {
		return
	}
	text := clipXML(xmlText.Replace(inert.Block(strings.Join(left.lines(junitNames), "\n"))), j.textRoom)
	fmt.Fprintf(j.w, "    <testcase classname=\"%s\" name=\"%s\" time=\"0.000\">\n", junitRunClass, j.run.caseName("cleaned up"))
	fmt.Fprintf(j.w, "      <%s message=\"%s\">%s</%[1]s>\n    </testcase>\n", leftoverElement(left), attribute(left.title), text)
}

// shareRoom divides what the names leave of the file: half among messages,
// half among texts.
func (j *junit) shareRoom(results []Result) {
	room, messages, texts := junitBytes, 0, 0
	for i := range results {
		res := &results[i]
		room -= junitMarkupBytes + len(className(res.Operation)) + len(res.Check)
		if res.Outcome == Pass {
			continue
		}
		messages++
		if res.Outcome != Skip {
			texts++
			room -= len(res.Spec.File)
		}
	}
	j.messageRoom = min(max(room/2/max(messages, 1), junitLeastRoom), junitMessageBytes)
	j.textRoom = min(max(room/2/max(texts, 1), junitLeastRoom), junitTextBytes)
}

// element is the child that marks an outcome; none does for one that passes.
func (j *junit) element(o Outcome) string {
	switch {
	case j.run.fails(o):
		return "failure"
	case o == Error:
		return "error"
	case o == Skip || o == Known:
		return "skipped"
	}
	return ""
}

// className spells a dot as a URL may, since Jenkins splits classes at dots.
// Unlike an underscore, that cannot give two operations one name.
func className(operation string) string {
	return strings.ReplaceAll(attribute(operation), ".", "%2E")
}

func attribute(s string) string { return xmlAttribute.Replace(inert.Line(s)) }

func seconds(ms float64) string { return strconv.FormatFloat(ms/1000, 'f', 3, 64) }

func (j *junit) testCase(res *Result) {
	fmt.Fprintf(j.w, `    <testcase classname="%s" name="%s" time="%s"`, className(res.Operation), attribute(res.Check), seconds(res.DurationMS))
	if res.Outcome == Pass {
		fmt.Fprint(j.w, "/>\n")
		return
	}
	element := j.element(res.Outcome)
	if element == "failure" && res.Spec.Line > 0 && !isURL(res.Spec.File) {
		fmt.Fprintf(j.w, ` file="%s"`, attribute(res.Spec.File))
		// In a spec of one line, the text gives the JSON pointer instead.
		if res.Spec.Pointer == "" {
			fmt.Fprintf(j.w, ` line="%d"`, res.Spec.Line)
		}
	}
	fmt.Fprint(j.w, ">\n      ")
	switch element {
	case "":
		fmt.Fprintf(j.w, "<system-out>%s</system-out>", j.text(res))
	case "skipped":
		fmt.Fprintf(j.w, `<skipped message="%s"/>`, j.message(res))
	default:
		fmt.Fprintf(j.w, `<%s type="%s" message="%s">%s</%[1]s>`, element, res.Outcome, j.message(res), j.text(res))
	}
	fmt.Fprint(j.w, "\n    </testcase>\n")
}

func (j *junit) message(res *Result) string {
	message := res.Message
	if message == "" && len(res.Findings) > 0 {
		message = sighting{&res.Findings[0], res}.sentence()
	}
	message = aside(message, j.extents[res])
	if res.Outcome == Known {
		message = "known from the baseline: " + message
	}
	return clipXML(attribute(aside(cmp.Or(message, string(res.Outcome)), res.Remedy)), j.messageRoom)
}

// text holds as many whole paragraphs as there is room for: a curl line that
// was cut would run as another command.
func (j *junit) text(res *Result) string {
	const cut = "\n[cut; see the JSON report]"
	var text strings.Builder
	for paragraph := range paragraphs(res) {
		paragraph = xmlText.Replace(paragraph)
		if text.Len()+len(paragraph)+len(cut) <= j.textRoom {
			text.WriteString(paragraph)
			continue
		}
		if text.Len() == 0 {
			return clipXML(paragraph, j.textRoom)
		}
		return text.String() + cut
	}
	return text.String()
}

// clipXML is clip for escaped text: it does not cut into an entity.
func clipXML(escaped string, most int) string {
	if len(escaped) <= most {
		return escaped
	}
	if amp := strings.LastIndexByte(escaped[:most], '&'); amp > strings.LastIndexByte(escaped[:most], ';') {
		most = amp
	}
	return clip(escaped, most)
}

// paragraphs yields the text of a case, most telling first: every finding,
// then their exchanges.
func paragraphs(res *Result) iter.Seq[string] {
	return func(yield func(string) bool) {
		if len(res.Findings) == 0 || res.Outcome == Error {
			if !yield(inert.Line(aside(cmp.Or(res.Message, string(res.Outcome)), res.Remedy)) + "\n") {
				return
			}
		}
		for i := range res.Findings {
			for _, paragraph := range findingParagraphs(sighting{&res.Findings[i], res}) {
				if !yield(paragraph) {
					return
				}
			}
		}
		for _, f := range res.Findings {
			if x := f.Exchange; x != nil && !yield("\n"+marked("> ", x.requestText())+marked("< ", x.responseText())) {
				return
			}
		}
	}
}

func findingParagraphs(s sighting) []string {
	text := strings.ToUpper(string(s.Outcome)) + " " + inert.Line(aside(s.headline(), s.result.Source)) + "\n"
	for _, f := range s.facts() {
		text += fmt.Sprintf("  %-9s %s\n", f.label, inert.Line(clip(f.value, junitBodyBytes)))
	}
	if s.Curl == "" {
		return []string{text}
	}
	return []string{text, "  " + inert.Shell(s.Curl) + "\n"}
}

// marked starts each line of an HTTP message with a mark, as curl -v does.
func marked(mark, message string) string {
	return mark + strings.ReplaceAll(inert.Block(clip(message, junitBodyBytes)), "\n", "\n"+mark) + "\n"
}

func isURL(location string) bool { return strings.Contains(location, "://") }
