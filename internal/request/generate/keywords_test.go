package generate_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// tangle returns schemas that refer to each other through any keyword, in
// cycles and contradictions that no author would write.
func tangle(t *rapid.T) *schema.Schema {
	all := make([]*schema.Schema, rapid.IntRange(2, 6).Draw(t, "schemas"))
	for i := range all {
		all[i] = &schema.Schema{Name: oneOf(t, "", string(rune('A'+i)))}
	}
	other := func() *schema.Schema { return all[rapid.IntRange(0, len(all)-1).Draw(t, "schema")] }
	limit := func() *int { return new(rapid.IntRange(0, 3).Draw(t, "limit")) }
	member := func() []schema.Property { return []schema.Property{{Name: oneOf(t, "a", "name"), Schema: other()}} }
	keywords := []func(s *schema.Schema){
		func(s *schema.Schema) {
			s.Types = append(s.Types, oneOf(t, schema.Object, schema.Array, schema.String, schema.Integer, schema.Null))
		},
		func(s *schema.Schema) { s.Enum = []any{"a", nil, true} },
		func(s *schema.Schema) { s.Minimum, s.ExclusiveMaximum, s.MultipleOf = "0.5", "4", "1.5" },
		func(s *schema.Schema) {
			s.MinLength, s.MaxLength, s.Format = limit(), limit(), oneOf(t, "", "password", "uri")
		},
		func(s *schema.Schema) { s.Items, s.MinItems, s.UniqueItems = other(), limit(), maybe(t) },
		func(s *schema.Schema) { s.PrefixItems, s.UnevaluatedItems = []*schema.Schema{other()}, other() },
		func(s *schema.Schema) { s.Contains, s.MaxContains = other(), limit() },
		func(s *schema.Schema) { s.Properties, s.Required = member(), []string{"a"} },
		func(s *schema.Schema) { s.AdditionalProperties, s.MinProperties = other(), limit() },
		func(s *schema.Schema) { s.PropertyNames, s.MaxProperties = other(), limit() },
		func(s *schema.Schema) {
			s.DependentSchemas, s.DependentRequired = member(), map[string][]string{"a": {"name"}}
		},
		func(s *schema.Schema) { s.AllOf = append(s.AllOf, other()) },
		func(s *schema.Schema) { s.AnyOf = []*schema.Schema{other(), other()} },
		func(s *schema.Schema) { s.OneOf = []*schema.Schema{other(), other()} },
		func(s *schema.Schema) { s.Not = other() },
		func(s *schema.Schema) { s.If, s.Then, s.Else = other(), other(), other() },
		func(s *schema.Schema) { s.Discriminator = &schema.Discriminator{Property: "a", Mapping: member()} },
		func(s *schema.Schema) { s.Never, s.ReadOnly = maybe(t), maybe(t) },
	}
	for range rapid.IntRange(1, 8).Draw(t, "keywords") {
		keywords[rapid.IntRange(0, len(keywords)-1).Draw(t, "keyword")](other())
	}
	return all[0]
}

func TestAnySchemaGivesAnErrorOrWhatIsClaimed(t *testing.T) {
	seed(t)
	rapid.Check(t, func(t *rapid.T) {
		s := tangle(t)
		op := &spec.Operation{Path: "/x", Body: &spec.Body{Content: []*spec.Media{{Type: "application/json", Schema: s}}}}
		gen, opts := generate.New(1, token), generate.Options{Unique: maybe(t)}
		if in, err := gen.Full(op, opts); err == nil && s.Validate(in.Body, schema.Request) != nil {
			t.Fatalf("%s is invalid", schema.Encode(in.Body))
		}
		for _, c := range gen.Changes(op, opts) {
			in, err := gen.Apply(op, opts, c)
			if valid := s.Validate(in.Body, schema.Request) == nil; err != nil || valid != (c.Kind.Valid() || c.Lawful) {
				t.Fatalf("%s: %s, %v", c.Key, schema.Encode(in.Body), err)
			}
		}
	})
}
