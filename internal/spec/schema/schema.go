// Package schema holds JSON Schema in one dialect, whatever version of OpenAPI
// it was written in, and validates JSON values against it.
//
// A JSON value is nil, bool, json.Number, string, []any or map[string]any.
// Numbers stay text throughout, so that an id past 2^53 survives.
package schema

import (
	"encoding/json"
	"sync/atomic"
)

// Position is a place in a spec. Line counts from 1; 0 means unknown.
type Position struct {
	File string
	Line int
	// Pointer is the JSON pointer to the place, in a file that has only one line.
	Pointer string
}

// The JSON Schema type names.
const (
	Null    = "null"
	Boolean = "boolean"
	Integer = "integer"
	Number  = "number"
	String  = "string"
	Array   = "array"
	Object  = "object"
)

// Schema has the meaning of draft 2020-12. References are resolved, so schemas
// form a graph that may have cycles. A nil *Schema and the zero Schema both
// accept anything. A Schema must not change once it is in use.
type Schema struct {
	// Name is the component's name, or empty for an inline schema.
	Name     string
	Position Position
	// Defect says why part of this schema could not be read. That part
	// accepts anything, and no invalid value may be derived from it.
	Defect string

	// Never is the schema `false`.
	Never bool
	// Types is empty when any type will do. `nullable` appears as Null.
	Types []string
	// Enum holds `const` too, as a single value.
	Enum   []any
	Format string
	// FormatDescribes is set for a format that is not asserted, as one that stands for contentEncoding.
	FormatDescribes bool

	// Bounds are empty when absent.
	Minimum, Maximum                   json.Number
	ExclusiveMinimum, ExclusiveMaximum json.Number
	MultipleOf                         json.Number

	MinLength, MaxLength *int
	Pattern              *Pattern

	PrefixItems              []*Schema
	Items                    *Schema
	MinItems, MaxItems       *int
	UniqueItems              bool
	Contains                 *Schema
	MinContains, MaxContains *int
	UnevaluatedItems         *Schema

	// Properties are in the order of the spec.
	Properties           []Property
	Required             []string
	PatternProperties    []PatternProperty
	AdditionalProperties *Schema
	// AdditionalToParts is set where AdditionalProperties also governs the
	// members that only other parts of an allOf or a union declare.
	AdditionalToParts            bool
	UnevaluatedProperties        *Schema
	PropertyNames                *Schema
	MinProperties, MaxProperties *int
	DependentRequired            map[string][]string
	DependentSchemas             []Property

	AllOf, AnyOf, OneOf []*Schema
	Not, If, Then, Else *Schema
	Discriminator       *Discriminator

	ReadOnly, WriteOnly, Deprecated bool
	// Default is nil when absent or null.
	Default  any
	Examples []any
	// Description is the start of the description.
	Description string
	// ContentMediaType is the type of the document or file in a string.
	ContentMediaType string
	XML              *XML

	// derived holds a *view, made on first use.
	derived atomic.Value
}

// XML says how a value is written as XML. The zero value is an element that is named after its property.
type XML struct {
	Name, Namespace, Prefix string
	// Attribute and Text make the value an attribute, or the text, of its parent's element.
	Attribute, Text bool
	// Wrapped gives an array an element around its items.
	Wrapped bool
}

// Property is a named member of an object.
type Property struct {
	Name   string
	Schema *Schema
}

// PatternProperty applies to every member whose name matches.
type PatternProperty struct {
	Pattern *Pattern
	Schema  *Schema
}

// Discriminator says which schema an object claims to be.
type Discriminator struct {
	Property string
	// Mapping holds the explicit entries, then the implicit ones: the names of
	// the oneOf or anyOf branches, or of the components that extend this one.
	Mapping []Property
}

// Direction is the way a value travels. It decides what readOnly and
// writeOnly mean for `required`.
type Direction int

// The two directions.
const (
	Request Direction = iota
	Response
)
