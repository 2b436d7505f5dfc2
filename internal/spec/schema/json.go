package schema

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// maxNesting is far beyond any honest document, and keeps recursion over values cheap.
const maxNesting = 1000

// ErrTooDeep is returned for JSON that nests more than 1000 levels deep.
var ErrTooDeep = errors.New("JSON is nested more than 1000 levels deep")

var errNoValue = errors.New("there is no JSON value")

// Decode reads one whole JSON text.
func Decode(data []byte) (any, error) {
	if tooDeep(data) {
		return nil, ErrTooDeep
	}
	if len(data) == 0 {
		return nil, errNoValue
	}
	// This way needs a fraction of the memory; encoding/json says better what is wrong, and mends a lone surrogate.
	if gjson.ValidBytes(data) && utf8.Valid(data) && !mayHoldSurrogate(data) {
		return (&validText{text: string(data)}).value(), nil
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var v any
	switch err := decoder.Decode(&v); {
	case errors.Is(err, io.EOF):
		return nil, errNoValue
	case errors.Is(err, io.ErrUnexpectedEOF):
		return nil, errors.New("the JSON is cut off")
	case err != nil:
		return nil, err
	}
	if end := decoder.InputOffset(); len(bytes.TrimLeft(data[end:], " \t\r\n")) > 0 {
		return nil, fmt.Errorf("text follows the JSON value, after byte %d", end)
	}
	return v, nil
}

func mayHoldSurrogate(data []byte) bool {
	return bytes.IndexByte(data, '\\') >= 0 && (bytes.Contains(data, []byte(`\ud`)) || bytes.Contains(data, []byte(`\uD`)))
}

func tooDeep(data []byte) bool {
	if len(data) <= maxNesting || bytes.Count(data, []byte("["))+bytes.Count(data, []byte("{")) <= maxNesting {
		return false
	}
	depth, quoted := 0, false
	for i := 0; i < len(data) && depth <= maxNesting; i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		}
	}
	return depth > maxNesting
}

// Encode writes v compactly, with sorted keys and no HTML escaping.
// What is not a JSON value is written as null.
func Encode(v any) []byte {
	if Survives(v) {
		return appendValue(make([]byte, 0, 128), v)
	}
	return marshal(v)
}

// appendValue writes what marshal would, without reflection.
func appendValue(out []byte, value any) []byte {
	switch v := value.(type) {
	case string:
		return appendString(out, v)
	case json.Number:
		return append(out, v...)
	case bool:
		return strconv.AppendBool(out, v)
	case []any:
		out = append(out, '[')
		for _, item := range v {
			out = append(appendValue(out, item), ',')
		}
		return append(out[:len(out)-min(len(v), 1)], ']')
	case map[string]any:
		out = append(out, '{')
		for _, name := range sortedNames(make([]string, 0, fewMembers), v) {
			out = append(appendValue(append(appendString(out, name), ':'), v[name]), ',')
		}
		return append(out[:len(out)-min(len(v), 1)], '}')
	}
	return append(out, "null"...)
}

func appendString(out []byte, text string) []byte {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' }) {
		return append(out, marshal(text)...)
	}
	return append(append(append(out, '"'), text...), '"')
}

func marshal(v any) []byte {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if encoder.Encode(v) != nil {
		return []byte("null")
	}
	return bytes.TrimSuffix(out.Bytes(), []byte("\n"))
}

// Survives reports whether Decode is sure to give v back from Encode(v).
func Survives(v any) bool { return survives(v, 0) }

func survives(v any, depth int) bool {
	switch v := v.(type) {
	case nil, bool:
		return true
	case string:
		return utf8.ValidString(v)
	case json.Number:
		return isNumber(v)
	case []any:
		return v != nil && depth < maxNesting && !slices.ContainsFunc(v, func(item any) bool { return !survives(item, depth+1) })
	case map[string]any:
		for name, member := range v {
			if !utf8.ValidString(name) || !survives(member, depth+1) {
				return false
			}
		}
		return v != nil && depth < maxNesting
	}
	return false
}
