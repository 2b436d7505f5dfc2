package schema

import (
	"encoding/json"
	"strings"

	"github.com/tidwall/gjson"
)

// validText is JSON that has been found valid, read from the front. gjson's own
// ForEach would scan a value once more for each level that it is nested in.
type validText struct {
	text string
	at   int
}

// next moves to the next value, name or closing bracket, and returns its first byte.
func (t *validText) next() byte {
	for t.text[t.at] <= ' ' || t.text[t.at] == ',' || t.text[t.at] == ':' {
		t.at++
	}
	return t.text[t.at]
}

func (t *validText) value() any {
	switch t.next() {
	case '"':
		return t.quoted()
	case '{':
		object := map[string]any{}
		for t.at++; t.next() != '}'; {
			name := t.quoted()
			object[name] = t.value()
		}
		t.at++
		return object
	case '[':
		items := []any{}
		for t.at++; t.next() != ']'; {
			items = append(items, t.value())
		}
		t.at++
		return items
	}
	switch word := t.bare(); word {
	case "null":
		return nil
	case "true", "false":
		return word == "true"
	default:
		return json.Number(word)
	}
}

func (t *validText) bare() string {
	start := t.at
	for t.at < len(t.text) && t.text[t.at] > ' ' && t.text[t.at] != ',' && t.text[t.at] != ']' && t.text[t.at] != '}' {
		t.at++
	}
	return t.text[start:t.at]
}

func (t *validText) quoted() string {
	rest := t.text[t.at:]
	if plain := rest[1 : 1+strings.IndexByte(rest[1:], '"')]; !strings.Contains(plain, `\`) {
		t.at += len(plain) + len(`""`)
		return plain
	}
	escaped := gjson.Parse(rest)
	t.at += len(escaped.Raw)
	return escaped.Str
}
