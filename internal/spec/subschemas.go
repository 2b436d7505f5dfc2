package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func (b *builder) arrayKeyword(s *schema.Schema, n, member *source.Node) {
	switch member.Key {
	case "items":
		if !member.Is(source.Array) {
			s.Items = b.schema(member)
			return
		}
		// The tuple of draft 4.
		s.PrefixItems, s.Items = b.schemaList(member), b.schema(n.Get("additionalItems"))
	case "prefixItems":
		s.PrefixItems = b.schemaList(member)
	case "contains":
		s.Contains = b.schema(member)
	case "unevaluatedItems":
		s.UnevaluatedItems = b.schema(member)
	case "uniqueItems":
		s.UniqueItems = member.True()
	}
}

func (b *builder) objectKeyword(s *schema.Schema, member *source.Node) {
	switch member.Key {
	case "properties":
		b.properties(s, member)
	case "required":
		if member.Is(source.Array) {
			s.Required = withoutRepeats(append(member.Strings(), s.Required...))
		}
	case "patternProperties":
		b.patternProperties(s, member)
	case "additionalProperties":
		s.AdditionalProperties = b.schema(member)
		// A closed object may be extended, and before 3.1 a map too: there was no other way to say so.
		s.AdditionalToParts = b.format.refSiblings && member.Is(source.Object) && len(member.Children) > 0 && member.Get("not") == nil
	case "unevaluatedProperties":
		s.UnevaluatedProperties = b.schema(member)
	case "propertyNames":
		s.PropertyNames = b.schema(member)
	case "dependencies", "dependentRequired", "dependentSchemas":
		b.dependencies(s, member)
	}
}

// members returns the object under a keyword, and flaws the schema where it is none.
func (b *builder) members(s *schema.Schema, member *source.Node) *source.Node {
	listed, defect := b.objectOrDefect(member)
	s.Defect = cmp.Or(s.Defect, defect)
	return listed
}

func (b *builder) properties(s *schema.Schema, member *source.Node) {
	for property := range b.members(s, member).Members {
		if strings.HasPrefix(property.Key, "x-") && !property.Is(source.Object) && !property.Is(source.Bool) {
			continue
		}
		s.Properties = append(s.Properties, schema.Property{Name: property.Key, Schema: b.subschema(property)})
		// Draft 3 marked a required property this way, and authors still do.
		if property.Get("required").True() {
			s.Required = append(s.Required, property.Key)
		}
	}
	s.Required = withoutRepeats(s.Required)
}

func withoutRepeats(names []string) []string {
	seen := make(map[string]bool, len(names))
	return slices.DeleteFunc(names, func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

func (b *builder) patternProperties(s *schema.Schema, member *source.Node) {
	for property := range b.members(s, member).Members {
		entry := schema.PatternProperty{Pattern: b.pattern(s, property, cmp.Or(property.Key, "^")), Schema: b.subschema(property)}
		// Any name might match a pattern that cannot be read, so none is additional.
		if entry.Pattern == nil {
			entry = schema.PatternProperty{Pattern: b.pattern(s, property, "^"), Schema: b.lostSchema(property, s.Defect)}
		}
		s.PatternProperties = append(s.PatternProperties, entry)
	}
}

func (b *builder) dependencies(s *schema.Schema, member *source.Node) {
	for dependency := range member.Members {
		if dependency.Is(source.Object) || dependency.Is(source.Bool) {
			s.DependentSchemas = append(s.DependentSchemas, schema.Property{Name: dependency.Key, Schema: b.schema(dependency)})
			continue
		}
		if s.DependentRequired == nil {
			s.DependentRequired = map[string][]string{}
		}
		s.DependentRequired[dependency.Key] = dependency.Strings()
	}
}

func (b *builder) compositionKeyword(s *schema.Schema, n, member *source.Node) {
	switch member.Key {
	case "allOf":
		s.AllOf = append(s.AllOf, b.schemaList(member)...)
	case "anyOf":
		s.AnyOf = b.schemaList(member)
	case "oneOf":
		s.OneOf = b.schemaList(member)
	case "not":
		s.Not = b.schema(member)
	case "if":
		s.If = b.schema(member)
	case "then":
		s.Then = b.schema(member)
	case "else":
		s.Else = b.schema(member)
	case "discriminator":
		s.Discriminator = b.discriminator(n, member)
	case "$dynamicRef":
		s.AllOf = append(s.AllOf, b.dynamicTarget(member))
	case "$recursiveRef":
		b.flaw(s, member, "%s is not followed, so any value passes here", label(member))
	}
}

// subschema is never nil: a key with no value stands for the empty schema.
func (b *builder) subschema(n *source.Node) *schema.Schema {
	if n.Absent() {
		return &schema.Schema{Position: b.files.position(n)}
	}
	return b.schema(n)
}

func (b *builder) schemaList(member *source.Node) []*schema.Schema {
	var schemas []*schema.Schema
	for item := range member.Items {
		schemas = append(schemas, b.subschema(item))
	}
	return schemas
}
