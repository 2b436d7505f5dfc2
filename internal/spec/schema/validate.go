package schema

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/words"
)

// checker descends through one value. It applies subschemas itself, because
// OpenAPI changes what they mean, and leaves the assertions to the library.
type checker struct {
	direction Direction
	generous  bool
	path      []step
	found     []Violation
	gap       *Gap
	effort    effort
	open      []question
	// around holds the schemas whose conditional parts are being judged.
	around []question
	// names is a stack of the sorted member names of the objects on the path.
	names []string
}

// step is a member's name, or an item's index when that is not negative.
type step struct {
	name  string
	index int
}

func (c *checker) where() string {
	path := "$"
	for _, s := range c.path {
		if s.index < 0 {
			path = MemberPath(path, s.name)
		} else {
			path = ItemPath(path, s.index)
		}
	}
	return path
}

func (c *checker) report(keyword, message string) {
	c.found = append(c.found, Violation{Path: c.where(), Keyword: keyword, Message: message})
}

func (c *checker) enter(s step) { c.path = append(c.path, s) }
func (c *checker) leave()       { c.path = c.path[:len(c.path)-1] }

func (c *checker) check(s *Schema, v any) {
	if s == nil {
		return
	}
	w := s.view()
	if w.flat.Defect != "" {
		c.meetDefect(w.flat.Defect)
	}
	switch {
	case c.effort.spent():
		c.giveUp("its schema nests so many alternatives that trying them would take too long")
		return
	case v == nil && w.null == nullAdmitted:
		return
	case w.flat.Never:
		c.report("false", "is not allowed: its schema admits no value")
		return
	case len(w.flat.Types) > 0 && !admitsType(w.flat.Types, TypeOf(v)):
		c.report("type", typeMessage(v, w.flat.Types))
		return
	}
	if subtype := c.subtype(w, v); subtype != nil {
		c.check(subtype, v)
		return
	}
	if w.union != nil {
		c.checkUnion(w, v)
		return
	}
	c.assert(w, v)
	switch v := v.(type) {
	case map[string]any:
		c.checkRequired(w, v)
		c.checkMembers(w, v)
	case []any:
		c.checkItems(w, v)
	}
	c.checkConditions(w, v)
}

// checkConditions applies the keywords that cannot be merged into the flat schema.
func (c *checker) checkConditions(w *view, v any) {
	if !w.conditional {
		return
	}
	c.around = append(c.around, question{w.flat, len(c.path)})
	for _, source := range w.sources {
		if source.Not != nil {
			if t := c.try(source.Not, v); t.surelyFits() {
				c.report("not", "has a form that the schema rules out")
			} else if t.fits() {
				c.relyOn(t.gap)
			}
		}
		for _, part := range c.consequences(source, v) {
			if w.lacks(part) {
				t := c.try(part, v)
				c.found = append(c.found, t.found...)
				c.relyOn(t.gap)
			}
		}
	}
	c.checkUnevaluated(w, v)
	c.around = c.around[:len(c.around)-1]
}

func (s *Schema) isConditional() bool {
	return cmp.Or(s.Not, s.If, s.UnevaluatedProperties, s.UnevaluatedItems) != nil || len(s.DependentSchemas) > 0
}

// excuses reports whether a required property of the current value need not travel.
func (c *checker) excuses(w *view, name string) bool {
	return w.properties()[name].staysBehind(c.direction) || slices.ContainsFunc(c.around, func(q question) bool {
		return q.depth == len(c.path) && q.schema.Property(name).staysBehind(c.direction)
	})
}

func (c *checker) checkRequired(w *view, object map[string]any) {
	lacks := func(name string) bool {
		_, present := object[name]
		return !present && !c.excuses(w, name)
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
	outer := len(c.names)
	c.names = slices.Grow(c.names, len(object))
	for name := range object {
		c.names = append(c.names, name)
	}
	slices.Sort(c.names[outer:])
	for _, name := range c.names[outer:] {
		c.enter(step{name, -1})
		if w.flat.PropertyNames != nil {
			t := c.try(w.flat.PropertyNames, name)
			if c.relyOn(t.gap); !t.fits() {
				c.report("propertyNames", "has a name that "+t.found[0].Message)
			}
		}
		member, undecided := w.statedMember(name)
		if undecided != nil {
			c.giveUpOn(undecided)
		}
		if member != nil && member.Flat().Never && w.properties()[name] == nil {
			c.reportExtra(w, name)
		} else {
			c.check(member, object[name])
		}
		c.leave()
	}
	c.names = c.names[:outer]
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
		c.check(w.flat.statedItem(i), item)
		c.leave()
	}
}

func (c *checker) checkContains(s *Schema, items []any) {
	certain, possible := 0, 0
	var gap *Gap
	for i, item := range items {
		c.enter(step{index: i})
		t := c.try(s.Contains, item)
		c.leave()
		if t.fits() {
			possible, gap = possible+1, cmp.Or(gap, t.gap)
		}
		if t.surelyFits() {
			certain++
		}
	}
	least := 1
	if s.MinContains != nil {
		least = *s.MinContains
	}
	if certain < least || s.MaxContains != nil && possible > *s.MaxContains {
		c.relyOn(gap)
	}
	if possible < least {
		c.report("contains", fmt.Sprintf("has %s of the demanded kind, fewer than %d", words.Count(possible, "item"), least))
	}
	if s.MaxContains != nil && certain > *s.MaxContains {
		c.report("maxContains", fmt.Sprintf("has %s of the limited kind (maxContains %d)", words.Count(certain, "item"), *s.MaxContains))
	}
}
