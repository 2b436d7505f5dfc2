package generate

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Bounds on the slots that are considered for changes.
const (
	maxSites     = 600
	maxSiteDepth = 6
)

// site is a place, with the branches that lead to it.
type site struct {
	place
	// flat is the place's schema with those branches chosen.
	flat  *schema.Schema
	route map[fork]int
	// level counts the branches chosen at this very place.
	level int
	// trail is the route in words, for keys.
	trail string
	// branch names the last branch chosen here.
	branch string
	// owner is the object that the place is a member of, or nil.
	owner *schema.Schema
	// scope is the outermost place whose validity a change here may affect.
	scope string
	// unsure is set at and below a schema with a defect.
	unsure bool
}

// sites lists the slots of a request, shallow ones first.
func (b *builder) sites() []*site {
	var queue []*site
	for _, param := range b.op.Parameters {
		if p := parameterPlace(param); !b.omits(p) {
			queue = append(queue, (&site{}).below(p, nil))
		}
	}
	if b.media != nil {
		queue = append(queue, (&site{}).below(b.bodyPlace(), nil))
	}
	// Branches repeat the properties of their parent.
	type declaration struct {
		where  string
		schema *schema.Schema
		needed bool
	}
	seen := map[declaration]bool{}
	for i := 0; i < len(queue) && len(queue) < maxSites; i++ {
		for _, next := range b.inside(queue[i]) {
			if d := (declaration{next.where, next.flat, next.Required}); !seen[d] {
				seen[d] = true
				queue = append(queue, next)
			}
		}
	}
	return queue
}

func (s *site) below(p place, owner *schema.Schema) *site {
	flat := p.Schema.Flat()
	child := &site{place: p, flat: flat, route: s.route, trail: s.trail, owner: owner, scope: p.where, unsure: s.unsure || flat.Defect != ""}
	if s.flat != nil && (s.scope != s.where || conditional(s.flat) || s.flat.MaxProperties != nil) {
		child.scope = s.scope
	}
	return child
}

func (s *site) along(index int, branch *schema.Schema) *site {
	next := *s
	next.flat, next.level = s.flat.With(branch), s.level+1
	next.unsure = s.unsure || next.flat.Defect != ""
	next.route = map[fork]int{{s.where, s.level}: index}
	maps.Copy(next.route, s.route)
	next.branch = cmp.Or(branch.Flat().Name, fmt.Sprint("alternative ", index+1))
	next.trail += "(" + next.branch + ")"
	return &next
}

func (b *builder) inside(s *site) []*site {
	var sites []*site
	if branches := s.flat.Branches(); len(branches) > 0 {
		for i, branch := range branches[:min(len(branches), maxBranches)] {
			sites = append(sites, s.along(i, branch))
		}
		return sites
	}
	if len(s.Path) >= maxSiteDepth || s.recurrences() > 0 || len(s.flat.Enum) > 0 {
		return nil
	}
	switch s.flat.Kind() {
	case schema.Array:
		for i := range max(len(s.flat.PrefixItems), 1) {
			sites = append(sites, s.below(s.item(s.flat, i), nil))
		}
	case schema.Object:
		names := memberNames(s.flat)
		if isMap(s.flat) {
			names = append(names, b.freeName(s.place, s.flat, 0))
		}
		for _, name := range names {
			if p := s.member(s.flat, name); !p.Schema.Flat().ReadOnly && !b.omits(p) {
				sites = append(sites, s.below(p, s.flat))
			}
		}
	}
	return sites
}

func (s *site) isTag() bool {
	if s.owner == nil {
		return false
	}
	_, tag := s.owner.Tag(s.Name)
	return tag
}

func (s *site) sense() sense { return s.place.sense(s.flat) }

func (s *site) change(kind Kind, keyword, what string, e edit) Change {
	position := s.Schema.Flat().Position
	if s.Param != nil && (len(s.Path) == 0 || position.Line == 0) {
		position = cmp.Or(s.Param.Position, position)
	}
	if s.owner != nil && (kind == Missing || position.Line == 0) {
		position = cmp.Or(s.owner.Position, position)
	}
	return Change{Kind: kind, Slot: s.Slot, Keyword: keyword, Where: s.where, What: what, Position: position, site: s, edit: e}
}
