package generate

import (
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Kind is the sort of a change.
type Kind int

// The kinds up to NullValue keep a request valid; the others break it.
const (
	// Boundary is a value, length or count at its limit.
	Boundary Kind = iota
	// EnumValue is one value of an enum.
	EnumValue
	// Branch is one alternative of a union, or one subtype.
	Branch
	// NonASCII is free text in other scripts.
	NonASCII
	// NullValue is null where it is allowed.
	NullValue
	// WrongType is a value of another type.
	WrongType
	// Null is null where it is not allowed.
	Null
	// Missing is a required property or parameter left out.
	Missing
	// Constraint is a value just outside what Keyword allows.
	Constraint
	// BadFormat breaks the format and nothing else.
	BadFormat
	// ExtraProperty is an undocumented property in a closed object.
	ExtraProperty
	// Overflow is an integer of 20 digits.
	Overflow
	// Random is a value that the caller chose for a Field. It may be valid or not.
	Random
)

// Valid reports whether a change of this kind leaves the request valid.
func (k Kind) Valid() bool { return k <= NullValue }

// String names the kind, as it appears in a Key.
func (k Kind) String() string {
	names := []string{
		"boundary", "enum-value", "branch", "non-ascii", "null-value",
		"wrong-type", "null", "missing", "constraint", "bad-format", "extra-property", "overflow", "random",
	}
	if k < 0 || int(k) >= len(names) {
		return "unknown"
	}
	return names[k]
}

// Change is one variation of a valid request.
type Change struct {
	Kind Kind
	Slot Slot
	// Keyword is the rule that the change meets or breaks.
	Keyword string
	// Where names the slot: "body.author.name", "query limit".
	Where string
	// What reads on from Where: "is null", "is 51 characters long (maxLength 50)", "left out".
	What string
	// Key identifies the change within an operation and medium, under any seed.
	Key string
	// Optional is set when Minimal does not send the slot.
	Optional bool
	// Coercible is set for a wrong type that a lenient parser converts.
	Coercible bool
	// Lawful is set for an Overflow that the schema allows.
	Lawful bool
	// Pinned is set when the slot's value comes from Options.Value.
	Pinned   bool
	Position schema.Position

	site *site
	// edit is nil for a change that the site's route makes by itself.
	edit edit
	// companion is a place that must be sent for the change to matter.
	companion string
	// detail tells apart changes of one site, kind and keyword.
	detail string
}

// edit proposes values to stand in for the current one, the best first.
type edit func(b *builder, current any) []any

func fixed(values ...any) edit { return func(*builder, any) []any { return values } }

// Pack groups the valid changes that can share a request: those of one sort,
// in slots that do not affect each other. Invalid changes are left out.
func Pack(changes []Change) [][]Change {
	return Together(slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return !c.Kind.Valid() || c.site == nil }))
}

func (c Change) excludes(other Change) bool {
	if c.Kind != other.Kind || c.Kind == Boundary && isLowerBound(c.Keyword) != isLowerBound(other.Keyword) {
		return true
	}
	if within(c.site.scope, other.site.scope) || within(other.site.scope, c.site.scope) {
		return true
	}
	for at, index := range c.site.route {
		if otherIndex, shared := other.site.route[at]; shared && otherIndex != index {
			return true
		}
	}
	return false
}

func isLowerBound(keyword string) bool {
	return slices.Contains([]string{"minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"}, keyword)
}
