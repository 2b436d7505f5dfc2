package schema_test

import (
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// pets are components that the cases of several tests refer to.
const pets = `
Pet: {type: object, required: [kind], properties: {kind: {type: string}}, discriminator: {propertyName: kind}}
Cat: {allOf: [{$ref: '#/c/Pet'}, {required: [lives], properties: {lives: {type: integer}}}]}
Dog: {allOf: [{$ref: '#/c/Pet'}, {properties: {bark: {type: string}, chip: {type: string, writeOnly: true}}}]}
Shape: {oneOf: [{$ref: '#/c/Disc'}, {$ref: '#/c/Box'}], discriminator: {propertyName: is, mapping: {round: '#/c/Disc'}}}
Disc: {allOf: [{$ref: '#/c/Shape'}, {required: [r], properties: {r: {type: number}}}]}
Box: {allOf: [{$ref: '#/c/Shape'}, {properties: {w: {type: number}}}]}
Loop: {allOf: [{$ref: '#/c/Loop'}], type: string}
Page: {$id: 'urn:t:page', items: {$dynamicRef: '#row'}, $defs: {row: {$dynamicAnchor: row}}}
Cats: {$id: 'urn:t:cats', $ref: 'urn:t:page', $defs: {row: {$dynamicAnchor: row, $ref: '#/c/Cat'}}}
Tags: {$id: 'urn:t:tags', $ref: 'urn:t:page', $defs: {row: {$dynamicAnchor: row, type: string}}}
Liar: {not: {$ref: '#/c/Liar'}}
Chain: {oneOf: [{properties: {next: {$ref: '#/c/Chain'}}, required: [a]}, {properties: {next: {$ref: '#/c/Chain'}}, required: [b]}]}
Tree: {anyOf: [{properties: {next: {$ref: '#/c/Tree'}}, required: [a]}, {properties: {next: {$ref: '#/c/Tree'}}, required: [b]}]}
`

// parse reads a schema in YAML's flow style. "#/c/" is short for the components.
func parse(t testing.TB, flow string) *schema.Schema {
	t.Helper()
	text := "openapi: 3.1.0\ninfo: {title: t, version: '1'}\n" +
		"paths: {/x: {post: {responses: {}, requestBody: {content: {application/json: {schema: " + flow + "}}}}}}\n" +
		"components:\n schemas:" + strings.ReplaceAll(pets, "\n", "\n  ")
	text = strings.ReplaceAll(text, "#/c/", "#/components/schemas/")
	doc, err := spec.Parse(t.Context(), "test.yaml", []byte(text), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc.Operations[0].Body.Content[0].Schema
}

func value(t testing.TB, text string) any {
	t.Helper()
	v, err := schema.Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return v
}
