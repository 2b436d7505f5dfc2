package spec

import (
	"cmp"
	"encoding/json"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// keyword reads one member of the schema n into s. Keywords of every draft
// are read in every version, because specs mix them.
func (b *builder) keyword(s *schema.Schema, n, member *source.Node) {
	if member.Absent() && member.Key != "const" {
		return
	}
	b.valueKeyword(s, n, member)
	b.limitKeyword(s, n, member)
	b.arrayKeyword(s, n, member)
	b.objectKeyword(s, member)
	b.compositionKeyword(s, n, member)
}

func (b *builder) valueKeyword(s *schema.Schema, n, member *source.Node) {
	switch member.Key {
	case "type":
		b.types(s, member)
	case "format":
		s.Format = cmp.Or(s.Format, member.String())
	case "contentEncoding", "contentMediaType":
		s.ContentMediaType = BareType(n.Get("contentMediaType").String())
		if n.Get("format").Absent() && s.Format == "" {
			s.Format = contentFormat(n)
			// JSON Schema makes these keywords annotations.
			s.FormatDescribes = s.Format == "byte"
		}
	case "description":
		s.Description = start(member.String())
	case "xml":
		s.XML = xmlObject(member)
	case "const":
		s.Enum = []any{b.value(member, n)}
	case "enum":
		b.enum(s, n, member)
	case "pattern":
		s.Pattern = b.pattern(s, member, member.String())
	case "default":
		s.Default = b.value(member, n)
	case "example", "x-example":
		s.Examples = append(s.Examples, b.value(member, n))
	case "examples":
		for i := 0; member.Is(source.Array) && i < len(member.Children); i++ {
			s.Examples = append(s.Examples, b.value(&member.Children[i], n))
		}
	case "readOnly":
		s.ReadOnly = member.True()
	case "writeOnly":
		s.WriteOnly = member.True()
	case "deprecated":
		s.Deprecated = member.True()
	}
}

func (b *builder) types(s *schema.Schema, member *source.Node) {
	for item := range member.Items {
		switch name := strings.ToLower(item.Text); {
		case item.Is(source.Null):
			s.Types = append(s.Types, schema.Null)
		case name == "file":
			s.Types, s.Format = append(s.Types, schema.String), "binary"
		case slices.Contains([]string{schema.String, schema.Object, schema.Integer, schema.Array, schema.Boolean, schema.Number, schema.Null}, name):
			s.Types = append(s.Types, name)
		default:
			b.flaw(s, member, "the type %q is unknown; use string, integer, number, boolean, array or object", item.Text)
			s.Types = nil
			return
		}
	}
}

// start copies the beginning of a text, so that the rest can be freed.
func start(text string) string {
	const longest = 400
	return strings.Clone(strings.ToValidUTF8(text[:min(len(text), longest)], ""))
}

// xmlObject also reads the nodeType of OpenAPI 3.2, and the x-text that stood in for it.
func xmlObject(n *source.Node) *schema.XML {
	node := n.Get("nodeType").String()
	return &schema.XML{
		Name: n.Get("name").String(), Namespace: n.Get("namespace").String(), Prefix: n.Get("prefix").String(),
		Attribute: n.Get("attribute").True() || node == "attribute", Wrapped: n.Get("wrapped").True() || node == "element",
		Text: n.Get("x-text").True() || node == "text" || node == "cdata",
	}
}

// contentFormat gives the format that OpenAPI 3.0 had for what 3.1 says with content keywords.
func contentFormat(n *source.Node) string {
	encoding, mediaType := n.Get("contentEncoding").String(), BareType(n.Get("contentMediaType").String())
	switch {
	case encoding == "base64":
		return "byte"
	case encoding == "binary", encoding == "" && !IsJSON(mediaType) && !strings.HasPrefix(mediaType, "text/"):
		return "binary"
	}
	return ""
}

func (b *builder) enum(s *schema.Schema, n, member *source.Node) {
	if !member.Is(source.Array) {
		b.flaw(s, member, `"enum" should be a list`)
		return
	}
	if n.Get("const") != nil {
		return
	}
	// Before 3.1 an empty enum is invalid, and generators write it for "none given".
	s.Never = len(member.Children) == 0 && b.format.refSiblings
	for item := range member.Items {
		s.Enum = append(s.Enum, b.value(item, n))
	}
}

// regexLiteral matches an anchored pattern between slashes, which no string could satisfy as written.
var regexLiteral = regexp.MustCompile(`^/(\^.*|.*[^\\]\$)/([a-z]*)$`)

func (b *builder) pattern(s *schema.Schema, at *source.Node, written string) *schema.Pattern {
	if compiled := b.patterns[written]; compiled != nil || written == "" {
		return compiled
	}
	expression := written
	if parts := regexLiteral.FindStringSubmatch(written); parts != nil {
		if strings.Trim(parts[2], "gu") != "" {
			b.flaw(s, at, "the pattern %.80q has slashes and flags, which JSON Schema does not know", written)
			return nil
		}
		expression = parts[1]
	}
	compiled, err := schema.CompilePattern(expression)
	if err != nil {
		b.flaw(s, at, "the %v", err)
		return nil
	}
	b.patterns[written] = compiled
	return compiled
}

func (b *builder) limitKeyword(s *schema.Schema, n, member *source.Node) {
	switch member.Key {
	case "minimum":
		b.bound(s, member, n.Get("exclusiveMinimum"), &s.Minimum, &s.ExclusiveMinimum)
	case "maximum":
		b.bound(s, member, n.Get("exclusiveMaximum"), &s.Maximum, &s.ExclusiveMaximum)
	case "exclusiveMinimum":
		b.exclusiveBound(s, member, &s.ExclusiveMinimum)
	case "exclusiveMaximum":
		b.exclusiveBound(s, member, &s.ExclusiveMaximum)
	case "multipleOf":
		s.MultipleOf = b.divisor(s, member)
	case "minLength":
		s.MinLength = b.count(s, member)
	case "maxLength":
		s.MaxLength = b.count(s, member)
	case "minItems":
		s.MinItems = b.count(s, member)
	case "maxItems":
		s.MaxItems = b.count(s, member)
	case "minContains":
		s.MinContains = b.count(s, member)
	case "maxContains":
		s.MaxContains = b.count(s, member)
	case "minProperties":
		s.MinProperties = b.count(s, member)
	case "maxProperties":
		s.MaxProperties = b.count(s, member)
	}
}

// bound reads a minimum or maximum, which before OpenAPI 3.1 a flag makes exclusive.
func (b *builder) bound(s *schema.Schema, member, flag *source.Node, inclusive, exclusive *json.Number) {
	if flag.True() {
		*exclusive = b.number(s, member)
	} else {
		*inclusive = b.number(s, member)
	}
}

func (b *builder) exclusiveBound(s *schema.Schema, member *source.Node, exclusive *json.Number) {
	if _, isFlag := member.Flag(); !isFlag {
		*exclusive = b.number(s, member)
	}
}

// number is empty for an infinity, which bounds nothing.
func (b *builder) number(s *schema.Schema, member *source.Node) json.Number {
	// Exact arithmetic on a longer number or exponent could take any time.
	const maxDigits, maxExponent = 1000, 1000
	number, ok := member.Number()
	_, exponent, _ := strings.Cut(strings.ToLower(number.String()), "e")
	power, _ := strconv.Atoi(exponent)
	if ok && len(number) <= maxDigits && -maxExponent <= power && power <= maxExponent {
		return number
	}
	if word := strings.ToLower(strings.TrimLeft(member.Text, "+-.")); word != "inf" && word != "infinity" {
		b.flaw(s, member, "%s should be a number of ordinary size", label(member))
	}
	return ""
}

func (b *builder) divisor(s *schema.Schema, member *source.Node) json.Number {
	number := b.number(s, member)
	if value, _ := number.Float64(); number != "" && value <= 0 {
		b.flaw(s, member, `"multipleOf" should be above 0`)
		return ""
	}
	return number
}

// count caps a size at 2^31-1, so that arithmetic on it cannot overflow.
func (b *builder) count(s *schema.Schema, member *source.Node) *int {
	number := b.number(s, member)
	if number == "" {
		return nil
	}
	value, _ := number.Float64()
	if value < 0 || value != math.Trunc(value) {
		b.flaw(s, member, "%s should be a whole number from 0", label(member))
		return nil
	}
	return new(int(min(value, math.MaxInt32)))
}
