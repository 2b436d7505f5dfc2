package reports

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/words"
)

const (
	// markdownBytes leaves room for the closing line within GitHub's limit of
	// 1 MiB on a job summary.
	markdownBytes = 990_000
	// markdownFindingBytes leaves room for the sections after the findings.
	markdownFindingBytes = 700_000
	markdownRows         = 60
	markdownCauses       = 10
	markdownItems        = 25
	markdownNames        = 6
	markdownTextBytes    = 600
	markdownCurlBytes    = 20_000
)

type markdown struct {
	*overview
	w       *bufio.Writer
	written int
	// cut is set once something did not fit.
	cut bool
}

func writeMarkdown(w *bufio.Writer, r *Report, o Options) {
	m := &markdown{overview: newOverview(r, o), w: w}
	m.put(m.opening(), markdownBytes)
	for _, t := range m.causeTables(markdownRows) {
		m.put(markdownTable(t), markdownFindingBytes)
	}
	for _, b := range m.blocks {
		if b.outcome != Known && !m.cut {
			m.put(m.block(b), markdownFindingBytes)
		}
	}
	for _, s := range m.remarks() {
		m.put(markdownSection(s), markdownBytes)
	}
	for _, s := range append([]section{m.knownSection()}, m.untested()...) {
		if len(s.items) > 0 {
			m.put("<details><summary>"+s.title+"</summary>\n\n"+markdownList(s.items)+"</details>\n\n", markdownBytes)
		}
	}
	m.put(markdownSettings(&r.Run), markdownBytes)
	if m.cut {
		fmt.Fprint(w, "\n**Not everything fits here.** The HTML and JSON reports have the rest.\n")
	}
}

// put writes a whole part or, if it would pass the limit, none of it.
func (m *markdown) put(part string, limit int) {
	if m.written+len(part) > limit {
		m.cut = true
		return
	}
	m.written += len(part)
	fmt.Fprint(m.w, part)
}

func markdownText(s string) string { return inert.Markdown(clip(s, markdownTextBytes)) }

func markdownCode(s string) string { return inert.Code(clip(s, markdownTextBytes)) }

func (m *markdown) opening() string {
	var text strings.Builder
	fmt.Fprintf(&text, "## %s\n\n**%s:** %s\n\n", aside("apiconform", markdownText(m.Run.Title)), m.word(), markdownText(m.verdict.Reason))
	text.WriteString(markdownSection(m.leftoverSection()))
	var names, rules, numbers string
	for _, share := range m.totals.shares() {
		names += "| " + string(share.outcome) + " "
		rules += "|--:"
		numbers += fmt.Sprintf("| %d ", share.cases)
	}
	fmt.Fprintf(&text, "%s|\n%s|\n%s|\n\n", names, rules, numbers)
	if m.live() {
		fmt.Fprintf(&text, "%s. %s.\n\n", m.reach(), m.effort())
	}
	if m.since != nil {
		fmt.Fprintf(&text, "%s.\n\n", m.since.line())
	}
	return text.String()
}

func markdownTable(t causeTable) string {
	var text strings.Builder
	fmt.Fprintf(&text, "### %s\n\n| Impact | Level | Check | Cause |\n|---|---|---|---|\n", t.title)
	// A bar ends a cell even inside code, unless it is escaped. A broken bar is safe in both places.
	cell := func(s string) string { return markdownText(strings.ReplaceAll(s, "|", "¦")) }
	for _, row := range t.rows {
		fmt.Fprintf(&text, "| %s | %s | %s | %s |\n", row.impact, row.level, cell(row.checks), cell(row.text))
	}
	return text.String() + "\n"
}

func (m *markdown) block(b *block) string {
	var text strings.Builder
	first := b.first()
	fmt.Fprintf(&text, "### %s %s: %s\n\n", strings.ToUpper(string(b.outcome)), markdownCode(b.checkList()), aside(b.extent(), m.since.mark(b)))
	fmt.Fprintf(&text, "%s\n\n", aside(markdownText(first.headline()), markdownText(first.result.Source)))
	facts := stated(append(first.facts(), fact{"also", firstFew(b.causes[0].others(), markdownNames)})...)
	for _, f := range facts {
		fmt.Fprintf(&text, "- %s: %s\n", f.label, markdownCode(f.value))
	}
	if len(facts) > 0 {
		text.WriteString("\n")
	}
	if first.Curl != "" && len(first.Curl) <= markdownCurlBytes {
		text.WriteString(inert.Fence("sh", inert.Shell(first.Curl)) + "\n\n")
	}
	if further := b.causes[1:]; len(further) > 0 {
		shown := further[:min(len(further), markdownCauses)]
		text.WriteString("Further causes:\n\n")
		for _, c := range shown {
			text.WriteString("- " + markdownText(c.line()) + "\n")
		}
		text.WriteString(markdownMore(len(further) - len(shown)))
	}
	return text.String()
}

func (m *markdown) knownSection() section {
	s := section{title: "Known from the baseline: " + words.Count(m.knownFindings(), "finding")}
	for _, b := range m.blocks {
		if b.outcome == Known {
			s.items = append(s.items, item{text: aside(b.checkLabel()+": "+b.first().sentence(), b.extent())})
		}
	}
	return s
}

func markdownSection(s section) string {
	if len(s.items) == 0 {
		return ""
	}
	return "### " + s.title + "\n\n" + markdownList(s.items)
}

func markdownList(items []item) string {
	var text strings.Builder
	shown := items[:min(len(items), markdownItems)]
	for _, it := range shown {
		text.WriteString("- " + markdownText(it.text) + "\n")
		for _, f := range it.facts(markdownNames) {
			fmt.Fprintf(&text, "  - %s: %s\n", f.label, markdownText(f.value))
		}
	}
	return text.String() + markdownMore(len(items)-len(shown))
}

// markdownMore ends a list.
func markdownMore(hidden int) string {
	if hidden == 0 {
		return "\n"
	}
	return fmt.Sprintf("- and %d more, in the HTML and JSON reports\n\n", hidden)
}

func markdownSettings(run *Run) string {
	var parts []string
	for _, f := range run.settings() {
		parts = append(parts, f.label+" "+markdownCode(f.value))
	}
	return strings.Join(parts, " · ") + "\n"
}
