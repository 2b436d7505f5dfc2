// Package validity finds where a document breaks the rules of its version of OpenAPI.
//
// kin-openapi is the judge, but it never gets the whole document: its loader would fetch references by itself, and
// its validator stops at the first mistake in a schema. This package walks the tree that our own reader made, and
// hands over one object at a time, with valid stand-ins for the objects inside it. So every problem has its line, and
// none hides another.
package validity

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// Version is the set of rules that a document is held to.
type Version int

// The versions whose rules are known.
const (
	Swagger2 Version = iota
	OpenAPI30
	OpenAPI31
)

// ErrBrokenRef is the cause when a reference is known to lead nowhere. One that fails for another cause,
// such as a URL that may not be fetched, may be right.
var ErrBrokenRef = errors.New("leads nowhere")

// Document is a parsed spec.
type Document struct {
	Root    *source.Node
	Version Version
	// Resolve returns the node that the value of a $ref names.
	Resolve func(ref *source.Node) (*source.Node, error)
}

// Problem is one way in which a document is invalid.
type Problem struct {
	// At is the node whose line to show.
	At *source.Node
	// Operation is the one in which the problem is written, or zero.
	Operation Operation
	// Place leads to the faulty object from that operation, or else from the root: "components.schemas.Book".
	Place   string
	Message string
	// Detail adds what may change while the problem stays the same.
	Detail string
}

// Operation names an operation by its keys in the document, such as "/books" and "get".
type Operation struct{ Path, Method string }

// Result is what Check found.
type Result struct {
	Problems []Problem
	// Unchecked says which parts could not be judged, and why. Of very many, it has the first.
	Unchecked []string
}

// Check returns each problem once, where it is written. It stops early if ctx ends.
func Check(ctx context.Context, d Document) Result {
	w := &walker{Document: d, ctx: ctx, visited: map[source.Identity]bool{}, judge: newJudge(ctx, d.Version)}
	w.object(d.Root, w.grammar().document, place{})
	// An object that only references lead to comes last, so that the others are named by the place where they stand.
	for i := 0; i < len(w.referenced); i++ {
		w.object(w.referenced[i].node, w.referenced[i].kind, w.referenced[i].place)
	}
	w.relations()
	return w.Result
}

type walker struct {
	Document
	Result
	ctx        context.Context
	judge      *judge
	visited    map[source.Identity]bool
	referenced []reference
}

type reference struct {
	node  *source.Node
	kind  *kind
	place place
}

func (w *walker) grammar() *grammar { return grammars()[w.Version] }

// place is where an object stands.
type place struct {
	operation Operation
	path      string
}

func (p place) in(name string) place {
	if p.path != "" {
		name = p.path + "." + name
	}
	return place{p.operation, name}
}

func (w *walker) report(at *source.Node, p place, format string, values ...any) {
	w.Problems = append(w.Problems, Problem{At: at, Operation: p.operation, Place: p.path, Message: fmt.Sprintf(format, values...)})
}

func (w *walker) skip(reason string) {
	const most = 20
	if len(w.Unchecked) < most && !slices.Contains(w.Unchecked, reason) {
		w.Unchecked = append(w.Unchecked, reason)
	}
}

func isExtension(key string) bool { return strings.HasPrefix(key, "x-") }

func refOf(n *source.Node) *source.Node {
	if ref := n.Get("$ref"); ref.Is(source.String) {
		return ref
	}
	return nil
}

// mostHops bounds a chain of references, which may be a circle.
const mostHops = 64

// follow returns the end of a node's references, or nil where there is none. It reports nothing.
func (w *walker) follow(n *source.Node) *source.Node {
	for range mostHops {
		ref := refOf(n)
		if ref == nil {
			return n
		}
		n, _ = w.Resolve(ref)
	}
	return nil
}

// resolve follows one reference, and says why where it cannot.
func (w *walker) resolve(ref *source.Node, p place) *source.Node {
	target, err := w.Resolve(ref)
	switch {
	case errors.Is(err, ErrBrokenRef):
		w.report(ref, p, "the $ref %q leads nowhere", ref.Text)
	case err != nil:
		w.skip(fmt.Sprintf("the $ref %q cannot be followed: %v", ref.Text, err))
	case w.circles(ref, target):
		w.report(ref, p, "the $ref %q leads back to itself", ref.Text)
	}
	return target
}

