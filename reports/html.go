package reports

import (
	"cmp"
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

// ration deals out a limited number of places among causes, so that a large
// cause cannot crowd out the others.
type ration struct{ left, perCause int }

func newRation(places int, blocks []*block) *ration {
	var sizes []int
	for _, b := range blocks {
		for _, c := range b.causes {
			sizes = append(sizes, len(c))
		}
	}
	slices.Sort(sizes)
	left := places
	for i, size := range sizes {
		if even := left / (len(sizes) - i); size > even {
			return &ration{places, max(even, 1)}
		}
		left -= size
	}
	return &ration{places, places}
}

func (r *ration) take(c cause) int {
	n := min(len(c), r.perCause, r.left)
	r.left -= n
	return n
}

func htmlBlocks(v *overview) (blocks []page.Block, unlisted int) {
	findings, exchanges := newRation(htmlFindings, v.blocks), newRation(htmlExchanges, v.blocks)
	for _, b := range v.blocks {
		shown := page.Block{
			Outcome: string(b.outcome),
			Check:   inert.Line(b.check),
			Family:  inert.Line(family(b.check)),
			Extent:  b.extent(),
			Mark:    v.since.mark(b),
			Source:  inert.Line(b.causes[0][0].result.Source),
			Doc:     inert.Line(v.doc(b.check)),
		}
		for _, c := range b.causes {
			listed := findings.take(c)
			unlisted += len(c) - listed
			if listed > 0 {
				shown.Causes = append(shown.Causes, htmlCause(c, listed, exchanges.take(c)))
			}
		}
		blocks = append(blocks, shown)
	}
	return blocks, unlisted
}

func htmlCause(c cause, listed, exchanges int) page.Cause {
	shown := page.Cause{Message: inert.Line(c[0].Message), Sent: inert.Line(c[0].Sent), Extent: inert.Line(c[0].result.Operation)}
	if others := c.others(); len(others) > 0 {
		shown.Extent = words.Count(len(others)+1, "operation")
	}
	for i, s := range c[:listed] {
		f := page.Finding{
			Operation: inert.Line(s.result.Operation),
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
