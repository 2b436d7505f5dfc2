package pagination

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// request is one way to ask for the list.
type request struct {
	turn   paging.Turn
	values []value
	// outside is set for a value that the service may refuse.
	outside bool
}

// value is what one input is set to.
type value struct {
	input *paging.Input
	to    any
}

// set wraps a value in an array where the input is one.
func set(k *paging.Input, to any) value {
	if k.Schema.Kind() == schema.Array {
		to = []any{to}
	}
	return value{k, to}
}

func (r request) with(values ...value) request {
	r.values = slices.Concat(r.values, values)
	return r
}

func (r request) describe(l *paging.List) string {
	var parts []string
	add := func(k *paging.Input, to any) { parts = append(parts, k.String()+"="+wire.Text(to)) }
	switch {
	case r.turn.Link != nil:
		parts = append(parts, "the link to the next page")
	case r.turn.Knob != nil && r.turn.Knob == l.Cursor:
		parts = append(parts, "the next "+l.Cursor.String())
	case r.turn.Knob != nil:
		add(r.turn.Knob, r.turn.At)
	}
	if r.turn.Size > 0 && l.Size != nil {
		add(l.Size, l.Size.Number(r.turn.Size))
	}
	for _, v := range r.values {
		add(v.input, v.to)
	}
	return cmp.Or(strings.Join(parts, ", "), "no paging parameters")
}

// page is a request for the list, and its answer.
type page struct {
	*check.Probe
	asked request
	rows  []any
	keys  []string
	// listed is set for a success that has rows, or an empty list.
	listed bool
}

func send(c *check.Case, r request) page { return sendWithout(c, r, padding.Result(c)) }

// padding lists optional properties to leave out of every request. The control has them only
// so that its body is not empty. They are listed if they filter out rows and the service does not need them.
var padding = &check.Shared[[]*paging.Input]{
	Name: "padding",
	Run: func(c *check.Case) []*paging.Input {
		control := c.ControlProbe()
		optional := slices.DeleteFunc(selectors(c), func(k *paging.Input) bool { return k.Param != nil || k.Required || k.Value(control.Input) == nil })
		if rows, _ := c.Op.List.Rows(control.Exchange); len(optional) == 0 || len(rows) >= check.EnoughRows || c.Op.Config.Body != nil {
			return nil
		}
		if p := sendWithout(c, request{outside: true}, optional); len(p.rows) == 0 {
			return nil
		}
		return optional
	},
}

func sendWithout(c *check.Case, r request, dropped []*paging.Input) page {
	l := c.Op.List
	a := check.Attempt{
		Sent: r.describe(l),
		Input: func(in *wire.Input) {
			for _, k := range dropped {
				k.Set(in, nil)
			}
			l.Apply(r.turn, in)
			for _, v := range r.values {
				v.input.Set(in, v.to)
			}
		},
		Request: func(req *client.Request) { req.Query = strings.Trim(req.Query+"&"+l.Undeclared(r.turn), "&") },
	}
	if r.outside {
		a.Intent = check.Invalid
	}
	return read(l, c.Send(a), r)
}

func read(l *paging.List, answer *check.Probe, asked request) page {
	p := page{Probe: answer, asked: asked}
	if p.Succeeded() && p.Whole() {
		p.rows, p.listed = l.Rows(p.Exchange)
		p.keys = l.Keys(p.rows)
	}
	return p
}

// enumPages are the answers to the requests by which the contract family tries
// every enum value. They cost nothing more, and show which value is worth a request of its own.
func enumPages(c *check.Case) (pages []page) {
	for _, pack := range variation.Packs.Result(c) {
		if pack[0].Kind == generate.EnumValue {
			pages = append(pages, read(c.Op.List, variation.Valid.Result(c, pack), request{}))
		}
	}
	return pages
}

// has reports whether a page was asked for with all of these values.
func (p page) has(values ...value) bool {
	return !slices.ContainsFunc(values, func(v value) bool { return !schema.Equal(v.input.Value(p.Input), v.to) })
}

// sendOnce sends a request once a round for all checks. It is not for cursors and links, which describe cannot tell apart.
func sendOnce(c *check.Case, r request) page {
	return sharedPages.Result(c, listRequest{c.Op.List, r})
}

type listRequest struct {
	list *paging.List
	request
}

var sharedPages = &check.SharedBy[listRequest, page]{
	Name: "page", Done: check.OncePerRound,
	Key:      func(r listRequest) string { return r.describe(r.list) },
	Requires: check.Needs{padding},
	Run:      func(c *check.Case, r listRequest) page { return send(c, r.request) },
}

// first asks for the first page: by its number where the spec gives that, so that a wrong default spoils no other check.
func first(c *check.Case, size int) request {
	r := request{turn: paging.Turn{Size: size}}
	if k := counter(c); k != nil {
		if at, sure := c.Op.List.First(k); sure {
			r.turn.Knob, r.turn.At = k, k.Number(at)
		}
	}
	return r
}

// largest is the first page at the large size, whether or not it succeeded.
func largest(c *check.Case) page { return sendOnce(c, first(c, c.Op.List.LargeSize())) }

// smallest is the first page at the lowest size, whether or not it succeeded.
func smallest(c *check.Case) page {
	if k := c.Op.List.Size; k != nil {
		return sendOnce(c, first(c, max(k.Fit(1), 1)))
	}
	return largest(c)
}

// reference is the longest first page that can be had, with which other answers are compared.
func reference(c *check.Case) page {
	if p := largest(c); p.listed {
		return p
	}
	return sendOnce(c, request{})
}

// begin returns the reference, or notes why the list cannot be read.
func begin(c *check.Case) (page, bool) {
	if _, ok := c.Control(); !ok {
		return page{}, false
	}
	p := reference(c)
	return p, usable(c, p)
}

// usable reports whether a page has rows to judge, and otherwise notes why not. A crash is no finding here.
func usable(c *check.Case, p page) bool {
	switch {
	case p.listed:
		return true
	case !c.Delivered(p.Probe):
	case !p.Succeeded():
		c.Inconclusive(p.Probe)
	case !p.Whole():
		c.Omit("the service "+p.Describe(), "a body that can be read whole, within --max-response-size")
	default:
		c.Omit("no rows were found in the answer", "`paging: {items: PATH}` for the operation in apiconform.yaml")
	}
	return false
}

// judgeable is usable for a check's own probe, whose crash is its finding.
func judgeable(c *check.Case, p page, cause string) bool {
	return c.Answered(p.Probe, cause) && usable(c, p)
}

// refused reports a 4xx, or an error code in the body, that can be about the paging inputs.
func (p page) refused() bool {
	switch p.MeantStatus() {
	case http.StatusUnauthorized, http.StatusPaymentRequired, http.StatusForbidden, http.StatusTooManyRequests:
		return false
	}
	return p.Failure == client.Answered && p.Outcome().IsRefusal()
}

// excerpt names the first rows of a page.
func (p page) excerpt() string {
	const most, longest = 5, 40
	if len(p.keys) == 0 {
		return "no rows"
	}
	var shown []string
	for _, key := range p.keys[:min(len(p.keys), most)] {
		shown = append(shown, fmt.Sprintf("%.*s", longest, key))
	}
	if len(p.keys) > most {
		shown = append(shown, "...")
	}
	return words.Count(len(p.keys), "row") + ": " + strings.Join(shown, ", ")
}
