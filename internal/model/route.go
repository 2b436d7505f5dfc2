package model

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

var variable = regexp.MustCompile(`\{([^{}]*)\}`)

// Route is a path template with its operations. Templates that differ only in
// the names of variables, or in a trailing slash, are one route.
type Route struct {
	Operations []*Operation
	// Resource is the last one that the path names by id, or nil.
	Resource *Resource
	// Tail holds the literal segments after the last id; a custom verb is ":verb".
	Tail []string
	// Collection is set where the path stands for many records.
	Collection bool
	// Holds is the resource that it is a collection of, or nil.
	Holds *Resource
}

// Operation returns the route's operation for a method, or nil.
func (r *Route) Operation(method string) *Operation {
	if r == nil {
		return nil
	}
	for _, op := range r.Operations {
		if op.Method == method {
			return op
		}
	}
	return nil
}

// IsItem reports whether the path ends in an id.
func (r *Route) IsItem() bool { return r.Resource != nil && len(r.Tail) == 0 }

// Last is the final literal segment, or "" for an item.
func (r *Route) Last() string {
	if len(r.Tail) == 0 {
		return ""
	}
	return strings.TrimPrefix(r.Tail[len(r.Tail)-1], ":")
}

// Match is a route that fits a path.
type Match struct {
	Route *Route
	// Ref holds the path's variables, unescaped.
	Ref Ref
}

// node is one segment in the tree of templates.
type node struct {
	literals map[string]*node
	// variables has mixed segments such as {id}.json before the plain one.
	variables []*node
	shape     string
	pattern   *regexp.Regexp
	route     *Route
}

func segments(path string) []string { return appendSegments(nil, path) }

func appendSegments(found []string, path string) []string {
	path, _, _ = strings.Cut(path, "?")
	path, _, _ = strings.Cut(path, "#")
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" {
			found = append(found, segment)
		}
	}
	return found
}

func shapeOf(segment string) string {
	if !strings.Contains(segment, "{") {
		return segment
	}
	return variable.ReplaceAllString(segment, "{}")
}

// insert returns the route for a template, and whether it is new.
func (n *node) insert(template string) (*Route, bool) {
	for _, segment := range segments(template) {
		n = n.child(shapeOf(unescape(segment)))
	}
	if n.route != nil {
		return n.route, false
	}
	n.route = &Route{}
	return n.route, true
}

func (n *node) child(shape string) *node {
	if !strings.Contains(shape, "{}") {
		if n.literals == nil {
			n.literals = map[string]*node{}
		}
		if n.literals[shape] == nil {
			n.literals[shape] = &node{}
		}
		return n.literals[shape]
	}
	if i := slices.IndexFunc(n.variables, func(v *node) bool { return v.shape == shape }); i >= 0 {
		return n.variables[i]
	}
	child := &node{shape: shape}
	n.variables = append(n.variables, child)
	slices.SortStableFunc(n.variables, func(a, b *node) int { return len(b.shape) - len(a.shape) })
	if shape != "{}" {
		quoted := regexp.QuoteMeta(strings.ToValidUTF8(shape, "?"))
		child.pattern = regexp.MustCompile("(?s)^" + strings.ReplaceAll(quoted, `\{\}`, "(.+?)") + "$")
	}
	return child
}

func (n *node) match(rest, values []string, found []Match) []Match {
	if len(rest) == 0 {
		if n.route != nil {
			found = append(found, Match{n.route, Ref{n.route.Resource, slices.Clone(values)}})
		}
		return found
	}
	if next := n.literals[rest[0]]; next != nil {
		found = next.match(rest[1:], values, found)
	}
	for _, next := range n.variables {
		if next.pattern == nil {
			found = next.match(rest[1:], append(values, rest[0]), found)
		} else if groups := next.pattern.FindStringSubmatch(rest[0]); groups != nil {
			found = next.match(rest[1:], append(values, groups[1:]...), found)
		}
	}
	return found
}

func unescape(segment string) string {
	if plain, err := url.PathUnescape(segment); err == nil {
		return plain
	}
	return segment
}

// Match returns every route that fits an escaped path, the most literal first.
func (g *Graph) Match(path string) []Match {
	const usualDepth = 8
	parts := appendSegments(make([]string, 0, usualDepth), path)
	for i, part := range parts {
		parts[i] = unescape(part)
	}
	return g.root.match(parts, make([]string, 0, usualDepth), nil)
}

// Follow returns the records that a URL from a response may name. Only its
// path is read; a proxy may have changed the host or dropped the base path.
func (g *Graph) Follow(from *url.URL, location string) []Match {
	target, err := from.Parse(location)
	if location == "" || err != nil {
		return nil
	}
	if found := g.Match(target.EscapedPath()); len(found) > 0 {
		return found
	}
	return g.Match(g.Prefix + target.EscapedPath())
}

// pathParameters returns an operation's path parameters in the order of its template.
func pathParameters(op *spec.Operation) []*spec.Parameter {
	var out []*spec.Parameter
	for _, groups := range variable.FindAllStringSubmatch(strings.Join(segments(routed(op)), "/"), -1) {
		i := slices.IndexFunc(op.Parameters, func(p *spec.Parameter) bool { return p.In == spec.InPath && p.Name == groups[1] })
		if i < 0 {
			out = append(out, &spec.Parameter{Name: groups[1], In: spec.InPath, Required: true, Style: "simple"})
			continue
		}
		out = append(out, op.Parameters[i])
	}
	return out
}
