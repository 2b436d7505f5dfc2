package spec_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	v2  = "swagger: '2.0'\n"
	v30 = "openapi: 3.0.3\n"
	v31 = "openapi: 3.1.0\n"
	v32 = "openapi: 3.2.0\n"
)

func parse(t *testing.T, text string) *spec.Document {
	t.Helper()
	d, err := spec.Parse(t.Context(), "api.yaml", []byte(text), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// outline writes the operations and defects of a document, a part to a line.
func outline(d *spec.Document) string {
	var lines []string
	for _, o := range d.Operations {
		lines = append(lines, o.Name()+when(o.Written != "", " as "+o.Path)+when(o.HasBasePath, " under "+o.BasePath)+when(o.Secured(), " secured"))
		for _, p := range o.Parameters {
			lines = append(lines, "  "+sketchParameter(p))
		}
		if o.Body != nil {
			lines = append(lines, "  body"+when(o.Body.Required, "!")+sketchContent(o.Body.Content))
		}
		for _, r := range o.Responses {
			lines = append(lines, "  "+r.Status+when(r.ContentImplied, " implied")+sketchContent(r.Content))
			for _, h := range r.Headers {
				lines = append(lines, "    "+sketchParameter(h))
			}
			for _, link := range r.Links {
				lines = append(lines, fmt.Sprint("    link ", link.Target.Name(), " ", link.Parameters))
			}
		}
	}
	for _, defect := range d.Defects {
		lines = append(lines, fmt.Sprintf("line %d: %s", defect.Position.Line, defect.Message))
	}
	return "\n" + strings.Join(lines, "\n")
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// sketchParameter marks required with "!" and explode with "*".
func sketchParameter(p *spec.Parameter) string {
	return fmt.Sprintf("%s %s%s %s%s%s%s%s %s%s", p.In, p.Name, when(p.Required, "!"), p.Style, when(p.Explode, "*"),
		when(p.Fixed, " fixed"), when(p.AllowReserved, " reserved"), when(p.MediaType != "", " "+p.MediaType),
		sketch(p.Schema), sketchExamples(p.Examples))
}

func sketchExamples(examples []any) string {
	return when(len(examples) > 0, " e.g. "+sketchValue(reflect.ValueOf(examples)))
}

func sketchContent(content []*spec.Media) string {
	var text strings.Builder
	for _, m := range content {
		text.WriteString(" " + m.Type + when(m.Schema != nil, " "+sketch(m.Schema)) + sketchExamples(m.Examples))
		for _, name := range slices.Sorted(maps.Keys(m.Encoding)) {
			e := m.Encoding[name]
			text.WriteString(" " + name + "=" + e.ContentType + e.Style + when(e.Explode, "*"))
		}
	}
	return text.String()
}

// sketch writes a component as its name, and any other schema in full.
func sketch(s *schema.Schema) string {
	if s == nil {
		return "nil"
	}
	if s.Name != "" {
		return s.Name
	}
	return sketchFields(s)
}

func sketchFields(s *schema.Schema) string {
	var parts []string
	for field, value := range reflect.ValueOf(*s).Fields() {
		switch {
		case value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0 || field.Name == "Name" || field.Name == "Position":
		case field.Name == "Types":
			parts = append(parts, strings.Join(s.Types, "|"))
		case field.Name == "Defect" || value.Kind() == reflect.Bool:
			parts = append(parts, field.Name)
		default:
			parts = append(parts, field.Name+":"+sketchValue(value))
		}
	}
	return "{" + strings.Join(parts, " ") + "}"
}

func sketchValue(v reflect.Value) string {
	switch value := v.Interface().(type) {
	case *schema.Schema:
		return sketch(value)
	case schema.Property:
		return value.Name + "=" + sketch(value.Schema)
	case schema.PatternProperty:
		return value.Pattern.String() + "=" + sketch(value.Schema)
	case *schema.Discriminator:
		return value.Property + sketchValue(reflect.ValueOf(value.Mapping))
	case *int:
		return fmt.Sprint(*value)
	case string:
		return when(v.Kind() == reflect.Interface, "'") + value + when(v.Kind() == reflect.Interface, "'")
	}
	if v.Kind() != reflect.Slice {
		return fmt.Sprint(v.Interface())
	}
	items := make([]string, v.Len())
	for i := range items {
		items[i] = sketchValue(v.Index(i))
	}
	return "[" + strings.Join(items, " ") + "]"
}
