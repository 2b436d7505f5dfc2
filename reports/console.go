package reports

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/words"
)

// What the console shows without Verbose.
const (
	// consoleLines is the length to stay near. Lists get shorter, and then blocks are left to the table of causes.
	consoleLines       = 100
	consoleRows        = 32
	consoleLeastBlocks = 2
	consoleCauses      = 5
	consoleItems       = 10
	consoleBriefItems  = 3
	consoleLeastItems  = 2
	consoleNames       = 3
	consoleOperations  = 6
	consoleTextBytes   = 600
	consoleRowBytes    = 200
)

type console struct {
	*overview
	w              io.Writer
	color, verbose bool
	// items is how many points of a list are shown.
	items int
}

func writeConsole(w *bufio.Writer, r *Report, o Options) {
	c := console{newOverview(r, o), w, o.Color, o.Verbose, consoleItems}
	opening := c.capture(console.opening)
	room := c.most(consoleLines) - lineCount(opening)
	blocks, closing := c.blockTexts(room), c.capture(console.ending)
	for c.items > consoleLeastItems && lineCount(blocks...)+lineCount(closing) > room {
		c.items--
		closing = c.capture(console.ending)
	}
	for len(blocks) > c.leastBlocks() && lineCount(blocks...)+lineCount(closing) > room {
		blocks = blocks[:len(blocks)-1]
	}
	c.printf("%s%s", opening, strings.Join(blocks, ""))
	c.pointers(len(blocks))
	c.printf("%s", closing)
}

// capture returns what a part prints.
func (c console) capture(part func(console)) string {
	var text strings.Builder
	c.w = &text
	part(c)
	return text.String()
}

func lineCount(texts ...string) (n int) {
	for _, text := range texts {
		n += strings.Count(text, "\n")
	}
	return n
}

func (c console) opening() {
	c.section(c.leftoverSection())
	for _, t := range c.causeTables(c.most(consoleRows)) {
		c.table(t)
	}
}

func (c console) ending() {
	for _, s := range c.remarks() {
		c.section(s)
	}
	c.known()
	if c.live() {
		c.printf("%s\n\n", c.paint("", c.reach()))
	}
	for _, s := range c.untested() {
		c.section(s)
	}
	if c.verbose {
		c.section(c.statusSection())
	}
	c.closing()
}

func (c console) table(t causeTable) {
	impactWidth, checkWidth := 0, 0
	for _, row := range t.rows {
		impactWidth, checkWidth = max(impactWidth, len(row.impact)), max(checkWidth, len(c.text(row.checks)))
	}
	c.printf("%s\n", c.paint("", t.title))
	for _, row := range t.rows {
		c.printf("  %-*s  %s  %-*s  %s\n", impactWidth, row.impact, c.paint(Outcome(row.level), row.level),
			checkWidth, c.text(row.checks), inert.Line(clip(row.text, c.most(consoleRowBytes))))
	}
	c.printf("\n")
}

// listed are the blocks that are shown in full, where there is room.
func (c console) listed() []*block {
	return slices.DeleteFunc(slices.Clone(c.blocks), func(b *block) bool { return b.outcome == Known && !b.added && !c.verbose })
}

// leastBlocks are shown in full even without room. For what has just been accepted, the table is enough.
func (c console) leastBlocks() (n int) {
	for _, b := range c.blocks[:min(len(c.blocks), consoleLeastBlocks)] {
		if b.outcome != Known {
			n++
		}
	}
	return n
}

// blockTexts renders blocks until they take more lines than there is room for.
func (c console) blockTexts(room int) (texts []string) {
	for _, b := range c.listed() {
		if room < 0 && len(texts) >= c.leastBlocks() {
			break
		}
		texts = append(texts, c.capture(func(c console) { c.block(b) }))
		room -= lineCount(texts[len(texts)-1])
	}
	return texts
}

