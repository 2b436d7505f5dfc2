package generate_test

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"net/http"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"pgregory.net/rapid"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

type object = map[string]any

// seed fixes rapid's seed, unless the command line does.
func seed(t *testing.T) {
	t.Helper()
	if f := flag.Lookup("rapid.seed"); f.Value.String() == f.DefValue {
		if err := f.Value.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
}

func oneOf[T any](t *rapid.T, values ...T) T { return rapid.SampledFrom(values).Draw(t, "choice") }

func maybe(t *rapid.T) bool { return rapid.Bool().Draw(t, "maybe") }

// bounded sets some of a pair of limits, with room between them.
func bounded(t *rapid.T, s object, low, high string, least, room int) object {
	from := rapid.IntRange(least, least+3).Draw(t, low)
	if maybe(t) {
		s[low] = from
	}
	if maybe(t) {
		s[high] = from + rapid.IntRange(room, 2*room).Draw(t, high)
	}
	return s
}

func randomScalar(t *rapid.T) object {
	switch oneOf(t, "integer", "number", "text", "pattern", "format", "enum", "boolean") {
	case "integer":
		return bounded(t, object{"type": "integer", "multipleOf": oneOf(t, 1, 2, 5)}, "minimum", "maximum", -2, 20)
	case "number":
		s := bounded(t, object{"type": "number"}, "minimum", "maximum", -2, 5)
		s["exclusiveMinimum"] = s["minimum"] != nil && maybe(t)
		return s
	case "text":
		return bounded(t, object{"type": "string"}, "minLength", "maxLength", 0, 6)
	case "pattern":
		return object{"type": "string", "pattern": oneOf(t, `^[A-Z]{2}-\d+$`, `^[a-z0-9_]+$`, `\d{3}`, `^(ab|cd)+x?$`), "maxLength": 12}
	case "format":
		return object{"type": "string", "format": oneOf(t, "date", "date-time", "byte", "uuid", "email")}
	case "enum":
		return object{"type": "string", "enum": []any{"red", "5", "null"}}
	}
	return object{"type": "boolean"}
}

func randomArray(t *rapid.T, items object) object {
	s := bounded(t, object{"type": "array", "items": items}, "minItems", "maxItems", 0, 2)
	s["uniqueItems"] = items["type"] == "integer" && maybe(t)
	return s
}

func randomObject(t *rapid.T, member func() object, names ...string) object {
	properties, required := object{}, []any{names[0]}
	for i, name := range names {
		if properties[name] = member(); i > 0 && maybe(t) {
			required = append(required, name)
		}
	}
	return object{"type": "object", "properties": properties, "required": required}
}

func randomSchema(t *rapid.T, depth int) object {
	inner := func() object { return randomSchema(t, depth-1) }
	shape := "scalar"
	if depth > 0 {
		shape = oneOf(t, "object", "closed", "array", "allOf", "anyOf", "oneOf", "nullable", "scalar")
	}
	switch shape {
	case "object":
		return randomObject(t, inner, "name", "ownerId")
	case "closed":
		s := randomObject(t, inner, "a", "b")
		s["additionalProperties"] = false
		return s
	case "array":
		return randomArray(t, inner())
	case "allOf", "oneOf":
		return object{shape: []any{randomObject(t, inner, "a"), randomObject(t, inner, "c", "d")}}
	case "anyOf":
		return object{shape: []any{randomScalar(t), randomScalar(t), randomObject(t, inner, "e")}}
	}
	s := randomScalar(t)
	s["nullable"] = shape == "nullable" && s["enum"] == nil
	return s
}

func randomParameter(t *rapid.T, in, name string) object {
	scalar := func() object { return randomScalar(t) }
	p := object{"name": name, "in": in, "required": in == "path" || maybe(t), "schema": scalar()}
	switch shape := oneOf(t, "scalar", "array", "object"); {
	case shape == "array" && in == "query":
		p["schema"], p["style"], p["explode"] = randomArray(t, scalar()), oneOf(t, "form", "pipeDelimited", "spaceDelimited"), maybe(t)
	case shape == "array" && in != "cookie":
		p["schema"] = randomArray(t, scalar())
	case shape == "object" && in == "query":
		p["schema"], p["style"], p["explode"] = randomObject(t, scalar, "x", "y"), "deepObject", true
	}
	return p
}

func randomSpec(t *rapid.T) []byte {
	content := object{"application/json": object{"schema": randomSchema(t, 2)}}
	if oneOf(t, false, false, true) {
		fields := randomObject(t, func() object { return randomScalar(t) }, "name", "size")
		content = object{oneOf(t, "application/x-www-form-urlencoded", "multipart/form-data"): object{"schema": fields}}
	}
	post := object{
		"parameters":  []any{randomParameter(t, "path", "id"), randomParameter(t, oneOf(t, "query", "header", "cookie"), "p")},
		"requestBody": object{"required": true, "content": content},
		"responses":   object{"200": object{"description": "ok"}},
	}
	text, err := json.Marshal(object{"openapi": "3.0.3", "info": object{"title": "t", "version": "1"}, "paths": object{"/x/{id}": object{"post": post}}})
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// referee returns kin-openapi's verdict on a request, which shares no code with ours.
func referee(t *rapid.T, text []byte, op *spec.Operation) func(wire.Input) error {
	doc, err := openapi3.NewLoader().LoadFromData(text)
	if err != nil {
		t.Fatal(err)
	}
	item := doc.Paths.Find(op.Path)
	route := &routers.Route{Spec: doc, Path: op.Path, PathItem: item, Method: op.Method, Operation: item.Post}
	return func(in wire.Input) error {
		msg, err := wire.Encode(op, in)
		if err != nil {
			t.Fatal(err)
		}
		request, err := http.NewRequest(op.Method, msg.Path+"?"+msg.Query, bytes.NewReader(msg.Body))
		if err != nil {
			t.Fatal(err)
		}
		request.Header = msg.Header
		t.Logf("%s %v %s", request.URL, msg.Header, msg.Body)
		return openapi3filter.ValidateRequest(context.Background(), &openapi3filter.RequestValidationInput{
			Request: request, Route: route, PathParams: map[string]string{"id": strings.TrimPrefix(request.URL.Path, "/x/")},
		})
	}
}

func TestAnIndependentValidatorAgrees(t *testing.T) {
	seed(t)
	rapid.Check(t, func(t *rapid.T) {
		text := randomSpec(t)
		t.Logf("%s", text)
		doc, err := spec.Parse(t.Context(), "test.json", text, spec.Options{})
		if err != nil {
			t.Fatal(err)
		}
		op := doc.Operations[0]
		judge := referee(t, text, op)
		expect := func(what string, valid bool, in wire.Input, err error) {
			if err != nil {
				t.Fatalf("%s: %v", what, err)
			}
			if verdict := judge(in); (verdict == nil) != valid {
				t.Fatalf("%s: the verdict is %v", what, verdict)
			}
			if valid && in.Media.Schema.Validate(in.Body, schema.Request) != nil {
				t.Fatalf("%s: the body is invalid", what)
			}
		}
		gen, opts := generate.New(rapid.Int64().Draw(t, "seed"), token), generate.Options{Unique: maybe(t)}
		in, err := gen.Minimal(op, opts)
		expect("minimal", true, in, err)
		in, err = gen.Full(op, opts)
		expect("full", true, in, err)
		for _, c := range gen.Changes(op, opts) {
			// kin-openapi asserts few formats, and reads no integer past 64 bits.
			if c.Kind != generate.BadFormat && c.Kind != generate.Overflow {
				in, err = gen.Apply(op, opts, c)
				expect(c.Key, c.Kind.Valid(), in, err)
			}
		}
	})
}
