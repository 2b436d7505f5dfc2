package wire

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Decode parses a message as a server would, by the schemas. Text that can be
// read in several ways is given a reading that is valid, if there is one.
// The medium is nil when no body is expected.
func Decode(op *spec.Operation, media *spec.Media, msg Message) (Input, error) {
	inPath, err := matchPath(op, msg.Path)
	if err != nil {
		return Input{}, err
	}
	query, cookies := splitPairs(msg.Query, "&"), splitPairs(strings.Join(msg.Header["Cookie"], ";"), ";")
	in := Input{Params: map[*spec.Parameter]any{}, Media: media}
	for _, p := range op.Parameters {
		switch f := parameterField(p); p.In {
		case spec.InPath:
			if text, ok := inPath[p]; ok {
				in.Params[p] = f.readInline(text)
			}
		case spec.InHeader:
			if lines := msg.Header.Values(p.Name); len(lines) > 0 {
				in.Params[p] = f.readInline(strings.TrimSpace(strings.Join(lines, ",")))
			}
		default:
			pairs := query
			if p.In == spec.InCookie {
				pairs = cookies
			}
			if v, ok := f.read(pairs, func() []field { return fieldsIn(op, p.In) }); ok {
				in.Params[p] = v
			}
		}
	}
	if media != nil {
		if in.Body, err = msg.readBody(media); err != nil {
			return Input{}, err
		}
	}
	return in, nil
}

// ReceivedParams returns the parameters that a server reads from a request: Decode after Encode.
func ReceivedParams(op *spec.Operation, params map[*spec.Parameter]any) (map[*spec.Parameter]any, error) {
	msg, err := Encode(op, Input{Params: params})
	if err != nil {
		return nil, err
	}
	seen, err := Decode(op, nil, msg)
	return seen.Params, err
}

// ReceivedBody is ReceivedParams for a body.
func ReceivedBody(media *spec.Media, body any) (any, error) {
	msg := Message{Header: http.Header{}}
	if err := msg.setBody(Input{Media: media, Body: body}); err != nil {
		return nil, err
	}
	return msg.readBody(media)
}

func (m Message) readBody(media *spec.Media) (any, error) {
	body, err := decodeBody(media, m)
	if err != nil {
		return nil, fmt.Errorf("the body is not %s: %w", ContentType(media), err)
	}
	return body, nil
}

func fieldsIn(op *spec.Operation, in spec.Location) []field {
	var fields []field
	for _, p := range op.Parameters {
		if p.In == in {
			fields = append(fields, parameterField(p))
		}
	}
	return fields
}

func noSiblings() []field { return nil }

// readInline is the inverse of inline.
func (f field) readInline(text string) any {
	delimiter := f.delimiter()
	switch f.style {
	case "matrix":
		if v, ok := f.read(splitPairs(text, ";"), noSiblings); ok {
			return v
		}
	case "label":
		if text = strings.TrimPrefix(text, "."); f.explode {
			delimiter = "."
		}
	}
	return f.readJoined(text, delimiter)
}

// readJoined reads a value whose parts, if it has any, share one text.
func (f field) readJoined(text, delimiter string) any {
	whole := f.codec.unescape(text)
	if f.document {
		return readDocument(whole)
	}
	var parts []any
	for part := range strings.SplitSeq(text, delimiter) {
		if text != "" {
			parts = append(parts, f.codec.unescape(part))
		}
	}
	return bestReading(f.schema, func(s *schema.Schema) []any {
		var readings []any
		if s.Has(schema.Array) {
			readings = append(readings, readTree(s, parts))
		}
		if members, ok := f.members(parts); ok && s.Has(schema.Object) {
			readings = append(readings, readTree(s, members))
		}
		return append(readings, scalarReadings(s, whole)...)
	})
}

// members is the inverse of texts, for an object.
func (f field) members(parts []any) (map[string]any, bool) {
	members := map[string]any{}
	for i := 0; i < len(parts); i++ {
		name, value, ok := strings.Cut(Text(parts[i]), "=")
		if !f.explode && i+1 < len(parts) {
			name, value, ok = Text(parts[i]), Text(parts[i+1]), true
			i++
		}
		if !ok {
			return nil, false
		}
		members[name] = value
	}
	return members, true
}

// read is the inverse of pairs. An exploded object leaves alone what its siblings claim.
func (f field) read(pairs []pair, siblings func() []field) (v any, present bool) {
	if len(pairs) == 0 {
		return nil, false
	}
	if tree := f.readBrackets(pairs); tree != nil {
		return readTree(f.schema, tree), true
	}
	var texts []any
	var first string
	for _, p := range pairs {
		if f.codec.unescape(p.name) == f.name {
			if texts = append(texts, f.codec.unescape(p.value)); len(texts) == 1 {
				first = p.value
			}
		}
	}
	if len(texts) == 1 && (f.document || !f.explode) {
		return f.readJoined(first, f.delimiter()), true
	}
	if len(texts) == 0 && !f.spreads() {
		return nil, false
	}
	v = bestReading(f.schema, func(s *schema.Schema) []any {
		var readings []any
		if f.spreads() && s.Has(schema.Object) {
			readings = f.readSpread(s, pairs, siblings())
		}
		if len(texts) > 1 || len(texts) == 1 && s.Has(schema.Array) {
			readings = append(readings, readTree(s, texts))
		}
		if len(texts) == 1 {
			readings = append(readings, scalarReadings(s, Text(texts[0]))...)
		}
		return readings
	})
	return v, v != nil || len(texts) > 0
}

// spreads reports whether an object's members would travel under their own names.
func (f field) spreads() bool {
	return f.explode && !f.document && !f.nested && f.style != "deepObject"
}

func (f field) readSpread(s *schema.Schema, pairs []pair, siblings []field) []any {
	f.schema = s
	var names []string
	for _, p := range s.Properties {
		names = append(names, p.Name)
	}
	for _, name := range unclaimed(pairs, siblings, f.codec) {
		if member := s.Member(name); member == nil || !member.Flat().Never {
			names = append(names, name)
		}
	}
	object := map[string]any{}
	for _, name := range names {
		if v, ok := f.member(name).read(pairs, noSiblings); ok {
			object[name] = v
		}
	}
	if len(object) == 0 {
		return nil
	}
	return []any{object}
}

// unclaimed lists the names that belong to none of the fields.
func unclaimed(pairs []pair, fields []field, c codec) []string {
	var names []string
	for _, p := range pairs {
		name := c.unescape(p.name)
		claims := func(f field) bool {
			return f.name == name || f.style == "deepObject" && strings.HasPrefix(name, f.name+"[") ||
				f.spreads() && f.schema.Property(name) != nil
		}
		if !slices.ContainsFunc(fields, claims) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// maxBrackets bounds the nesting of a deepObject.
const maxBrackets = 32

// readBrackets gathers "name[a][b]=text" into nested objects, or returns nil.
func (f field) readBrackets(pairs []pair) map[string]any {
	if f.style != "deepObject" || f.document {
		return nil
	}
	root := map[string]any{}
	for _, p := range pairs {
		inner, ok := strings.CutPrefix(f.codec.unescape(p.name), f.name+"[")
		if !ok {
			continue
		}
		keys := strings.SplitN(strings.TrimSuffix(inner, "]"), "][", maxBrackets)
		object := root
		for _, key := range keys[:len(keys)-1] {
			child, ok := object[key].(map[string]any)
			if !ok {
				child = map[string]any{}
				object[key] = child
			}
			object = child
		}
		object[keys[len(keys)-1]] = f.codec.unescape(p.value)
	}
	if len(root) == 0 {
		return nil
	}
	return root
}
