package paging

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/run/parallel"
)

// abreast is how many pages of one list are asked for at a time.
const abreast = 4

// readingAhead returns a fetch for one walk. Asked for the second page, it sends for all that the first one's total promises.
func (l *List) readingAhead(maxPages int, fetch func(Turn) *client.Exchange) func(Turn) *client.Exchange {
	var first *client.Exchange
	var ahead []Page
	asked := 0
	return func(t Turn) *client.Exchange {
		if asked++; asked == 1 {
			first = fetch(t)
			return first
		}
		if asked == 2 && first != nil {
			ahead = l.readAhead(first, t, maxPages-1, fetch)
		}
		if i := slices.IndexFunc(ahead, func(p Page) bool { return p.Turn.same(t) }); i >= 0 {
			return ahead[i].Exchange
		}
		return fetch(t)
	}
}

// readAhead reads the second page and those after it side by side. That order could miss a row of a list that
// changes meanwhile, so nothing is returned from beyond a page that failed or has another total.
func (l *List) readAhead(first *client.Exchange, second Turn, most int, fetch func(Turn) *client.Exchange) []Page {
	rows, _ := l.Rows(first)
	total, counted := l.Total(first)
	if !counted || total.Vague || len(rows) == 0 {
		return nil
	}
	var pages []Page
	for i := range min(most, (total.Rows-1)/len(rows)) {
		turn, ok := l.later(second, i, len(rows))
		if !ok {
			return nil
		}
		pages = append(pages, Page{Turn: turn})
	}
	parallel.Each(len(pages), abreast, func(i int) { pages[i].Exchange = fetch(pages[i].Turn) })
	steady := func(p Page) bool {
		if p.Exchange == nil {
			return false
		}
		now, _ := l.Total(p.Exchange)
		return now == total
	}
	for i := 1; i < len(pages); i++ {
		if !steady(pages[i-1]) || !steady(pages[i]) {
			return pages[:i]
		}
	}
	return pages
}

// later returns the turn that comes some pages after another, where that goes by number.
func (l *List) later(t Turn, pages, rowsEach int) (Turn, bool) {
	counter, step := cmp.Or(l.Page, l.Offset), pages
	if counter == nil {
		return t, false
	}
	if counter == l.Offset {
		step *= rowsEach
	}
	if at, ok := Whole(t.At); ok && t.Knob == counter {
		t.At = counter.Number(at + step)
		return t, true
	}
	at, ok := Whole(t.Link.Get(counter.queryKey()))
	if ok {
		t.Link = maps.Clone(t.Link)
		t.Link.Set(counter.queryKey(), strconv.Itoa(at+step))
	}
	return t, ok
}
