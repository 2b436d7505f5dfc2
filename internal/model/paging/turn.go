package paging

import (
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Turn asks for one page. The zero value asks for the default one.
type Turn struct {
	// Size is 0 for the default.
	Size int
	// At is the value of Knob, which is nil for the first page and for a link.
	Knob *Input
	At   any
	// Guessed is set where the service never said that the operation takes this: a row's id as At, or a link that may be meant for another.
	Guessed bool
	// Link is the query of a link. The link's host and path are never used.
	Link url.Values
}

// Apply makes a request ask for the page. Of a link, it takes the parameters that the spec declares.
func (l *List) Apply(t Turn, in *wire.Input) {
	if t.Size > 0 && l.Size != nil {
		l.Size.Set(in, l.Size.Number(t.Size))
	}
	if t.Knob != nil {
		t.Knob.Set(in, t.At)
	}
	if len(t.Link) == 0 {
		return
	}
	for _, k := range Inputs(l.op) {
		switch texts := t.Link[k.queryKey()]; {
		case len(texts) == 0:
		case k.Schema.Kind() == schema.Array && k.Param.Explode:
			values := make([]any, len(texts))
			for i, text := range texts {
				values[i] = text
			}
			k.Set(in, values)
		default:
			k.Set(in, texts[0])
		}
	}
}

// Undeclared returns the part of a turn's link that Apply cannot send, as a query string.
func (l *List) Undeclared(t Turn) string {
	if len(t.Link) == 0 {
		return ""
	}
	rest := maps.Clone(t.Link)
	for _, p := range l.op.Parameters {
		delete(rest, p.Name)
	}
	for _, k := range Inputs(l.op) {
		delete(rest, k.queryKey())
	}
	return rest.Encode()
}

// byLink returns the turn that sends a link's query to the list's own operation. It reports false where
// there is no link, or where that leads to another path with parameters that this operation does not have.
func (l *List) byLink(s sequel, x *client.Exchange) (Turn, bool) {
	if s.query == nil {
		return Turn{}, false
	}
	t := Turn{Link: withoutCredentials(s.query, x)}
	// Proxies change the start of a path, so only its end is compared.
	asked, _ := url.PathUnescape(path.Base(x.Request.Path))
	elsewhere, foreign := s.path != "" && path.Base(s.path) != asked, l.Undeclared(t) != ""
	t.Guessed = elsewhere || foreign && l.op.Method != http.MethodGet
	return t, !elsewhere || !foreign
}

// withoutCredentials drops an API key that a link repeats: the client adds it by itself.
func withoutCredentials(link url.Values, x *client.Exchange) url.Values {
	for _, credential := range x.Credentials {
		delete(link, credential.Name)
	}
	return link
}

// same reports whether two turns ask for one page.
func (t Turn) same(other Turn) bool {
	return t.Knob == other.Knob && schema.Equal(t.At, other.At) && maps.EqualFunc(t.Link, other.Link, slices.Equal)
}
