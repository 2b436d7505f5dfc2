package schema

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// maxNesting is far beyond any honest document, and keeps recursion over values cheap.
const maxNesting = 1000

// ErrTooDeep is returned for JSON that nests more than 1000 levels deep.
var ErrTooDeep = errors.New("JSON is nested more than 1000 levels deep")

// Decode reads one whole JSON text. Numbers stay exact, as json.Number.
func Decode(data []byte) (any, error) {
	if tooDeep(data) {
		return nil, ErrTooDeep
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var v any
	switch err := decoder.Decode(&v); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("there is no JSON value")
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

func tooDeep(data []byte) bool {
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
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if encoder.Encode(v) != nil {
		return []byte("null")
	}
	return bytes.TrimSuffix(out.Bytes(), []byte("\n"))
}
