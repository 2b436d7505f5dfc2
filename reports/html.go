package reports

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports/internal/page"
)

// What one page holds, so that a browser still opens it quickly.
const (
	htmlFindings      = 10_000
	htmlExchanges     = 2000
	htmlExchangeBytes = 8000
	htmlRows          = 60
	htmlNames         = 100
)

func writeHTML(w io.Writer, r *Report, o Options) error {
	v := newOverview(r, o)
	p := &page.Page{
		Title:     inert.Line(cmp.Or(r.Run.Title, r.Run.Spec)),
		Verdict:   v.word(),
		Tone:      string(v.verdict.outcome()),
		Reason:    inert.Line(v.verdict.Reason),
		ExitCode:  v.verdict.ExitCode,
		Settings:  htmlFacts(r.Run.settings()),
		Compared:  v.since != nil,
		Live:      v.live(),
		Leftovers: htmlSections([]section{v.leftoverSection()}),
		Tables:    htmlTables(v),
		Remarks:   htmlSections(v.remarks()),
		Untested:  htmlSections(v.untested()),
	}
	if v.live() {
		p.Lines = append(p.Lines, v.reach()+". "+v.effort()+".")
	}
	if v.since != nil {
		p.Lines = append(p.Lines, v.since.line()+".")
	}
	for _, s := range v.totals.shares() {
		p.Shares = append(p.Shares, page.Share{Outcome: string(s.outcome), Cases: s.cases})
	}
	p.Families, p.Rows = htmlGrid(v)
	p.Blocks, p.Unlisted = htmlBlocks(v)
	return page.Write(w, p)
}

func htmlFacts(facts []fact) []page.Fact {
	shown := make([]page.Fact, len(facts))
	for i, f := range facts {
		shown[i] = page.Fact{Label: f.label, Value: inert.Line(f.value)}
	}
	return shown
}

func htmlSections(sections []section) (shown []page.Section) {
	for _, s := range sections {
		if len(s.items) == 0 {
			continue
		}
		items := make([]page.Item, len(s.items))
		for i, it := range s.items {
			items[i] = page.Item{Text: inert.Line(it.text), Facts: htmlFacts(it.facts(htmlNames))}
		}
		shown = append(shown, page.Section{Title: s.title, Tone: string(s.tone), Items: items})
	}
	return shown
}

// htmlGrid has a row for each operation, and for whatever else has a case.
func htmlGrid(v *overview) (families []string, rows []page.Row) {
	var columns nameSet
	for i := range v.Results {
		columns.add(family(v.Results[i].Check))
	}
	cells := map[string][]page.Cell{}
	add := func(name string, row page.Row) {
		row.Name, row.Cells = inert.Line(name), make([]page.Cell, len(columns.names))
		cells[name] = row.Cells
		rows = append(rows, row)
	}
	for _, op := range v.Operations {
		add(op.Name, htmlRow(op, v.live()))
	}
	for i := range v.Results {
		res := &v.Results[i]
		if cells[res.Operation] == nil {
			add(res.Operation, page.Row{})
		}
		addToCell(&cells[res.Operation][slices.Index(columns.names, family(res.Check))], res)
	}
	for _, name := range columns.names {
		families = append(families, inert.Line(name))
	}
	return families, rows
}

func htmlRow(op Operation, live bool) page.Row {
	row := page.Row{Tags: inert.Line(strings.Join(op.Tags, " ")), Requests: strconv.Itoa(op.Requests)}
	if op.Requests > 0 {
		row.Median, row.Max = strconv.FormatFloat(op.MedianMS, 'f', 1, 64), strconv.FormatFloat(op.MaxMS, 'f', 1, 64)
	}
	if len(op.Documented) > 0 {
		row.Statuses = fmt.Sprintf("%d of %d", len(op.Documented)-len(op.unseenStatuses()), len(op.Documented))
		row.StatusNote = inert.Line(op.statusLine())
	}
	if live && !op.Reached {
		why := op.whyUnreached()
		row.Unreached = inert.Line(aside(why.Reason, why.Remedy))
	}
	return row
}

// addToCell keeps the gravest outcome, and counts the findings that have it.
func addToCell(cell *page.Cell, res *Result) {
	if cell.Outcome == "" || graverFirst(res.Outcome, Outcome(cell.Outcome)) < 0 {
		*cell = page.Cell{Outcome: string(res.Outcome)}
		if !res.judged() {
			cell.Note = inert.Line(res.Message)
		}
	}
	for _, f := range res.findings() {
		if string(f.Outcome) == cell.Outcome {
			cell.Findings++
		}
	}
}

func htmlTables(v *overview) (tables []page.Table) {
	for _, t := range v.causeTables(htmlRows) {
		shown := page.Table{Title: strings.TrimPrefix(t.title, findingsTitle+": ")}
		for _, row := range t.rows {
			shown.Rows = append(shown.Rows, page.TableRow{
				Impact: row.impact, Level: row.level, Checks: inert.Line(row.checks), Text: inert.Line(row.text), Block: slices.Index(v.blocks, row.block),
			})
		}
		tables = append(tables, shown)
	}
	return tables
}

func htmlBlocks(v *overview) (blocks []page.Block, unlisted int) {
	var sizes []int
	for _, b := range v.blocks {
		for _, c := range b.causes {
			sizes = append(sizes, len(c))
		}
	}
	findings, exchanges := newRation(htmlFindings, sizes), newRation(htmlExchanges, sizes)
	for _, b := range v.blocks {
		shown := page.Block{
			Outcome: string(b.outcome),
			Impact:  b.impact.label(),
			Checks:  inert.Line(b.checkList()),
			Check:   inert.Line(b.checks.names[0]),
			Extent:  b.extent(),
			Mark:    v.since.mark(b),
			Source:  inert.Line(b.first().result.Source),
			Doc:     inert.Line(v.doc(b.checks.names[0])),
		}
		for _, c := range b.causes {
			listed := findings.take(len(c))
			unlisted += len(c) - listed
			if listed > 0 {
				shown.Causes = append(shown.Causes, htmlCause(c, b.flaw, listed, exchanges.take(len(c))))
			}
		}
		blocks = append(blocks, shown)
	}
	return blocks, unlisted
}

func htmlCause(c cause, flaw string, listed, exchanges int) page.Cause {
	shown := page.Cause{Message: inert.Line(c[0].Message), Sent: inert.Line(cmp.Or(flaw, c[0].Member, c[0].Sent)), Extent: inert.Line(c[0].result.Operation)}
	if others := c.others(); len(others) > 0 {
		shown.Extent = words.Count(len(others)+1, "operation")
	}
	for i, s := range c[:listed] {
		f := page.Finding{
			Operation: inert.Line(s.result.Operation),
			Family:    inert.Line(family(s.result.Check)),
			Headline:  inert.Line(s.headline()),
			Facts:     htmlFacts(s.facts()),
			Curl:      inert.Shell(s.Curl),
		}
		if x := s.Exchange; x != nil && i < exchanges {
			f.Request = inert.Block(clip(x.requestText(), htmlExchangeBytes))
			f.Response = inert.Block(clip(x.responseText(), htmlExchangeBytes))
		}
		shown.Findings = append(shown.Findings, f)
	}
	return shown
}
