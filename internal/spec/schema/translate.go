package schema

import (
	"errors"
	"reflect"
	"slices"
	"strconv"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// part is a schema that applies to a value. Around joins it with the schemas that led to it, and says which required
// properties need not travel. It is nil where the part is a test, as under `not`, for which all of them count.
type part struct{ schema, around *Schema }

// then returns the part for a schema that applies because p does.
func (p part) then(s *Schema) part {
	if p.around == nil || !p.around.view().lacks(s) {
		return part{s, p.around}
	}
	return part{s, p.around.With(s)}
}

// with joins p with a branch or a subtype.
func (p part) with(s *Schema) part { return part{p.schema.With(s), p.then(s).around} }

// extension is a keyword of our own.
type extension func(ctx *jsonschema.ValidatorContext, v any)

func (e extension) Validate(ctx *jsonschema.ValidatorContext, v any) { e(ctx, v) }

func extended(e extension) *jsonschema.Schema {
	return &jsonschema.Schema{DraftVersion: draft, Extensions: []jsonschema.SchemaExt{e}}
}

const draft = 2020

var (
	always      = &jsonschema.Schema{Bool: new(true)}
	errUnlisted = errors.New("not in the enum")
)

// translate returns p as the library's schema. It starts from the flat schema, because in OpenAPI
// the parts of an allOf, and a union and its branch, change what each other's keywords mean.
func (vd *validator) translate(p part) *jsonschema.Schema {
	if known := vd.translated[p]; known != nil {
		return known
	}
	w := p.schema.view()
	s := &jsonschema.Schema{DraftVersion: draft, Location: strconv.Itoa(len(vd.origins)), Types: new(jsonschema.Types)}
	vd.translated[p], vd.origins[s.Location] = s, w.flat
	for _, typ := range w.flat.Types {
		s.Types.Add(typ)
	}
	switch {
	case w.flat.Never:
		s.Bool = new(false)
	case w.union != nil:
		s.Extensions = append(s.Extensions, vd.choice(p, w.union))
	default:
		vd.addMerged(s, p)
		for _, source := range w.sources {
			vd.addUnmerged(s, p, source)
		}
		for _, source := range w.sources {
			vd.addUnevaluated(s, p, source)
		}
	}
	if w.flat.Defect != "" {
		// What could not be read might evaluate anything.
		s.UnevaluatedProperties, s.UnevaluatedItems = always, always
		s.Extensions = append(s.Extensions, extension(func(ctx *jsonschema.ValidatorContext, _ any) {
			vd.report(ctx, Verdict{Gap: &Gap{Path: vd.where(), Reason: w.flat.Defect, Defect: true}})
		}))
	}
	return s
}

// addMerged adds the keywords in which the flat schema says all that its sources do.
func (vd *validator) addMerged(s *jsonschema.Schema, p part) {
	w, flat := p.schema.view(), p.schema.Flat()
	s.Minimum, s.ExclusiveMinimum = Rat(flat.Minimum), Rat(flat.ExclusiveMinimum)
	s.Maximum, s.ExclusiveMaximum = Rat(flat.Maximum), Rat(flat.ExclusiveMaximum)
	s.MinLength, s.MaxLength, s.MinProperties, s.MaxProperties = flat.MinLength, flat.MaxLength, flat.MinProperties, flat.MaxProperties
	s.MinItems, s.MaxItems, s.UniqueItems = flat.MinItems, flat.MaxItems, flat.UniqueItems
	if len(flat.Enum) > 0 {
		// The library's enum is a scan. Its format is asked at the same point, and can use an index.
		s.Format = &jsonschema.Format{Validate: func(v any) error {
			if (v != nil || w.null != nullAdmitted) && slices.ContainsFunc(w.sources, func(s *Schema) bool { return !s.lists(v) }) {
				return errUnlisted
			}
			return nil
		}}
	}
	if w.isSimple() {
		return
	}
	for _, item := range flat.PrefixItems {
		s.PrefixItems = append(s.PrefixItems, vd.member(orAnything(item)))
	}
	if s.Items2020 = vd.member(flat.Items); flat.Items != nil || flat.PrefixItems != nil {
		// The library knows this only of schemas that it has compiled itself.
		s.Extensions = append(s.Extensions, extension(func(ctx *jsonschema.ValidatorContext, v any) {
			items, _ := v.([]any)
			for i := 0; i < len(items) && flat.statedItem(i) != nil; i++ {
				ctx.EvaluatedItem(i)
			}
		}))
	}
	travelling := func(names []string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return p.around.Property(name).staysBehind(vd.direction) })
	}
	s.Required = travelling(flat.Required)
	for name, needs := range flat.DependentRequired {
		put(&s.DependentRequired, name, travelling(needs))
	}
	for name, property := range w.properties() {
		put(&s.Properties, name, vd.member(property))
	}
	for _, property := range flat.PatternProperties {
		put[jsonschema.Regexp](&s.PatternProperties, &matcher{property.Pattern, vd}, vd.undeclared(p, orAnything(property.Schema)))
	}
	if flat.AdditionalProperties != nil {
		s.AdditionalProperties = vd.undeclared(p, flat.AdditionalProperties)
	}
	if flat.PropertyNames != nil {
		s.PropertyNames = extended(func(ctx *jsonschema.ValidatorContext, name any) {
			verdict := vd.mode.judge(flat.PropertyNames, name)
			if verdict.Gap != nil {
				verdict.Gap.Path = vd.where()
			}
			vd.report(ctx, verdict)
		})
	}
}

