package pagination

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/paging"
)

const (
	// parts is how many small pages make up the large one.
	parts = 3
	// cursorPages is how far a cursor is followed in search of its end.
	cursorPages = 6
)

// pageWalk is a list as it was read in small pages.
type pageWalk struct {
	pages  []page
	ending paging.Ending
	// last is the latest answer. Where the walk failed or got stuck, it is not among the pages.
	last page
	// size is 0 where none can be asked for.
	size int
}

// walked reads the list in small pages.
var walked = &check.Shared[pageWalk]{Name: "walk", Done: check.OncePerRound, Requires: check.Needs{sharedPages}, Run: walkList}

func walkList(c *check.Case) pageWalk {
	l := c.Op.List
	var t pageWalk
	if l.Size != nil {
		t.size = l.Size.Fit(max((len(reference(c).rows)+parts-1)/parts, 1))
	}
	most := parts
	if counter(c) == nil {
		most = cursorPages
	}
	answers := map[*client.Exchange]page{}
	followed := l.Follow(t.size, most, func(turn paging.Turn) *client.Exchange {
		if turn.Knob == nil && turn.Link == nil {
			t.last = sendOnce(c, first(c, turn.Size))
		} else {
			t.last = send(c, request{turn: turn})
		}
		if !t.last.listed {
			return nil
		}
		answers[t.last.Exchange] = t.last
		return t.last.Exchange
	})
	t.ending = followed.Ending
	for _, p := range followed.Pages {
		t.pages = append(t.pages, answers[p.Exchange])
	}
	return t
}

func (t pageWalk) read() (rows int) {
	for _, p := range t.pages {
		rows += len(p.rows)
	}
	return rows
}

// distinct counts the rows without their repeats.
func (t pageWalk) distinct() int {
	var keys []string
	for _, p := range t.pages {
		keys = append(keys, p.keys...)
	}
	slices.Sort(keys)
	return len(slices.Compact(keys))
}

// answers are the pages, and the answer at which the walk stopped.
func (t pageWalk) answers() []page {
	if t.ending == paging.Failed || t.ending == paging.Stuck {
		return append(slices.Clone(t.pages), t.last)
	}
	return t.pages
}

// overfull reports a page that is longer than was asked for.
func (t pageWalk) overfull() bool {
	return t.size > 0 && slices.ContainsFunc(t.pages, func(p page) bool { return len(p.rows) > t.size })
}

// origin is the value of the page number or the offset at the start of the
// list: as the way to the second page shows, where the spec leaves it open.
func origin(c *check.Case) (at int, known bool) {
	k := counter(c)
	at, known = c.Op.List.First(k)
	if known && (at == 1 || k == c.Op.List.Offset) {
		return at, true
	}
	t := walked.Result(c)
	if len(t.pages) < 2 || len(t.pages[1].rows) == 0 {
		return at, known
	}
	second, ok := paging.Whole(k.Value(t.pages[1].Input))
	if !ok {
		return at, known
	}
	if k == c.Op.List.Offset {
		return second - len(t.pages[0].rows), true
	}
	return second - 1, true
}

// position asks for a page by its number or offset.
func position(c *check.Case, at, size int) request {
	k := counter(c)
	return request{turn: paging.Turn{Size: size, Knob: k, At: k.Number(at)}}
}
