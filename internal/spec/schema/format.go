package schema

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"math/big"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

var errFormat = errors.New("not of the format")

// knownFormats are OpenAPI's and those of JSON Schema, which the library hands
// out only as part of a compiled schema.
var knownFormats = sync.OnceValue(func() map[string]*jsonschema.Format {
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	formats := map[string]*jsonschema.Format{
		"int32": integerFormat("int32", 31, true), "uint32": integerFormat("uint32", 32, false),
		"int64": integerFormat("int64", 63, true), "uint64": integerFormat("uint64", 64, false),
		"byte": {Name: "byte", Validate: validateBase64},
	}
	for _, name := range []string{
		"date", "time", "date-time", "duration", "email", "hostname", "ipv4", "ipv6", "uuid",
		"uri", "uri-reference", "iri", "iri-reference", "uri-template", "json-pointer", "relative-json-pointer",
	} {
		location := "urn:format:" + name
		if compiler.AddResource(location, map[string]any{"format": name}) != nil {
			continue
		}
		if compiled, err := compiler.Compile(location); err == nil {
			formats[name] = compiled.Format
		}
	}
	for name, usual := range usualForms {
		formats[name] = withShortcut(formats[name], usual)
	}
	return formats
})

// usualForms recognise how most values of a format are written, in less time than the library takes.
var usualForms = map[string]func(string) bool{
	"uuid": func(text string) bool { return hasShape(text, "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx") },
	"date-time": func(text string) bool {
		if !hasShape(text, "9999-99-99T99:99:99Z") && !hasShape(text, "9999-99-99T99:99:99.999Z") {
			return false
		}
		_, err := time.Parse(time.RFC3339, text)
		return err == nil
	},
}

// hasShape takes a 9 for any digit, and an x for any hex digit in lower case.
func hasShape(text, shape string) bool {
	if len(text) != len(shape) {
		return false
	}
	for i := range len(shape) {
		c, want := text[i], shape[i]
		digit := '0' <= c && c <= '9'
		if want == 'x' && !digit && (c < 'a' || c > 'f') || want == '9' && !digit || want != 'x' && want != '9' && c != want {
			return false
		}
	}
	return true
}

func withShortcut(format *jsonschema.Format, usual func(string) bool) *jsonschema.Format {
	return &jsonschema.Format{Name: format.Name, Validate: func(v any) error {
		if text, ok := v.(string); ok && usual(text) {
			return nil
		}
		return format.Validate(v)
	}}
}

// assertedFormat returns nil for a format that says nothing checkable.
func assertedFormat(name string) *jsonschema.Format {
	if name == "" {
		return nil
	}
	return knownFormats()[name]
}

// integerFormat judges the range of whole numbers, also of those sent as strings.
func integerFormat(name string, bits uint, signed bool) *jsonschema.Format {
	above, least := new(big.Int).Lsh(big.NewInt(1), bits), new(big.Int)
	if signed {
		least.Neg(above)
	}
	return &jsonschema.Format{Name: name, Validate: func(v any) error {
		var n *big.Rat
		switch v := v.(type) {
		case json.Number:
			if _, err := strconv.ParseUint(string(v), 10, int(bits)); err == nil {
				return nil
			}
			n = Rat(v)
		case string:
			if digits := strings.TrimPrefix(v, "-"); digits == "" || strings.Trim(digits, "0123456789") != "" {
				return errFormat
			}
			n = Rat(json.Number(v))
		}
		if n != nil && n.IsInt() && (n.Num().Cmp(least) < 0 || n.Num().Cmp(above) >= 0) {
			return errFormat
		}
		return nil
	}}
}

// validateBase64 takes either alphabet, with or without padding.
func validateBase64(v any) error {
	text, _ := v.(string)
	text = strings.TrimRight(text, "=\r\n")
	if _, err := base64.RawStdEncoding.DecodeString(text); err == nil {
		return nil
	}
	_, err := base64.RawURLEncoding.DecodeString(text)
	return err
}
