package spec_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/spec"
)

// FuzzParse checks the promises that the model makes to its users.
func FuzzParse(f *testing.F) {
	for _, c := range operationCases {
		f.Add(c.text)
	}
	for _, c := range generatorCases {
		f.Add(c.text)
	}
	f.Add(withSchemas(v31, "S: {discriminator: k, $id: a, $defs: {d: {$anchor: d}}, items: {$ref: '#d'}}, T: {allOf: [{$ref: '@S'}], pattern: a+, minimum: 1}"))
	f.Fuzz(func(t *testing.T, text string) {
		// With a URL as its source and no Fetch, no reference reads anything.
		d, err := spec.Parse(t.Context(), "http://a.test/api", []byte(text), spec.Options{})
		if err != nil {
			return
		}
		if strings.HasSuffix(d.BasePath, "/") {
			t.Errorf("base path %q", d.BasePath)
		}
		names := map[string]bool{}
		for _, o := range d.Operations {
			if names[o.Name()] || !strings.HasPrefix(o.Path, "/") || o.Body != nil && len(o.Body.Content) == 0 {
				t.Errorf("operation %+v", o)
			}
			names[o.Name()] = true
			checkParts(t, d, o)
		}
	})
}

func checkParts(t *testing.T, d *spec.Document, o *spec.Operation) {
	for _, p := range o.Parameters {
		if p.Schema == nil || p.Style == "" || p.In == spec.InPath && (!p.Required || !strings.Contains(o.Path, "{"+p.Name+"}")) {
			t.Errorf("%s has the parameter %+v", o.Name(), p)
		}
	}
	for _, defect := range o.Defects {
		if !slices.Contains(d.Defects, defect) || defect.Position.Line == 0 {
			t.Errorf("%s has the defect %+v", o.Name(), defect)
		}
	}
}

func BenchmarkParse(b *testing.B) {
	var paths, schemas []string
	const size = 2000
	for i := range size {
		paths = append(paths, fmt.Sprintf(`"/r%d/{id}": {"get": {"parameters": [{"name": "id", "in": "path", "type": "integer"}],
			"responses": {"200": {"schema": {"$ref": "#/definitions/S%[1]d"}}}}}`, i))
		schemas = append(schemas, fmt.Sprintf(`"S%d": {"properties": {"name": {"type": "string"}, "next": {"$ref": "#/definitions/S%d"}}}`, i, (i+1)%size))
	}
	data := fmt.Appendf(nil, `{"swagger": "2.0", "paths": {%s}, "definitions": {%s}}`, strings.Join(paths, ","), strings.Join(schemas, ","))
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	for b.Loop() {
		if _, err := spec.Parse(b.Context(), "api.json", data, spec.Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
