package compat

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// travel says whether a value is in a request or in a response. A request's schema may widen, and a response's may narrow.
type travel int

const (
	inParameter travel = iota
	inBody
	inResponse
)

// pick returns the rule for this way.
func (t travel) pick(request, response rule) rule {
	if t == inResponse {
		return response
	}
	return request
}

// sides are a released schema and its successor, both flat.
type sides struct {
	was, is *schema.Schema
	travel  travel
}

// pair is a node in the graph of comparisons, which has cycles where the schemas do.
type pair struct {
	sides
	// changes are named from the pair on: "" is the value itself, ".title" a property.
	changes       []change
	edges         []edge
	parents       []*pair
	leadsToChange bool
}

type edge struct {
	step string
	to   *pair
}

func (p *pair) note(ch change) {
	ch.at = cmp.Or(ch.at, p.is.Position, p.was.Position)
	p.changes = append(p.changes, ch)
}

// pairs compares each pair of schemas once, however many operations reach it.
type pairs struct {
	known map[sides]*pair
	list  []*pair
	// joints are the conjunctions that merging made up, by their parts.
	joints map[string]*schema.Schema
}

func newPairs() *pairs {
	return &pairs{known: map[sides]*pair{}, joints: map[string]*schema.Schema{"": {}}}
}

func (ps *pairs) of(was, is *schema.Schema, t travel) *pair {
	key := sides{ps.canonical(was).Flat(), ps.canonical(is).Flat(), t}
	if ps.known[key] == nil {
		ps.known[key] = &pair{sides: key}
		ps.list = append(ps.list, ps.known[key])
	}
	return ps.known[key]
}

// canonical gives equal conjunctions one identity. Where two parts of an allOf
// declare a property, each merge joins them afresh, and a recursion would never close.
func (ps *pairs) canonical(s *schema.Schema) *schema.Schema {
	if s != nil && !isJoint(s) {
		return s
	}
	key := strings.Join(slices.Compact(slices.Sorted(slices.Values(partsOf(s)))), " ")
	if ps.joints[key] == nil {
		ps.joints[key] = s
	}
	return ps.joints[key]
}

func isJoint(s *schema.Schema) bool { return s.Position == spec.Position{} && len(s.AllOf) > 0 }

func partsOf(s *schema.Schema) []string {
	if s == nil {
		return nil
	}
	if !isJoint(s) {
		return []string{fmt.Sprintf("%p", s)}
	}
	var parts []string
	for _, part := range s.AllOf {
		parts = append(parts, partsOf(part)...)
	}
	return parts
}

func (ps *pairs) link(from *pair, step string, was, is *schema.Schema) {
	to := ps.of(was, is, from.travel)
	from.edges, to.parents = append(from.edges, edge{step, to}), append(to.parents, from)
}

// compareAll compares every pair, including those that it finds on the way. It then marks the edges that lead to a change.
func (ps *pairs) compareAll() {
	var changed []*pair
	for i := 0; i < len(ps.list); i++ {
		p := ps.list[i]
		if ps.compare(p); len(p.changes) > 0 {
			changed = append(changed, p)
		}
	}
	for ; len(changed) > 0; changed = changed[1:] {
		if p := changed[0]; !p.leadsToChange {
			p.leadsToChange, changed = true, append(changed, p.parents...)
		}
	}
}

func (ps *pairs) compare(p *pair) {
	if p.was.Defect != "" || p.is.Defect != "" {
		return
	}
	if len(p.was.Branches())+len(p.is.Branches()) > 0 {
		ps.compareVariants(p)
		return
	}
	if p.retyped() {
		return
	}
	p.compareNull()
	p.compareEnums()
	p.compareBounds()
	ps.compareProperties(p)
	for i := range len(p.was.PrefixItems) {
		ps.link(p, "["+strconv.Itoa(i)+"]", p.was.Item(i), p.is.Item(i))
	}
	if p.was.Items != nil {
		ps.link(p, "[]", p.was.Items, p.is.Items)
	}
	if was, is := p.was.AdditionalProperties, p.is.AdditionalProperties; was != nil && is != nil && !was.Never && !is.Never {
		ps.link(p, ".*", was, is)
	}
}
