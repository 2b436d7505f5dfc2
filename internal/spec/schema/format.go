package schema

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync"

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
		"byte": {Name: "byte", Validate: validateBase64}, "uri-template": {Name: "uri-template", Validate: validateURITemplate},
	}
	for _, name := range []string{
		"date", "time", "date-time", "duration", "email", "hostname", "ipv4", "ipv6", "uuid",
		"uri", "uri-reference", "iri", "iri-reference", "json-pointer", "relative-json-pointer",
	} {
		location := "urn:format:" + name
		if compiler.AddResource(location, map[string]any{"format": name}) != nil {
			continue
		}
		if compiled, err := compiler.Compile(location); err == nil {
			formats[name] = compiled.Format
		}
	}
	return formats
})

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

// uriTemplate is text with expressions in braces (RFC 6570, 2). The library parses a template as a URL first,
// and so takes the operators of {?page}, {/id} and {#part} for the end of a segment.
var uriTemplate = regexp.MustCompile(`^([^{}\x00-\x20]|\{[^{}\x00-\x20]+\})*$`)

func validateURITemplate(v any) error {
	if text, _ := v.(string); !uriTemplate.MatchString(text) {
		return errFormat
	}
	return nil
}
