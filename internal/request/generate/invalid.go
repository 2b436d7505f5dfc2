package generate

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// word is no number, boolean, date or null in any parser's eyes.
	word = "unexpected"
	// hugeInteger is past both int64 and uint64.
	hugeInteger = json.Number("99999999999999999999")
)

func (s *site) invalidChanges() []Change {
	if s.unsure {
		return nil
	}
	var changes []Change
	if s.level == 0 {
		changes = slices.Concat(s.wrongTypes(), s.missing(), s.null())
	}
	if len(s.flat.Branches()) > 0 || s.sense() == fileText {
		return changes
	}
	if len(s.flat.Enum) > 0 {
		return append(changes, s.outsideEnum()...)
	}
	switch s.flat.Kind() {
	case schema.Integer:
		overflow := s.change(Overflow, "type", "is an integer of 20 digits", fixed(hugeInteger))
		return slices.Concat(changes, s.outsideRange(), s.badFormat(), []Change{overflow})
	case schema.Number:
		return append(changes, s.outsideRange()...)
	case schema.String:
		return slices.Concat(changes, s.outsideLengths(), s.outsidePattern(), s.badFormat())
	case schema.Array:
		return append(changes, s.badArrays()...)
	case schema.Object:
		return append(changes, s.badObjects()...)
	}
	return changes
}

// missing spares what a server may fill in: a default, or in a form an
// unticked box and an empty list.
func (s *site) missing() []Change {
	isParameter := s.Param != nil && len(s.Path) == 0
	blankable := s.Param == nil && s.textual() && (s.flat.Has(schema.Boolean) || s.flat.Has(schema.Array))
	switch {
	case s.flat.Default != nil, blankable, isParameter && (s.inPath() || s.mayLeaveNoTrace()), !isParameter && s.owner == nil:
		return nil
	case s.Required:
		return []Change{s.change(Missing, "required", "left out", fixed(leftOut{}))}
	case s.owner == nil:
		return nil
	}
	for _, trigger := range slices.Sorted(maps.Keys(s.owner.DependentRequired)) {
		if slices.Contains(s.owner.DependentRequired[trigger], s.Name) {
			c := s.change(Missing, "dependentRequired", "left out, though "+trigger+" needs it", fixed(leftOut{}))
			c.companion = schema.MemberPath(s.parent.where, trigger)
			return []Change{c}
		}
	}
	return nil
}

// mayLeaveNoTrace reports a parameter whose members travel under their own names, and may all be left out.
// A request without it is the same as one with an empty object.
func (s *site) mayLeaveNoTrace() bool {
	spread := s.Param.In != spec.InHeader && s.Param.MediaType == "" && (s.Param.Explode || s.Param.Style == "deepObject")
	if !spread || !s.flat.Has(schema.Object) && s.flat.Kind() != schema.Object {
		return false
	}
	defaults := map[string]any{}
	for _, p := range s.flat.Properties {
		if value := p.Schema.Flat().Default; value != nil && s.flat.Requires(p.Name, schema.Request) {
			defaults[p.Name] = value
		}
	}
	return valid(s.flat, defaults)
}

// null spares a merge patch, where null removes a member (RFC 7396).
func (s *site) null() []Change {
	root := s.place
	for root.parent != nil {
		root = *root.parent
	}
	if s.textual() || len(s.Path) == 0 || s.flat.Has(schema.Null) || s.isUntyped() || strings.Contains(root.mediaType, "merge-patch") {
		return nil
	}
	return []Change{s.change(Null, "type", "is null", fixed(nil))}
}

func (s *site) isUntyped() bool {
	return len(s.flat.Types)+len(s.flat.Enum)+len(s.flat.Branches()) == 0
}

// wrongTypes sends no scalar for an array, which many parsers wrap, and as
// text only a word, as any text is a string. Changes that share a key are
// alternatives: the first that proves invalid is taken.
func (s *site) wrongTypes() []Change {
	kind := s.flat.Kind()
	asWord := s.change(WrongType, "type", "is a word, not "+expected(kind), fixed(word))
	asObject := s.change(WrongType, "type", "is an object, not "+expected(kind), fixed(map[string]any{word: true}))
	asArray := s.change(WrongType, "type", "is an array, not "+expected(kind), fixed([]any{word}))
	scalar := kind == schema.Integer || kind == schema.Number || kind == schema.Boolean
	switch {
	case s.isUntyped(), s.textual() && !scalar && kind != "":
		return nil
	case s.textual():
		return []Change{asWord}
	case scalar:
		return []Change{s.coercible(kind), asWord, asObject}
	case kind == schema.Object && s.isBody():
		return []Change{asArray}
	case kind == schema.Object:
		return []Change{asWord}
	case kind == schema.Array && s.flat.Item(0).Kind() == schema.Object:
		return []Change{asWord}
	case kind == schema.String:
		return []Change{s.coercible(kind), asObject}
	}
	return []Change{asObject, asWord}
}

func expected(kind string) string {
	if kind == "" {
		return "one of its types"
	}
	return schema.Article(kind)
}

// coercible proposes a value that would be valid once converted.
func (s *site) coercible(kind string) Change {
	c := s.change(WrongType, "type", "is "+expected(kind)+" in quotes", func(_ *builder, current any) []any {
		if current == nil {
			return nil
		}
		return []any{wire.Text(current)}
	})
	if kind == schema.String {
		c = s.change(WrongType, "type", "is a number, not a string", func(b *builder, _ any) []any {
			n := strconv.Itoa(math.MaxInt32/2 + b.random(s.where, 0).IntN(math.MaxInt32/2))
			if s.sense() != freeText || !valid(s.flat, n) || b.isPinned(s.where) {
				return nil
			}
			return []any{json.Number(n)}
		})
	}
	c.Coercible, c.detail = true, kind
	return c
}

// badFormat spares formats that nearly any text fits, or that servers read loosely.
func (s *site) badFormat() []Change {
	var e edit
	switch format := s.flat.Format; {
	case s.flat.Kind() == schema.Integer && format == "int32":
		e = fixed(json.Number("2147483648"))
	case s.flat.Kind() == schema.Integer:
		return nil
	case format == "hostname", format == "byte":
		e = s.marked("not*valid!")
	case slices.Contains([]string{"date", "date-time", "time", "duration", "email", "uuid", "uri", "ipv4", "ipv6", "int32", "int64"}, format):
		e = s.marked("not-valid-")
	default:
		return nil
	}
	return []Change{s.change(BadFormat, "format", "is not a valid "+s.flat.Format, e)}
}

// marked keeps a write unique even if the service takes the bad value.
func (s *site) marked(prefix string) edit {
	return func(b *builder, _ any) []any {
		least, most := lengths(s.flat)
		text := stretched(prefix+b.mark(b.random(s.where, 0)), freeText, min(least, maxText))
		return []any{text[:min(len(text), most)]}
	}
}
