package config

import (
	"encoding/json"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/apiconform/apiconform/internal/source"
)

const schemaPath = "../../docs/config.schema.json"

// flagKeys reads the tags of suites.Config from its source, since suites imports this package.
func flagKeys(g Gomega) []string {
	parsed, err := parser.ParseFile(token.NewFileSet(), "../../suites/config.go", nil, 0)
	g.Expect(err).NotTo(HaveOccurred())
	var keys []string
	for node := range ast.Preorder(parsed) {
		if field, ok := node.(*ast.Field); ok && field.Tag != nil {
			if key := reflect.StructTag(strings.Trim(field.Tag.Value, "`")).Get("yaml"); key != "-" {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// structKeys lists the dotted path of every key below t.
func structKeys(t reflect.Type, prefix string) []string {
	switch t.Kind() {
	case reflect.Pointer, reflect.Map:
		return structKeys(t.Elem(), prefix)
	case reflect.Struct:
		var keys []string
		for field := range t.Fields() {
			if key := field.Tag.Get("yaml"); key != "-" && field.IsExported() {
				keys = append(append(keys, prefix+key), structKeys(field.Type, prefix+key+".")...)
			}
		}
		return keys
	}
	return nil
}

func allKeys(g Gomega) []string {
	return append(flagKeys(g), structKeys(reflect.TypeFor[File](), "")...)
}

func schemaKeys(g Gomega, s *jsonschema.Schema, prefix string) []string {
	var keys []string
	for key, property := range s.Properties {
		g.Expect(property.Description).NotTo(BeEmpty(), prefix+key)
		keys = append(append(keys, prefix+key), schemaKeys(g, property, prefix+key+".")...)
	}
	values, _ := s.AdditionalProperties.(*jsonschema.Schema)
	for _, part := range append([]*jsonschema.Schema{s.Ref, values}, s.AllOf...) {
		if part != nil {
			keys = append(keys, schemaKeys(g, part, prefix)...)
		}
	}
	return keys
}

func TestSchemaHasEveryKey(t *testing.T) {
	g := NewWithT(t)
	g.Expect(schemaKeys(g, jsonschema.NewCompiler().MustCompile(schemaPath), "")).To(ConsistOf(allKeys(g)))
}

func TestSchemaJudgesFiles(t *testing.T) {
	g := NewWithT(t)
	schema := jsonschema.NewCompiler().MustCompile(schemaPath)
	sample, err := source.Read("testdata/version1.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(schema.Validate(sample.Root.Literal())).To(Succeed())
	for _, text := range []string{`{"base_url": "x"}`, `{"wait": 60}`, `{"writes": "some"}`, `{"operations": {"a": {"readonly": true}}}`} {
		var value any
		g.Expect(json.Unmarshal([]byte(text), &value)).To(Succeed())
		g.Expect(schema.Validate(value)).NotTo(Succeed(), text)
	}
}

func TestManualHasEveryKey(t *testing.T) {
	g := NewWithT(t)
	manual, err := os.ReadFile("../../docs/configuration.md")
	g.Expect(err).NotTo(HaveOccurred())
	section := regexp.MustCompile(`^[^.]*\.`)
	for _, key := range allKeys(g) {
		if row := "\n| `" + section.ReplaceAllString(key, "") + "` |"; !strings.Contains(string(manual), row) {
			t.Errorf("docs/configuration.md has no row for %s", key)
		}
	}
}
