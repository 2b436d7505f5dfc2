package spec

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"path"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// maxHops bounds a chain of references that lead to nothing but references.
const maxHops = 64

var errNoTarget = errors.New("there is nothing at that place")

// refOf returns the value of a node's $ref, or nil. A property may be named
// "$ref" too, but its value is then no string.
func refOf(n *source.Node) *source.Node {
	if ref := n.Get("$ref"); ref.Is(source.String) {
		return ref
	}
	return nil
}

// follow returns what a node stands for: itself, or the end of its references.
// Where that is lost, it reports a defect and returns its message.
func (b *builder) follow(n *source.Node) (target *source.Node, defect string) {
	target = n
	for hops := 0; refOf(target) != nil; hops++ {
		if hops == maxHops {
			return nil, b.reportCircle(refOf(target))
		}
		target, defect = b.step(refOf(target))
	}
	return target, defect
}

// step follows one reference.
func (b *builder) step(ref *source.Node) (target *source.Node, defect string) {
	target, err := b.files.resolve(ref)
	if err != nil {
		return nil, b.reportOnce(ref, fmt.Sprintf("$ref %q cannot be followed: %v", ref.Text, err))
	}
	return target, ""
}

func (b *builder) reportCircle(ref *source.Node) string {
	return b.reportOnce(ref, fmt.Sprintf("$ref %q leads only to further references", ref.Text))
}

// resolve returns the node that a reference names.
func (fs *fileSet) resolve(ref *source.Node) (*source.Node, error) {
	in := fs.list[ref.File]
	location, fragment, hasFragment := strings.Cut(strings.TrimSpace(ref.Text), "#")
	if location == "" && !hasFragment {
		return nil, errNoTarget
	}
	if location == "" {
		return fs.find(in, fragment, in.scopes.roots(ref, in.Root)...)
	}
	if resource := in.scopes.resource(ref, location); resource != nil {
		return fs.find(in, fragment, resource)
	}
	// Discriminators, and early Swagger tools, name a schema without its path.
	if named := fs.member(fs.components(), location); !named.Absent() && !hasFragment && refOf(named) != ref {
		return named, nil
	}
	other, err := fs.open(in, location)
	if err != nil {
		return nil, err
	}
	return fs.find(other, fragment, other.Root)
}

// components returns the named schemas of the main file.
func (fs *fileSet) components() *source.Node {
	root := fs.list[0].Root
	return cmp.Or(root.Get("components").Get("schemas"), root.Get("definitions"))
}

// find looks a fragment up under each root. Many generators do not
// percent-encode, so the fragment is also tried as written.
func (fs *fileSet) find(in *file, fragment string, roots ...*source.Node) (*source.Node, error) {
	for _, root := range roots {
		for _, pointer := range []string{percentDecoded(fragment), fragment} {
			if n := in.scopes.anchor(root, pointer); n != nil {
				return n, nil
			}
			if n := fs.walk(root, strings.TrimPrefix(pointer, "/")); !n.Absent() {
				return n, nil
			}
		}
	}
	return nil, errNoTarget
}

// walk follows a JSON pointer (RFC 6901) that lacks its first slash.
func (fs *fileSet) walk(n *source.Node, pointer string) *source.Node {
	for hops := 0; pointer != "" && n != nil; {
		token, rest, more := strings.Cut(pointer, "/")
		if child := fs.member(n, unescapeToken(token)); child != nil {
			n, pointer = child, rest
			// A slash at the end names the member "", if there is one.
			if more && rest == "" {
				n = cmp.Or(n.Get(""), n)
			}
		} else if ref := refOf(n); ref != nil && hops < maxHops {
			n, hops = fs.passThrough(ref), hops+1
		} else {
			// The name may hold slashes that were not escaped.
			return fs.member(n, pointer)
		}
	}
	return n
}

// passThrough resolves a reference that stands in the middle of a pointer, as
// in `schemas: {$ref: schemas.yaml}`. It is nil where that leads in a circle.
func (fs *fileSet) passThrough(ref *source.Node) *source.Node {
	target, known := fs.passed[ref]
	if !known && fs.passing < maxHops {
		fs.passed[ref] = nil
		fs.passing++
		target, _ = fs.resolve(ref)
		fs.passing--
		fs.passed[ref] = target
	}
	return target
}

// member is Get in constant time, and for the items of an array too.
func (fs *fileSet) member(n *source.Node, key string) *source.Node {
	if n.Is(source.Array) {
		if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(n.Children) {
			return &n.Children[i]
		}
	}
	if !n.Is(source.Object) || len(n.Children) <= 32 {
		return n.Get(key)
	}
	if fs.members[n] == nil {
		fs.members[n] = make(map[string]*source.Node, len(n.Children))
		for m := range n.Members {
			fs.members[n][m.Key] = m
		}
	}
	return fs.members[n][key]
}

func percentDecoded(s string) string {
	if decoded, err := url.PathUnescape(s); err == nil {
		return decoded
	}
	return s
}

func unescapeToken(token string) string {
	return strings.ReplaceAll(strings.ReplaceAll(token, "~1", "/"), "~0", "~")
}

// refName returns the name of what a reference names: its last token, or the
// name of its file.
func refName(ref string) string {
	location, fragment, _ := strings.Cut(ref, "#")
	if fragment = strings.TrimSuffix(fragment, "/"); fragment != "" {
		return unescapeToken(percentDecoded(path.Base(fragment)))
	}
	name := path.Base(location)
	for _, extension := range []string{".json", ".yaml", ".yml"} {
		name = strings.TrimSuffix(name, extension)
	}
	return name
}

// componentName is refName, but empty where the target is an unnamed part of something else.
func componentName(ref string) string {
	location, fragment, _ := strings.Cut(ref, "#")
	switch path.Base(path.Dir(fragment)) {
	case "schemas", "definitions", "$defs", "/", ".":
		if location+fragment != "" {
			return refName(ref)
		}
	}
	return ""
}