func (w *walker) circles(ref, target *source.Node) bool {
	for hops := 0; refOf(target) != nil && hops < mostHops; hops++ {
		if refOf(target) == ref {
			return true
		}
		target, _ = w.Resolve(refOf(target))
	}
	return false
}

// object judges a node as an object of some kind, and then the objects inside it.
func (w *walker) object(n *source.Node, k *kind, p place) {
	if n == nil || w.visited[n.Identity()] || w.ctx.Err() != nil {
		return
	}
	w.visited[n.Identity()] = true
	g := w.grammar()
	jsonSchema := k == g.schema && w.Version == OpenAPI31
	switch {
	case jsonSchema && n.Is(source.Bool):
		return
	case !n.Is(source.Object):
		w.report(n, p, "%s should be an object, not %s", k.noun, describe(n))
		return
	case jsonSchema && !w.knowsDialect(n):
		return
	}
	if ref := refOf(n); ref != nil {
		target := w.resolve(ref, p)
		// Authors move these to other files, and they still belong to their operations.
		if k == g.paths || k == g.pathItem || k == g.operation {
			w.object(target, k, p)
		} else {
			w.referenced = append(w.referenced, reference{target, k, place{path: ref.Text}})
		}
		// Elsewhere, OpenAPI ignores what stands beside a $ref.
		if !jsonSchema && k != g.pathItem {
			return
		}
	}
	complaints, err := w.judge.object(n, k)
	if err != nil {
		w.skip(fmt.Sprintf("kin-openapi could not judge %s: %v", k.noun, err))
	}
	for _, c := range complaints {
		at := n
		if member := n.Get(c.field); member != nil {
			at = member
		}
		w.report(at, p, "%s", c.message)
	}
	for member := range n.Members {
		if f, nested := k.field(member.Key); nested {
			w.member(member, f, p)
		}
	}
}

// member walks the objects that one member of an object holds.
func (w *walker) member(n *source.Node, f field, outer place) {
	p := outer.in(n.Key)
	if path, inPaths := strings.CutPrefix(outer.path, "paths."); inPaths && f.kind == w.grammar().operation {
		p = place{operation: Operation{path, n.Key}}
	}
	switch {
	case n.Absent() && f.optional, f.orBool && n.Is(source.Bool):
	case f.shape == single && (!f.orList || !n.Is(source.Array)):
		w.object(n, f.kind, p)
	case refOf(n) != nil:
		// OpenAPI has no reference to a whole list or map, but tools follow one.
		w.resolve(refOf(n), p)
		w.entries(w.follow(n), f, p)
	default:
		w.entries(n, f, p)
	}
}

func (w *walker) entries(n *source.Node, f field, p place) {
	switch {
	case n == nil:
	case f.shape == named && !n.Is(source.Object):
		w.report(n, p, "this should be an object, not %s", describe(n))
	case f.shape == named:
		for member := range n.Members {
			w.object(member, f.kind, p.in(member.Key))
		}
	case !n.Is(source.Array):
		w.report(n, p, "this should be a list, not %s", describe(n))
	default:
		for i := range n.Children {
			// A name stays the same when items are added, which keeps a baseline true.
			name := n.Children[i].Get("name").String()
			if name == "" {
				name = strconv.Itoa(i)
			}
			w.object(&n.Children[i], f.kind, p.in(name))
		}
	}
}

// knowsDialect reports whether a schema of OpenAPI 3.1 is written in the usual draft of JSON Schema.
func (w *walker) knowsDialect(schema *source.Node) bool {
	dialect := schema.Get("$schema").String()
	if dialect == "" {
		dialect = w.Root.Get("jsonSchemaDialect").String()
	}
	if dialect == "" || strings.Contains(dialect, "/draft/2020-12/") || strings.Contains(dialect, "/oas/3.1/dialect/") {
		return true
	}
	w.skip(fmt.Sprintf("schemas in the dialect %s have rules of their own", dialect))
	return false
}

// describe names a value in a message.
func describe(n *source.Node) string {
	switch {
	case n.Absent():
		return "null"
	case n.Is(source.Array):
		return "a list"
	case n.Is(source.Object):
		return "an object"
	case n.Is(source.String):
		return fmt.Sprintf("the string %.40q", n.Text)
	case n.Is(source.Number):
		return fmt.Sprintf("the number %.40s", n.Text)
	}
	return n.Text
}
