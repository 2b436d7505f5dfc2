package generate

import (
	"cmp"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Budgets for one parameter or body.
const (
	maxSteps = 10_000
	maxDepth = 32
	// Past these, Full adds nothing optional below the top level.
	fullSteps = 400
	fullDepth = 4
	// attempts is how many variants are tried where a value cannot be constructed outright.
	attempts = 6
	// maxBranches is how many branches of a union are tried or varied.
	maxBranches = 24
)

// builder makes one request.
type builder struct {
	*Generator
	op    *spec.Operation
	opts  Options
	media *spec.Media
	full  bool

	insistence insistence
	// named is set once an optional name has been added for the token's sake.
	named bool
	// wanted holds the places that must be present, with their ancestors.
	wanted map[string]bool
	// route holds the branches that must be taken.
	route map[fork]int

	pinned []string
	steps  int
}

// fork identifies a union: the level counts those already chosen at the same place.
type fork struct {
	where string
	level int
}

func (g *Generator) builder(op *spec.Operation, opts Options) *builder {
	return &builder{Generator: g, op: op, opts: opts, wanted: placesOf(opts.Include)}
}

// fresh returns a builder that would make the same request again.
func (b *builder) fresh() *builder {
	return &builder{
		Generator: b.Generator, op: b.op, opts: b.opts, media: b.media, insistence: b.insistence,
		wanted: placesOf(b.opts.Include), route: map[fork]int{},
	}
}

// random returns the stream that belongs to a place, or to another key. For a write, it is the run's own.
func (b *builder) random(key string, variant int) *rand.Rand {
	if b.opts.Unique {
		return b.seeded(key, strconv.Itoa(variant), b.token)
	}
	return b.seeded(key, strconv.Itoa(variant))
}

// seeded returns a stream that is the same in every run with the same seed and keys.
func (b *builder) seeded(keys ...string) *rand.Rand {
	parts := append([]string{b.op.Method, b.op.Path, b.opts.Salt}, keys...)
	h := fnv.New64a()
	h.Write([]byte(strings.Join(parts, "\x00")))
	return rand.New(rand.NewPCG(uint64(b.seed), h.Sum64()))
}

func (b *builder) omits(p place) bool {
	return !p.Required && b.opts.Omit != nil && b.opts.Omit(p.Slot)
}

func (b *builder) isPinned(where string) bool {
	return slices.ContainsFunc(b.pinned, func(pinned string) bool { return within(where, pinned) })
}

func (b *builder) value(p place) (any, error) {
	_, extensible := p.base.(map[string]any)
	if p.hasBase && !b.wanted[p.where] && (!b.full || !extensible) {
		return schema.Clone(p.base), nil
	}
	if b.opts.Value != nil && !p.hasBase {
		if v, ok := b.opts.Value(p.Slot); ok {
			b.pinned = append(b.pinned, p.where)
			return retyped(p.Schema, schema.Clone(v)), nil
		}
	}
	return b.invent(p)
}

// invent makes a value that nobody gave. It ends recursion, with null where it may.
func (b *builder) invent(p place) (any, error) {
	recurrences := p.recurrences()
	mayBeNull := p.Required && p.Schema.Has(schema.Null) && !p.textual() && !p.isBody() && !b.wanted[p.where]
	switch {
	case recurrences > 0 && mayBeNull:
		return nil, nil
	case recurrences > 1 && !b.wanted[p.where]:
		return nil, fmt.Errorf("%s must contain itself, so that no value is finite", p.where)
	case len(p.Path) > maxDepth:
		return nil, fmt.Errorf("%s lies more than %d levels deep", p.where, maxDepth)
	}
	v, err := b.shaped(p, p.Schema.Flat(), 0)
	if err != nil && mayBeNull {
		return nil, nil
	}
	return v, err
}

// retyped lets an id that was read as a number serve as a string, and the reverse.
func retyped(s *schema.Schema, v any) any {
	switch v := v.(type) {
	case json.Number:
		if s.Has(schema.String) && !s.Has(schema.Integer) && !s.Has(schema.Number) {
			return string(v)
		}
	case string:
		if s.Has(schema.String) || !s.Has(schema.Integer) && !s.Has(schema.Number) {
			break
		}
		parsed, _ := schema.Decode([]byte(v))
		if n, ok := parsed.(json.Number); ok {
			return n
		}
	}
	return v
}

// shaped makes a value for flat, which is the place's schema with the branches chosen so far.
func (b *builder) shaped(p place, flat *schema.Schema, level int) (any, error) {
	if b.steps++; b.steps > maxSteps {
		return nil, fmt.Errorf("%s is part of a value too large or intricate to generate", p.where)
	}
	if flat.Never {
		return nil, fmt.Errorf("the schema of %s contradicts itself, so that no value is valid", p.where)
	}
	if len(flat.Branches()) > 0 {
		return b.choose(p, flat, level)
	}
	v, err := b.plain(p, flat)
	if !conditional(flat) {
		return v, err
	}
	for range attempts {
		if err == nil {
			if v, err = b.satisfy(p, flat, v, level); err == nil {
				return v, nil
			}
		}
		// Optional members go first; then values vary, with and without them.
		if p.lean || !b.full {
			p.variant++
			p.eager = p.variant%3 == 0
		}
		p.lean = true
		v, err = b.plain(p, flat)
	}
	if err != nil {
		return nil, err
	}
	return b.satisfy(p, flat, v, level)
}

// conditional reports whether parts that are each valid may be invalid together.
func conditional(flat *schema.Schema) bool {
	return flat.Not != nil || flat.If != nil || len(flat.DependentSchemas) > 0 || flat.MaxContains != nil
}

// satisfy makes v again under the conditional parts that it brings into force.
func (b *builder) satisfy(p place, flat *schema.Schema, v any, level int) (any, error) {
	err := b.check(p, flat, v)
	if err == nil {
		return v, nil
	}
	narrower := flat.For(v, schema.Request)
	if narrower == flat {
		return nil, err
	}
	if v, err = b.shaped(p, narrower, level); err != nil {
		return nil, err
	}
	return v, b.check(p, flat, v)
}

// choose takes the first branch that gives a value which the whole union accepts.
func (b *builder) choose(p place, flat *schema.Schema, level int) (any, error) {
	branches := flat.Branches()
	if index, forced := b.route[fork{p.where, level}]; forced && index < len(branches) {
		branches = branches[index : index+1]
		if p.hasBase && len(flat.With(branches[0]).Validate(p.base, schema.Request)) > 0 {
			p.base, p.hasBase = nil, false
		}
	} else if p.hasBase {
		return b.plain(p, flat.For(p.base, schema.Request))
	}
	branches = branches[:min(len(branches), maxBranches)]
	var first error
	for attempt := range attempts {
		var overlapping []*schema.Schema
		for _, branch := range branches {
			v, err := b.shaped(p, flat.With(branch), level+1)
			if err == nil {
				if err = b.check(p, flat, v); err == nil {
					return v, nil
				}
				overlapping = append(overlapping, branch)
			}
			first = cmp.Or(first, err)
		}
		// A value that fits several branches may be told apart by its optional members, or by their absence.
		branches = overlapping
		p.lean, p.eager = true, attempt%2 == 1
		p.variant += min(attempt/2, 1)
	}
	return nil, first
}

// plain makes a value for a schema that leaves no choice of branch.
func (b *builder) plain(p place, flat *schema.Schema) (any, error) {
	kinds := kindsOf(p, flat)
	if p.hasBase {
		if kinds = []string{schema.TypeOf(p.base)}; kinds[0] != schema.Object && kinds[0] != schema.Array {
			return p.base, nil
		}
	} else if len(flat.Enum) > 0 {
		return enumerated(p, flat)
	}
	if flat.Not != nil {
		start := p.variant % len(kinds)
		kinds = slices.Concat(kinds[start:], kinds[:start])
	}
	var first error
	for _, kind := range kinds {
		v, err := b.ofKind(p, flat, kind)
		if err == nil {
			return v, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, first
}

// kindsOf lists the types to try, the likeliest first.
func kindsOf(p place, flat *schema.Schema) []string {
	if len(flat.Types) > 1 {
		if kinds := slices.DeleteFunc(slices.Clone(flat.Types), func(t string) bool { return t == schema.Null }); len(kinds) > 0 {
			return kinds
		}
	}
	if len(flat.Types) > 0 {
		return flat.Types
	}
	if kind := flat.Kind(); kind != "" {
		return []string{kind}
	}
	likeliest := schema.String
	if p.isBody() && p.Name == "" && p.syntax != wire.Raw {
		likeliest = schema.Object
	}
	if examples := p.examples(flat); len(examples) > 0 && examples[0] != nil && !p.textual() {
		likeliest = schema.TypeOf(examples[0])
	}
	return []string{likeliest, schema.Integer, schema.Boolean, schema.Object, schema.Array}
}

func (b *builder) ofKind(p place, flat *schema.Schema, kind string) (any, error) {
	switch kind {
	case schema.Object:
		return b.object(p, flat)
	case schema.Array:
		return b.array(p, flat)
	case schema.String:
		return b.text(p, flat)
	case schema.Integer, schema.Number:
		return b.number(p, flat, kind)
	case schema.Boolean:
		return boolean(p, flat)
	}
	return nil, nil
}
