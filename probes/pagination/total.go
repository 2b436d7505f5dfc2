package pagination

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/words"
)

var total = check.Check{
	ID:     "pagination/total",
	Source: bySpec,
	Doc: "The total is the same on every page, and is the number of rows that the list has, also under a filter.\n\n" +
		"A `count` that equals the rows of its page, or the size asked for, is not taken for a total. " +
		"Nor is one that the spec or the answer calls an estimate. A `totalSize` may be one without saying so, and only draws a warning.",
	Requires: check.Needs{walked},
	Applies:  turnsPages,
	Compares: true,
	Run:      checkTotal,
}

// estimated is where totals commonly stop being exact.
const estimated = 10_000

func checkTotal(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	l := c.Op.List
	claimed, counted := l.Total(whole.Exchange)
	if !counted || claimed.Vague && !countsAll(c) {
		c.Omit("the answer has no exact total", "`paging: {total: PATH}` for the operation in apiconform.yaml, if it has one")
		return
	}
	t := walked.Result(c)
	if len(t.pages) == 0 {
		usable(c, t.last)
		return
	}
	if !agrees(c, claimed.Rows, t) {
		return
	}
	judgeFilteredTotal(c, claimed.Rows, whole)
	judgeSecondTotal(c, whole, t)
	_, flawed := flaw(l, t, whole)
	switch read := t.read(); {
	case len(whole.rows) > claimed.Rows:
		reportIfSteady(c, miscount(c, whole, "at least "+words.Count(len(whole.rows), "row")))
	case t.overfull():
		omitFollowing(c, "pagination/size")
	// Rows without an id that come twice may be twins, or the fault of the walk.
	case flawed, read > claimed.Rows && t.distinct() <= claimed.Rows:
		omitFollowing(c, "pagination/walk")
	case read > claimed.Rows, read < claimed.Rows && t.ending == paging.Ended:
		reportIfSteady(c, miscount(c, whole, words.Count(read, "row")), t.pages...)
	case t.ending == paging.Ended, counter(c) == nil, claimed.Rows >= estimated, read == claimed.Rows && read < whole.asked.turn.Size:
		c.Pass()
	default:
		judgeEnd(c, claimed.Rows, t)
	}
}

// judgeSecondTotal holds a total in the body to one in a header. That is only a warning, since it may be a sum of something else.
func judgeSecondTotal(c *check.Case, whole page, t pageWalk) {
	pages := slices.Clone(t.pages)
	for _, n := range filterValues(c, whole) {
		pages = append(pages, n.ask(c, whole))
	}
	for _, p := range pages {
		if inBody, inHeader, ok := c.Op.List.BothTotals(p.Exchange); ok && len(p.rows) > 0 && inBody != inHeader {
			c.Report(check.Finding{
				Cause: "two totals", Message: fmt.Sprintf("gave a total of %d in the body, and of %d in a header", inBody, inHeader),
				Expected: "one total", Probe: p.Probe, Warn: true,
			})
			return
		}
	}
}

// judgeFilteredTotal looks for a total that is counted before the filters, in an answer that has no other.
func judgeFilteredTotal(c *check.Case, all int, whole page) {
	for _, n := range filterValues(c, whole) {
		p := n.ask(c, whole)
		claimed, counted := c.Op.List.Total(p.Exchange)
		narrowed := len(p.rows) > 0 && len(p.rows) < min(len(whole.rows), all) && n.mismatch(p) == nil
		if narrowed && counted && !claimed.Vague && claimed.Rows == all && !countOfMatches.Match(p.Body) {
			reportIfSteady(c, check.Finding{
				Cause: "ignores filters", Message: fmt.Sprintf("gave the whole list's total of %d for a filter that leaves %s", all, words.Count(len(p.rows), "row")),
				Expected: "a total that counts the matching rows", Probe: p.Probe, Warn: claimed.Loose,
			}, p)
			return
		}
	}
}

var countOfMatches = regexp.MustCompile(`(?i)"\w*(filtered|match|found)\w*":\s*\d`)

// countsAll reports a `count` that neither the page's rows nor its size explain.
func countsAll(c *check.Case) bool {
	small, whole := smallest(c), reference(c)
	claimed, ok := c.Op.List.Total(small.Exchange)
	return ok && small.listed && claimed.Rows > max(len(small.rows), small.asked.turn.Size) &&
		(c.Op.List.Size != nil || len(whole.rows) > 0 && len(walked.Result(c).pages) > 1)
}

// agrees compares the totals of the pages. Behind a cursor, a total may count the rows that are left.
func agrees(c *check.Case, rows int, t pageWalk) bool {
	left := rows
	for _, p := range t.pages {
		claimed, ok := c.Op.List.Total(p.Exchange)
		optional := claimed.Rows == 0 && left < rows
		if ok && len(p.rows) > 0 && claimed.Rows != rows && !optional && (counter(c) != nil || claimed.Rows != left) {
			reportIfSteady(c, check.Finding{
				Cause: "differs", Message: fmt.Sprintf("gave a total of %d for %s, and of %d for %s", claimed.Rows, p.Sent, rows, reference(c).Sent),
				Expected: "one total on every page", Probe: p.Probe, Warn: claimed.Loose,
			}, p)
			return false
		}
		left -= len(p.rows)
	}
	return true
}

// judgeEnd asks for the page on which, by the total, the list ends.
func judgeEnd(c *check.Case, rows int, t pageWalk) {
	l := c.Op.List
	start, known := origin(c)
	size := len(t.pages[0].rows)
	if !known || size == 0 || l.Size != nil && size != t.size {
		c.Pass()
		return
	}
	// On a page with room to spare, a total that is too low shows too.
	if l.Size != nil && rows%size == 0 && size > 2 && l.Size.Fit(size-1) == size-1 {
		size--
	}
	before := (rows - 1) / size * size
	at := start + before
	if l.Page != nil {
		at = start + before/size
	}
	if counter(c).Fit(at) != at {
		c.Pass()
		return
	}
	r := position(c, at, size)
	p := send(c, r)
	if p.MeantStatus() != http.StatusNotFound && !judgeable(c, p, "the last page") {
		return
	}
	if len(p.rows) == rows-before || l.Size != nil && exceeds(p) {
		c.Pass()
		return
	}
	f := miscount(c, p, fmt.Sprintf("%s on its last page, not %d", words.Count(len(p.rows), "row"), rows-before))
	reportIfSteady(c, f, p)
}

// promised is the total of the reference, which all others are held to.
func promised(c *check.Case) paging.Total {
	claimed, _ := c.Op.List.Total(reference(c).Exchange)
	return claimed
}

func miscount(c *check.Case, p page, has string) check.Finding {
	return check.Finding{
		Cause: "not the rows", Message: fmt.Sprintf("gave a total of %d for a list with %s", promised(c).Rows, has),
		Expected: "a total that counts the rows", Probe: p.Probe, Warn: promised(c).Loose,
	}
}
