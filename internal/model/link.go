package model

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file is about records that are named by their URL.

// LinkForm is how a reference is written.
type LinkForm int

// The forms.
const (
	ByKey LinkForm = iota
	ByPath
	ByURL
)

var linkFormats = map[string]LinkForm{"iri-reference": ByPath, "uri-reference": ByPath, "iri": ByURL, "uri": ByURL, "url": ByURL}

// byLink finds the resource of an input that takes a record's URL: by an example that is one, or by a format
// and a name, as in author, author.href or a relative authorUrl. An absolute imageUrl may be anywhere on the web.
func (g *Graph) byLink(op *Operation, names []string, s *schema.Schema) (Reference, bool) {
	flat := s.Flat()
	for _, example := range flat.Examples {
		if text, _ := example.(string); isLink(text) {
			if ref, ok := g.recordAt(text); ok && (ref.Resource.Create != nil || ref.Resource.List != nil) && ref.Resource != op.Acts() {
				return Reference{Resource: ref.Resource, Link: formOf(text)}, true
			}
		}
	}
	form := linkFormats[flat.Format]
	if form == ByKey {
		return Reference{}, false
	}
	parts := words.Split(names[len(names)-1])
	if len(parts) > 0 && vocabulary.Records.Address[parts[len(parts)-1]] {
		switch {
		case len(parts) == 1 && len(names) > 1 && (form == ByPath || parts[0] != "url"):
			parts = words.Split(names[len(names)-2])
		case form == ByPath:
			parts = parts[:len(parts)-1]
		default:
			return Reference{}, false
		}
	}
	r := g.named(op, parts, form == ByPath || slices.Equal(parts, []string{"parent"}))
	if r == nil || r.Read != nil && r.Read.Key != nil || r == op.Acts() && parts[0] != "parent" {
		return Reference{}, false
	}
	return Reference{Resource: r, Link: form}, true
}

func isLink(text string) bool {
	return strings.HasPrefix(text, "/") || strings.HasPrefix(text, "http://") || strings.HasPrefix(text, "https://")
}

func formOf(link string) LinkForm {
	if strings.HasPrefix(link, "/") {
		return ByPath
	}
	return ByURL
}

// recordAt returns the record that a URL names. A template without a literal, such as /{owner}/{repo}, would fit any URL.
func (g *Graph) recordAt(link string) (Ref, bool) {
	for _, m := range g.Follow(&url.URL{Path: "/"}, link) {
		if m.Route.IsItem() && strings.Trim(shapeOf(m.Ref.Resource.Template), "/{}") != "" {
			return m.Ref, true
		}
	}
	return Ref{}, false
}

// Linked is a URL in some data, and the record that it names.
type Linked struct {
	URL string
	Ref Ref
}

// LinksIn lists the records whose URLs some data holds, the outermost first.
func (g *Graph) LinksIn(data any) []Linked {
	const mostValues = 500
	var found []Linked
	queue := []any{data}
	for i := 0; i < min(len(queue), mostValues); i++ {
		switch v := queue[i].(type) {
		case []any:
			queue = append(queue, v...)
		case map[string]any:
			for _, name := range schema.Names(v) {
				queue = append(queue, v[name])
			}
		case string:
			if !isLink(v) {
				continue
			}
			if ref, ok := g.recordAt(v); ok {
				found = append(found, Linked{v, ref})
			}
		}
	}
	return found
}

// PathOf is the whole path of a record, with the last slash that its read has.
func (g *Graph) PathOf(ref Ref) string {
	op := cmp.Or(ref.Resource.Read, ref.Resource.Owner())
	if strings.HasSuffix(op.Path, "/") {
		return op.Prefix + ref.String() + "/"
	}
	return op.Prefix + ref.String()
}
