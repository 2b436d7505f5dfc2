package paging

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// walker is a walk under way.
type walker struct {
	*List
	size  int
	fetch func(Turn) *client.Exchange
	pages []Page
	// seen has the keys of the rows so far; read counts them with their repeats.
	seen          map[string]bool
	read, longest int
	// counter is the Page or Offset knob, and first its value at the start. While
	// that is doubtful it is 0, which at worst repeats rows, where 1 would skip some.
	counter  *Input
	first    int
	doubtful bool
	// led is set once an answer has pointed to its next page.
	led bool
}

func (w *walker) start() Turn {
	if w.counter = cmp.Or(w.Page, w.Offset); w.counter == nil {
		return Turn{Size: w.size}
	}
	first, sure := w.First(w.counter)
	if sure && first == 1 {
		w.first = 1
	}
	// A default of 0 may also stand for "not given" on a list that counts from 1.
	w.doubtful = !sure || first == 0 && w.counter == w.Page
	if w.counter.Required {
		return w.counted()
	}
	return Turn{Size: w.size}
}

// counted asks by number for what follows the pages so far.
func (w *walker) counted() Turn {
	at := w.first + len(w.pages)
	if w.counter == w.Offset {
		at = w.first + w.read
	}
	return Turn{Size: w.size, Knob: w.counter, At: w.counter.Number(at)}
}

func (w *walker) get(turn Turn) (page Page, ok bool) {
	page = Page{Turn: turn, Exchange: w.fetch(turn)}
	if page.Exchange != nil {
		page.Rows, ok = w.Rows(page.Exchange)
		page.Keys = w.Keys(page.Rows)
	}
	return page, ok
}

// misjudgedFirst reports an answer that shows a list to count from 1.
func (w *walker) misjudgedFirst(page Page, ok bool) bool {
	switch {
	case !w.doubtful || w.first == 1 || page.Turn.Knob != w.counter:
		return false
	case len(w.pages) == 0:
		return !ok || len(page.Rows) == 0
	case w.counter == w.Offset:
		return len(page.Keys) > 0 && w.seen[page.Keys[0]]
	}
	return len(page.Keys) > 0 && 2*w.known(page) >= len(page.Keys)
}

func (w *walker) known(page Page) (n int) {
	for _, key := range page.Keys {
		if w.seen[key] {
			n++
		}
	}
	return n
}

func (w *walker) repeats(page Page) bool {
	return len(w.pages) > 0 && len(page.Keys) > 0 && slices.Equal(page.Keys, w.pages[len(w.pages)-1].Keys)
}

// endOfRepeat tells a list that answers with its last page past the end from one that ignores the position.
func (w *walker) endOfRepeat(page Page) Ending {
	if w.counter != nil && page.Turn.Knob == w.counter && !w.promised(page) && (len(w.pages) > 1 || len(page.Rows) < w.size) {
		return Ended
	}
	return Stuck
}

func (w *walker) add(page Page) {
	w.pages, w.read, w.longest = append(w.pages, page), w.read+len(page.Rows), max(w.longest, len(page.Rows))
	for _, key := range page.Keys {
		w.seen[key] = true
	}
}

// promised reports whether an answer's total or its pointer says that there are more rows.
func (w *walker) promised(page Page) bool {
	total, ok := w.Total(page.Exchange)
	return ok && total.Rows > w.read && (!total.Vague || total.Rows != w.size) || w.sequel(page.Exchange, page.Turn).more
}

// after returns the turn that follows a page, or else why there is none.
func (w *walker) after(page Page) (next Turn, ending Ending, ok bool) {
	s := w.sequel(page.Exchange, page.Turn)
	next = Turn{Size: w.size}
	linked, followable := w.byLink(s, page.Exchange)
	switch {
	case page.Turn.Guessed && len(page.Rows) == 0 && len(w.pages) == 2 && w.longest >= w.size:
		// An `after` that wants a date may find nothing after an id.
		return next, Unfinished, false
	case s.last, len(page.Rows) == 0 && (w.counter != nil && w.Cursor == nil || !s.more):
		return next, Ended, false
	case followable:
		next.Link, next.Guessed = linked.Link, linked.Guessed
	case s.token != nil && w.Cursor != nil:
		next.Knob, next.At = w.Cursor, s.token
	case !s.more && (w.led || w.counter == nil && w.Cursor != nil && w.promisesNext()):
		return next, Ended, false
	default:
		return w.unled(page, s.more)
	}
	w.led = true
	if len(page.Rows) == 0 && page.Turn.same(next) {
		// A feed hands back the cursor at which to wait for more.
		return next, Ended, false
	}
	if slices.ContainsFunc(w.pages, func(p Page) bool { return p.Turn.same(next) }) {
		return next, Circled, false
	}
	return next, Unfinished, true
}

// unled goes on from a page that has no pointer.
func (w *walker) unled(page Page, more bool) (next Turn, ending Ending, ok bool) {
	total, counted := w.Total(page.Exchange)
	full := w.size > 0 && len(page.Rows) >= w.size
	switch {
	case !more && counted && !total.Vague && total.Rows == len(w.seen) && (!full || len(w.pages) > 1):
		return next, Counted, false
	case !w.promised(page) && w.short(page):
		return next, Ended, false
	case w.counter != nil:
		return w.counted(), Unfinished, true
	case w.Cursor == nil || !vocabulary.Paging.IDCursor.Has(w.Cursor.Leaf) || len(page.Rows) == 0:
		return next, Unfinished, false
	}
	id := w.ID(page.Rows[len(page.Rows)-1])
	if w.Cursor.Schema.Kind() == schema.String && id != nil {
		id = envelope.Text(id)
	}
	return Turn{Size: w.size, Knob: w.Cursor, At: id, Guessed: vocabulary.Paging.Cursor.Vague.Has(w.Cursor.Leaf)}, Unfinished, id != nil
}

// short reports a page that had room for more rows. Fewer than were asked for
// do not show that, since services cap sizes silently, unless there is no way to ask further.
func (w *walker) short(page Page) bool {
	if !w.Paged() {
		// An input that was not recognised may turn pages all the same.
		return !likeCap(len(page.Rows)) || !slices.ContainsFunc(Inputs(w.op), func(k *Input) bool { return vocabulary.Paging.AboutPaging.In(k.Name) })
	}
	room := w.longest
	if w.Size != nil {
		usual, _ := w.Size.Default()
		room = max(room, min(usual, cmp.Or(w.size, usual)))
	}
	if w.counter == nil && (w.Cursor == nil || !vocabulary.Paging.IDCursor.Has(w.Cursor.Leaf)) && !likeCap(len(page.Rows)) {
		room = max(room, w.size)
	}
	return len(page.Rows) < room
}

// likeCap reports a number of rows at which a service might cap its pages: 10, 25, 50.
func likeCap(rows int) bool { return rows >= 10 && rows%5 == 0 }
