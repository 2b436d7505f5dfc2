package paging

import (
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// Ending says why a walk stopped.
type Ending int

// The endings.
const (
	// Unfinished walks ran out of pages, or of ways to go on.
	Unfinished Ending = iota
	// Ended walks saw the last page.
	Ended
	// Counted walks have as many rows as the list's total.
	Counted
	// Failed walks asked for a page and got no list.
	Failed
	// Circled walks were pointed to a page that they had been to.
	Circled
	// Stuck walks asked for a further page and got the one before again.
	Stuck
)

// Page is one answer in a walk.
type Page struct {
	Turn     Turn
	Exchange *client.Exchange
	Rows     []any
	Keys     []string
}

// Trail is what a walk saw. The page at which it got stuck is not among the Pages.
type Trail struct {
	Pages  []Page
	Ending Ending
}

// Walk reads up to maxPages large pages, or default ones where a large one is
// refused. fetch sends the list's request as edit changes it, and returns nil
// where that failed. complete is set only when the end of the list was seen.
func (l *List) Walk(maxPages int, fetch func(edit func(*wire.Input)) *client.Exchange) (rows []any, complete bool) {
	send := func(t Turn) *client.Exchange { return fetch(func(in *wire.Input) { l.Apply(t, in) }) }
	trail := l.Follow(l.LargeSize(), maxPages, send)
	if len(trail.Pages) == 0 && l.Size != nil {
		trail = l.Follow(0, maxPages, send)
	}
	for _, page := range trail.Pages {
		rows = append(rows, page.Rows...)
	}
	return rows, (trail.Ending == Ended || trail.Ending == Counted) && !l.shrank(trail)
}

// shrank reports a deletion during a walk by numbers, which moves a row to a page that has been read.
func (l *List) shrank(trail Trail) bool {
	if l.Page == nil && l.Offset == nil {
		return false
	}
	most := 0
	for _, page := range trail.Pages {
		if total, ok := l.Total(page.Exchange); ok && !total.Vague && len(page.Rows) > 0 {
			if total.Rows < most {
				return true
			}
			most = total.Rows
		}
	}
	return false
}

// Follow reads up to maxPages pages of a size, from the first. fetch returns nil where a request failed.
func (l *List) Follow(size, maxPages int, fetch func(Turn) *client.Exchange) Trail {
	w := walker{List: l, size: size, fetch: fetch, seen: map[string]bool{}}
	turn := w.start()
	for len(w.pages) < maxPages {
		page, ok := w.get(turn)
		if w.misjudgedFirst(page, ok) {
			w.first = 1
			page, ok = w.get(w.counted())
		}
		w.doubtful = w.doubtful && len(w.pages) == 0
		switch {
		case !ok:
			return Trail{w.pages, Failed}
		case w.repeats(page):
			return Trail{w.pages, w.endOfRepeat(page)}
		}
		w.add(page)
		var ending Ending
		if turn, ending, ok = w.after(page); !ok {
			return Trail{w.pages, ending}
		}
	}
	return Trail{w.pages, Unfinished}
}