// pointers say where to read on after so many blocks.
func (c console) pointers(shown int) {
	listed := c.listed()
	if hidden := len(listed) - shown; hidden > 0 && shown == 0 {
		c.printf("For the requests behind them: --verbose, or --html FILE\n")
	} else if hidden > 0 {
		c.printf("For the requests behind %s: --verbose, or --html FILE\n", words.Count(hidden, "more cause"))
	}
	if len(listed) > 0 {
		c.printf("To learn what a check asks and why: apiconform explain %s\n\n", c.text(listed[0].checks.names[0]))
	}
}

func (c console) block(b *block) {
	c.printf("%s %s  %s\n", c.paint(b.outcome, strings.ToUpper(string(b.outcome))),
		c.paint("", c.text(b.checkList())), aside(b.extent(), c.since.mark(b)))
	causes := b.causes
	if c.verbose {
		causes = nil
		for _, shared := range b.causes {
			causes = append(causes, shared.byInput()...)
		}
	}
	c.cause(causes[0])
	further := causes[1:]
	shown := min(len(further), c.most(consoleCauses))
	for _, cause := range further[:shown] {
		if c.verbose {
			c.cause(cause)
		} else {
			c.printf("  - %s\n", c.text(cause.line()))
		}
	}
	c.more(len(further) - shown)
	c.printf("\n")
}

func (c console) cause(cause cause) {
	first := cause[0]
	c.printf("  %s\n", aside(c.text(first.headline()), c.text(first.result.Source)))
	c.facts(first.facts())
	if first.Curl != "" {
		c.printf("    %s\n", inert.Shell(first.Curl))
	}
	if others := cause.others(); len(others) > 0 {
		c.printf("  also %s\n", inert.Line(firstFew(others, c.most(consoleOperations))))
	}
}

func (c console) facts(facts []fact) {
	for _, f := range facts {
		c.printf("    %-9s %s\n", f.label, c.text(f.value))
	}
}

func (c console) section(s section) {
	if len(s.items) == 0 {
		return
	}
	shown := min(len(s.items), c.most(c.items))
	if s.brief {
		shown = min(shown, c.most(consoleBriefItems))
	}
	c.printf("%s\n", c.paint(s.tone, s.title))
	for _, it := range s.items[:shown] {
		if s.brief && !c.verbose {
			it.checks, it.operations = nil, nil
		}
		c.printf("  - %s\n", c.text(it.text))
		c.facts(it.facts(c.most(consoleNames)))
	}
	c.more(len(s.items) - shown)
	c.printf("\n")
}

func (c console) known() {
	n := 0
	for _, b := range c.blocks {
		if b.outcome == Known && !b.added {
			n += b.findings
		}
	}
	if n > 0 && !c.verbose {
		c.printf("Known from the baseline: %s (--verbose shows them)\n\n", words.Count(n, "finding"))
	}
}

func (c console) closing() {
	if c.since != nil {
		c.printf("%s\n", c.since.line())
	}
	if len(c.Results) > 0 {
		c.printf("%s: %s\n", words.Count(len(c.Results), "case"), c.totals.breakdown())
	}
	if c.live() {
		c.printf("%s\n", c.effort())
	}
	word := c.paint(c.verdict.outcome(), strings.ToUpper(c.word()))
	c.printf("%s: %s (exit %d)\n", word, inert.Line(c.verdict.Reason), c.verdict.ExitCode)
}

func (c console) more(hidden int) {
	if hidden > 0 {
		c.printf("  and %d more (--verbose shows them)\n", hidden)
	}
}

// most lifts a limit under Verbose.
func (c console) most(limit int) int {
	if c.verbose {
		return math.MaxInt
	}
	return limit
}

// text prepares a string from the report for the terminal.
func (c console) text(s string) string { return inert.Line(clip(s, c.most(consoleTextBytes))) }

// paint sets text in bold, and in the colour of tone if that has one.
func (c console) paint(tone Outcome, text string) string {
	if !c.color {
		return text
	}
	colors := map[Outcome]string{Pass: ";32", Fail: ";31", Warn: ";33", Error: ";35", Known: ";36"}
	return "\x1b[1" + colors[tone] + "m" + text + "\x1b[0m"
}

func (c console) printf(format string, args ...any) { fmt.Fprintf(c.w, format, args...) }
