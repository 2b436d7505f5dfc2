package spec

import (
	"bytes"
	"net/url"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// scopes indexes what JSON Schema adds to references in one file: $id, $anchor,
// and $defs inside a schema that is itself inside a document.
type scopes struct {
	// around maps the value of a $ref to the innermost scope around it.
	around    map[*source.Node]*scope
	resources map[string]*source.Node
	anchors   map[anchor]*source.Node
	// dynamic lists the schemas with a $dynamicAnchor in each resource, and resourceOf
	// gives the resource of each object. Both are nil in a file without that keyword.
	dynamic    map[*source.Node][]*source.Node
	resourceOf map[source.Identity]*source.Node
}

// scope is a schema that has an $id or $defs.
type scope struct {
	node  *source.Node
	outer *scope
	// resource is the nearest schema with an $id, and base is that id.
	resource *source.Node
	base     *url.URL
}

type anchor struct {
	resource *source.Node
	name     string
}

// indexScopes is nil for the many files that have no need of it.
func indexScopes(text []byte, root *source.Node) *scopes {
	for _, keyword := range []string{"$id", "$anchor", "$dynamicAnchor", "$defs"} {
		if bytes.Contains(text, []byte(keyword)) {
			s := &scopes{around: map[*source.Node]*scope{}, resources: map[string]*source.Node{}, anchors: map[anchor]*source.Node{}}
			if bytes.Contains(text, []byte("$dynamicAnchor")) {
				s.dynamic, s.resourceOf = map[*source.Node][]*source.Node{}, map[source.Identity]*source.Node{}
			}
			s.visit(root, &scope{node: root, resource: root, base: &url.URL{Path: "/"}})
			return s
		}
	}
	return nil
}

func (s *scopes) visit(n *source.Node, in *scope) {
	id := n.Get("$id").String()
	if name, isAnchor := strings.CutPrefix(id, "#"); isAnchor {
		s.anchors[anchor{in.resource, name}] = n
	} else if base := in.resolve(id); base != nil {
		in = &scope{node: n, outer: in, resource: n, base: base}
		s.resources[base.String()] = n
	} else if n.Get("$defs") != nil {
		in = &scope{node: n, outer: in, resource: in.resource, base: in.base}
	}
	if s.dynamic != nil && n.Is(source.Object) {
		s.resourceOf[n.Identity()] = in.resource
		if n.Get("$dynamicAnchor").Is(source.String) {
			s.dynamic[in.resource] = append(s.dynamic[in.resource], n)
		}
	}
	for i := range n.Children {
		switch child := &n.Children[i]; {
		case child.Kind != source.String:
			s.visit(child, in)
		case child.Key == "$ref" || child.Key == "$dynamicRef":
			s.around[child] = in
		case child.Key == "$anchor" || child.Key == "$dynamicAnchor":
			s.anchors[anchor{in.resource, child.Text}] = n
		}
	}
}

// resolve makes an id absolute, and is nil for an empty or malformed one.
func (in *scope) resolve(id string) *url.URL {
	if id == "" {
		return nil
	}
	u, err := in.base.Parse(strings.TrimSuffix(id, "#"))
	if err != nil {
		return nil
	}
	return u
}

// resource returns the schema whose $id a reference names, or nil.
func (s *scopes) resource(ref *source.Node, id string) *source.Node {
	if s == nil || s.around[ref] == nil {
		return nil
	}
	if u := s.around[ref].resolve(id); u != nil {
		return s.resources[u.String()]
	}
	return nil
}

// roots lists where a reference without a file may start. The standard says at
// the nearest $id, else at the root; a schema that was pasted into a spec with
// its $defs means itself.
func (s *scopes) roots(ref, root *source.Node) []*source.Node {
	if s == nil || s.around[ref] == nil {
		return []*source.Node{root}
	}
	roots := []*source.Node{s.around[ref].resource, root}
	for in := s.around[ref]; in != nil; in = in.outer {
		roots = append(roots, in.node)
	}
	return roots
}

func (s *scopes) anchor(resource *source.Node, name string) *source.Node {
	if s == nil {
		return nil
	}
	return s.anchors[anchor{resource, name}]
}
