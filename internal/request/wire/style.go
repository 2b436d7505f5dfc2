package wire

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// pair is a name and a value in a query, cookie or form, both still escaped.
type pair struct{ name, value string }

// field says how one named value is written: a parameter, or a property of a form.
type field struct {
	name    string
	style   string
	explode bool
	// document is set when the whole value travels as JSON.
	document bool
	// nested is set when an object travels as JSON, as in a form without a style.
	nested bool
	schema *schema.Schema
	codec  codec
}

func parameterField(p *spec.Parameter) field {
	f := field{name: p.Name, style: p.Style, explode: p.Explode, document: isJSON(p.MediaType), schema: p.Schema}
	switch {
	case p.In == spec.InHeader:
		f.codec = verbatim
	case p.In == spec.InCookie:
		f.codec = cookieText
	case p.In == spec.InPath:
		f.codec = pathText
	case p.AllowReserved:
		f.codec = reservedQueryText
	default:
		f.codec = queryText
	}
	return f
}

func formField(m *spec.Media, name string, s *schema.Schema, c codec) field {
	encoding := m.Encoding[name]
	if encoding.Style != "" {
		return field{name: name, style: encoding.Style, explode: encoding.Explode, schema: s, codec: c}
	}
	document := isJSON(firstListed(encoding.ContentType)) && !isFile(s)
	return field{name: name, style: "form", explode: true, document: document, nested: true, schema: s, codec: c}
}

// delimiter separates the items of a value that is not exploded.
func (f field) delimiter() string {
	switch f.style {
	case "spaceDelimited":
		return f.codec.escape(" ")
	case "pipeDelimited":
		return f.codec.escape("|")
	case "tabDelimited":
		return f.codec.escape("\t")
	}
	return ","
}

// texts lists a value's escaped parts. Those of an object are its names and
// values in turn, or "name=value" when joined.
func (f field) texts(v any, joined bool) []string {
	if f.document {
		return []string{f.codec.escape(string(schema.Encode(v)))}
	}
	var texts []string
	switch v := v.(type) {
	case []any:
		for _, item := range v {
			texts = append(texts, f.codec.escape(Text(item)))
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			key, value := f.codec.escape(name), f.codec.escape(Text(v[name]))
			if joined {
				texts = append(texts, key+"="+value)
			} else {
				texts = append(texts, key, value)
			}
		}
	default:
		texts = []string{f.codec.escape(Text(v))}
	}
	return texts
}

// inline writes a value for a path or a header.
func (f field) inline(v any) string {
	texts := f.texts(v, f.explode)
	switch f.style {
	case "label":
		if f.explode {
			return "." + strings.Join(texts, ".")
		}
		return "." + strings.Join(texts, ",")
	case "matrix":
		return ";" + joinPairs(f.pairs(v), ";")
	}
	return strings.Join(texts, f.delimiter())
}

// pairs writes a value for a query, a cookie or a form.
func (f field) pairs(v any) []pair {
	name := f.codec.escapeName(f.name)
	object, isObject := v.(map[string]any)
	switch {
	case f.document, isObject && f.nested:
		return []pair{{name, f.codec.escape(string(schema.Encode(v)))}}
	case f.style == "deepObject":
		return f.bracketed(f.name, v)
	case !f.explode:
		return []pair{{name, strings.Join(f.texts(v, false), f.delimiter())}}
	case isObject:
		var pairs []pair
		for _, key := range slices.Sorted(maps.Keys(object)) {
			pairs = append(pairs, f.member(key).pairs(object[key])...)
		}
		return pairs
	}
	var pairs []pair
	for _, text := range f.texts(v, false) {
		pairs = append(pairs, pair{name, text})
	}
	return pairs
}

// member is the field of one property of an exploded object.
func (f field) member(name string) field {
	return field{name: name, style: "form", explode: true, nested: true, schema: f.schema.Member(name), codec: f.codec}
}

func (f field) bracketed(name string, v any) []pair {
	var pairs []pair
	switch v := v.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(v)) {
			pairs = append(pairs, f.bracketed(fmt.Sprintf("%s[%s]", name, key), v[key])...)
		}
	case []any:
		for i, item := range v {
			pairs = append(pairs, f.bracketed(name+"["+strconv.Itoa(i)+"]", item)...)
		}
	default:
		pairs = []pair{{f.codec.escapeName(name), f.codec.escape(Text(v))}}
	}
	return pairs
}

func joinPairs(pairs []pair, separator string) string {
	texts := make([]string, len(pairs))
	for i, p := range pairs {
		texts[i] = p.name + "=" + p.value
	}
	return strings.Join(texts, separator)
}

func splitPairs(text, separator string) []pair {
	var pairs []pair
	for part := range strings.SplitSeq(text, separator) {
		if part = strings.TrimLeft(part, " "); part != "" {
			name, value, _ := strings.Cut(part, "=")
			pairs = append(pairs, pair{name, value})
		}
	}
	return pairs
}