// undeclared is member for the schema of an object's other members.
func (vd *validator) undeclared(p part, rest *Schema) *jsonschema.Schema {
	if !rest.Flat().Never {
		return vd.member(rest)
	}
	return extended(func(ctx *jsonschema.ValidatorContext, _ any) {
		// A part that could not be read may declare the member, and a discriminator declares its own.
		if _, tag := p.schema.Tag(ctx.ValueLocation()[0]); !tag && p.schema.Flat().Defect == "" {
			ctx.AddError(&extraMember{around: p.around})
		}
	})
}

// addUnmerged adds the keywords of which each source may have its own.
func (vd *validator) addUnmerged(s *jsonschema.Schema, p part, source *Schema) {
	consequence := func(s *Schema) *jsonschema.Schema {
		if !p.schema.view().lacks(s) {
			return nil
		}
		return vd.inPlace(p.then(s))
	}
	own := &jsonschema.Schema{
		Not: vd.inPlace(part{schema: source.Not}), If: vd.inPlace(part{schema: source.If}), Then: consequence(source.Then), Else: consequence(source.Else),
		Contains: vd.member(source.Contains), MinContains: source.MinContains, MaxContains: source.MaxContains,
	}
	for _, dependent := range source.DependentSchemas {
		if applies := consequence(dependent.Schema); applies != nil {
			put(&own.DependentSchemas, dependent.Name, applies)
		}
	}
	if step := Rat(source.MultipleOf); step != nil && step.Sign() > 0 {
		own.MultipleOf = step
	}
	if source.Pattern != nil {
		own.Pattern = matcher{source.Pattern, vd}
	}
	if !reflect.ValueOf(own).Elem().IsZero() {
		own.DraftVersion, s.AllOf = draft, append(s.AllOf, own)
	}
	// In the library's own place for it, a wrong format would hide the other violations of the value.
	if format := assertedFormat(source.Format); format != nil && !source.FormatDescribes {
		s.Extensions = append(s.Extensions, extension(func(ctx *jsonschema.ValidatorContext, v any) {
			if format.Validate(v) != nil {
				ctx.AddError(&badFormat{name: format.Name})
			}
		}))
	}
}

// addUnevaluated adds those keywords of a source. They see only the source, its parts, and the branch or subtype chosen for it.
func (vd *validator) addUnevaluated(s *jsonschema.Schema, p part, source *Schema) {
	if source.UnevaluatedProperties == nil && source.UnevaluatedItems == nil {
		return
	}
	w, scope := p.schema.view(), source
	for _, other := range w.sources {
		if in := scope.view(); in.flat.Discriminator != nil && in.extendedBy(other) || slices.Contains(scope.Branches(), other) {
			scope = scope.With(other)
		}
	}
	if scope.view().lacks(w.flat) {
		s.AllOf = append(s.AllOf, vd.inPlace(p.then(scope)))
		return
	}
	if source.UnevaluatedProperties != nil {
		s.UnevaluatedProperties = vd.undeclared(p, source.UnevaluatedProperties)
	}
	if source.UnevaluatedItems != nil {
		s.UnevaluatedItems = vd.member(source.UnevaluatedItems)
	}
	// This anyOf always passes, and is there for what it evaluates. First everything, if a part fails: what that declares would seem left over.
	failing := &jsonschema.Schema{DraftVersion: draft, AllOf: s.AllOf}
	s.AnyOf = append(s.AnyOf, always, &jsonschema.Schema{DraftVersion: draft, Not: failing, UnevaluatedProperties: always, UnevaluatedItems: always})
	// Then each branch of an anyOf that fits, and not only the chosen one.
	for _, listing := range w.sources {
		for _, branch := range listing.AnyOf {
			if w.lacks(branch) && !branch.view().includes(source) {
				s.AnyOf = append(s.AnyOf, vd.inPlace(p.then(branch)))
			}
		}
	}
}

// matcher is a pattern as the library wants it, with no answer but yes and no.
type matcher struct {
	*Pattern
	vd *validator
}

func (m matcher) MatchString(text string) bool {
	matched, known := m.Match(text)
	if now := &m.vd.current; !known {
		now.gap = graver(now.gap, m.vd.gap("the pattern "+m.String()+" could not be decided"))
		return !now.strict
	}
	return matched
}

// put adds to a map that may not have been made yet.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
