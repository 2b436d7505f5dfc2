package pagination

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var walk = check.Check{
	ID:     "pagination/walk",
	Source: bySpec,
	Doc: "Small pages, joined, have the rows of one large page: none twice and none missing. A cursor ends, and one that is made up gets a 4xx.\n\n" +
		"A link to the next page is never contacted: its query is sent to the operation itself, unless it is meant for another.",
	Requires:       check.Needs{walked},
	Applies:        turnsPages,
	Compares:       true,
	FeedsObservers: true,
	Run:            checkWalk,
}

func checkWalk(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	t := walked.Result(c)
	judgeWalk(c, t, whole)
	if k := c.Op.List.Cursor; k != nil && k.Schema.Kind() == schema.String {
		judgeBadCursor(c, k, t)
	}
}

func judgeWalk(c *check.Case, t pageWalk, whole page) {
	if len(t.pages) == 0 || t.last.asked.turn.Guessed && t.ending == paging.Failed {
		usable(c, t.last)
		return
	}
	if t.ending == paging.Failed && !t.last.refused() && !judgeable(c, t.last, "a further page") {
		return
	}
	f, flawed := flaw(c.Op.List, t, whole)
	switch {
	case flawed && t.overfull():
		omitFollowing(c, "pagination/size")
	case flawed && t.last.asked.turn.Guessed && t.last.asked.turn.Link != nil:
		c.Omit("the link to the next page seems to be meant for another operation", check.NothingToDo)
	case flawed && t.last.asked.turn.Guessed:
		c.Omit("the cursor does not seem to take a row's id", "`paging: {next: PATH}` for the operation in apiconform.yaml")
	case flawed:
		reportIfSteady(c, f, t.answers()...)
	case len(t.pages) < 2 && t.ending == paging.Unfinished:
		c.Omit("the answer shows no way to ask this operation for its next page", "`paging: {next: PATH}` for the operation in apiconform.yaml")
	case len(t.pages) < 2:
		omitShort(c)
	default:
		c.Pass()
	}
}

// flaw finds the first thing that is wrong with a walk.
func flaw(l *paging.List, t pageWalk, whole page) (check.Finding, bool) {
	turn := t.last.asked.turn
	pointed := turn.Link != nil || turn.Knob != nil && turn.Knob == l.Cursor
	remains := len(whole.rows) > t.read()
	switch {
	case t.ending == paging.Circled:
		return check.Finding{
			Cause: "endless", Message: "pointed to a page that it had given already, so that a client never finishes",
			Expected: "no next page after the last", Probe: t.last.Probe,
		}, true
	case t.ending == paging.Stuck && (pointed || remains):
		return check.Finding{
			Cause: "stuck", Message: "answered " + t.last.Sent + " with the page before it",
			Expected: "the rows that follow", Actual: t.last.excerpt(), Probe: t.last.Probe,
		}, true
	case t.ending == paging.Failed && t.last.refused() && remains:
		// Some services refuse any other parameter beside a cursor.
		return check.Finding{
			Cause: "refused", Message: fmt.Sprintf("refused %s with %s, though more rows follow", t.last.Sent, t.last.Answer()),
			Expected: "the rows that follow", Actual: t.last.Excerpt(), Probe: t.last.Probe, Warn: pointed,
		}, true
	}
	if f, ok := repeated(l, t, whole); ok {
		return f, true
	}
	return missed(l, t, whole)
}

// repeated finds a row on two pages. Rows that the large page has twice too, or that have no id, may be twins.
func repeated(l *paging.List, t pageWalk, whole page) (check.Finding, bool) {
	times := map[string]int{}
	for _, key := range whole.keys {
		if times[key]++; times[key] > 1 {
			return check.Finding{}, false
		}
	}
	seen := map[string]bool{}
	within := len(whole.rows)
	for _, p := range t.pages {
		for i, key := range p.keys {
			if within--; seen[key] && (l.ID(p.rows[i]) != nil || within >= 0) {
				return check.Finding{
					Cause: "repeated", Message: "answered " + p.Sent + " with a row that an earlier page had",
					Expected: "each row once", Actual: fmt.Sprintf("row %.80s twice", key), Probe: p.Probe,
				}, true
			}
		}
		for _, key := range p.keys {
			seen[key] = true
		}
	}
	return check.Finding{}, false
}

// missed finds a row that either way of reading the list should have had.
func missed(l *paging.List, t pageWalk, whole page) (check.Finding, bool) {
	var joined []string
	for _, p := range t.pages {
		joined = append(joined, p.keys...)
	}
	f := check.Finding{Cause: "missed", Expected: "the same rows at any size"}
	if len(whole.keys) == 0 && len(joined) > 0 && !l.LeadsOn(whole.Exchange, whole.asked.turn) {
		f.Message, f.Probe = "answered "+whole.Sent+" with no rows, though smaller pages have some", whole.Probe
		return f, true
	}
	had := func(key string) bool { return slices.Contains(joined, key) }
	from, to := 0, len(whole.keys)
	if len(joined) < len(whole.keys) && t.ending != paging.Ended {
		// A walk that stopped short answers only for the stretch that it covered.
		from = max(slices.IndexFunc(whole.keys, had), 0)
		for to > from && !had(whole.keys[to-1]) {
			to--
		}
	}
	i := slices.IndexFunc(whole.keys[from:to], func(key string) bool { return !had(key) })
	if i < 0 {
		return f, false
	}
	i += from
	due := t.pages[min(i/max(len(t.pages[0].rows), 1), len(t.pages)-1)]
	f.Message, f.Probe = "left out a row when read in small pages", due.Probe
	f.Actual = fmt.Sprintf("row %.80s is number %d for %s, and on none of %d small pages", whole.keys[i], i+1, whole.Sent, len(t.pages))
	return f, true
}
