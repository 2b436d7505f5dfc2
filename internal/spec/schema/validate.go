package schema

import (
	"fmt"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/words"
)

// Validate lists every way in which v departs from s, in a stable order. What
// cannot be decided, as a pattern that times out, is not a violation.
func (s *Schema) Validate(v any, d Direction) []Violation {
	c := checker{direction: d}
	c.check(s, v)
	return c.found
}

// Undisputed is Validate without the violations that validators disagree on:
// a value may fit any branch of a union, or several, whatever its discriminator says.
func (s *Schema) Undisputed(v any, d Direction) []Violation {
	c := checker{direction: d, generous: true}
	c.check(s, v)
	return c.found
}

// checker descends through one value. It applies subschemas itself, because
// OpenAPI changes what they mean, and leaves the assertions to the library.
type checker struct {
	direction Direction
	generous  bool
	path      []step
	found     []Violation
	// doubts counts the places where a value was let through unjudged.
	doubts int
	effort effort
	open   []question
}

// step is a member's name, or an item's index when that is not negative.
type step struct {
	name  string
	index int
}

func (c *checker) report(keyword, message string) {
	path := "$"
	for _, s := range c.path {
		if s.index < 0 {
			path = MemberPath(path, s.name)
		} else {
			path = ItemPath(path, s.index)
		}
	}
	c.found = append(c.found, Violation{Path: path, Keyword: keyword, Message: message})
}

func (c *checker) enter(s step) { c.path = append(c.path, s) }
func (c *checker) leave()       { c.path = c.path[:len(c.path)-1] }

func (c *checker) check(s *Schema, v any) {
	if s == nil {
		return
	}
	w := s.view()
	if w.flat.Defect != "" || c.effort.spent() {
		c.doubts++
	}
	switch {
	case c.effort.spent(), v == nil && w.null == nullAdmitted:
		return
	case w.flat.Never:
		c.report("false", "is not allowed: its schema admits no value")
		return
	case len(w.flat.Types) > 0 && !admitsType(w.flat.Types, TypeOf(v)):
		c.report("type", typeMessage(v, w.flat.Types))
		return
	}
	if narrower := c.narrow(w, v); narrower != nil {
		c.check(narrower, v)
		return
	}
	if w.union != nil {
		c.checkUnion(w, v)
		return
	}
	c.assert(w, v)
	c.checkNot(w, v)
	switch v := v.(type) {
	case map[string]any:
		c.checkRequired(w, v)
		c.checkMembers(w, v)
	case []any:
		c.checkItems(w, v)
	}
}

func (c *checker) checkNot(w *view, v any) {
	for _, source := range w.sources {
		if source.Not == nil {
			continue
		}
		if t := c.try(source.Not, v); t.fits() && !t.doubtful {
			c.report("not", "has a form that the schema rules out")
		}
	}
}

func (c *checker) checkRequired(w *view, object map[string]any) {
	lacks := func(name string) bool {
		_, present := object[name]
		return !present && !w.properties()[name].staysBehind(c.direction)
	}
	for _, name := range w.flat.Required {
		if lacks(name) {
			c.report("required", fmt.Sprintf("lacks the required property %q", name))
		}
	}
	if len(w.flat.DependentRequired) == 0 {
		return
	}
	for _, name := range slices.Sorted(maps.Keys(w.flat.DependentRequired)) {
		_, present := object[name]
		for _, needed := range w.flat.DependentRequired[name] {
			if present && lacks(needed) {
				c.report("dependentRequired", fmt.Sprintf("has %q but lacks %q, which goes with it", name, needed))
			}
		}
	}
}

func (c *checker) checkMembers(w *view, object map[string]any) {
	for _, name := range Names(object) {
		c.enter(step{name, -1})
		if w.flat.PropertyNames != nil {
			if t := c.try(w.flat.PropertyNames, name); !t.fits() {
				c.report("propertyNames", "has a name that "+t.found[0].Message)
			}
		}
		member := w.flat.Member(name)
		if member != nil && member.Flat().Never && w.properties()[name] == nil {
			c.reportExtra(w, name)
		} else {
			c.check(member, object[name])
		}
		c.leave()
	}
}

func (c *checker) reportExtra(w *view, name string) {
	// The part that could not be read may declare it, and a discriminator declares its own.
	if _, tag := w.flat.Tag(name); !tag && w.flat.Defect == "" {
		c.report("additionalProperties", "is not a documented property, and no others are allowed")
	}
}

func (c *checker) checkItems(w *view, items []any) {
	for _, source := range w.sources {
		if source.Contains != nil {
			c.checkContains(source, items)
		}
	}
	for i, item := range items {
		c.enter(step{index: i})
		c.check(w.flat.Item(i), item)
		c.leave()
	}
}

func (c *checker) checkContains(s *Schema, items []any) {
	certain, possible := 0, 0
	for i, item := range items {
		c.enter(step{index: i})
		t := c.try(s.Contains, item)
		c.leave()
		if t.fits() {
			possible++
		}
		if t.fits() && !t.doubtful {
			certain++
		}
	}
	least := 1
	if s.MinContains != nil {
		least = *s.MinContains
	}
	if possible < least {
		c.report("contains", fmt.Sprintf("has %s of the demanded kind, fewer than %d", words.Count(possible, "item"), least))
	}
	if s.MaxContains != nil && certain > *s.MaxContains {
		c.report("maxContains", fmt.Sprintf("has %s of the limited kind (maxContains %d)", words.Count(certain, "item"), *s.MaxContains))
	}
}
