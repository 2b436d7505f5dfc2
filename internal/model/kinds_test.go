package model

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
)

func TestRowsOfOneSchemaAreTheSameRecords(t *testing.T) {
	rows := func(name string) string {
		return "get: {" + answering("{type: array, items: {$ref: '#/components/schemas/"+name+"'}}") + "}"
	}
	doc, err := spec.Parse(t.Context(), "spec.yaml", []byte(`openapi: 3.0.3
components: {schemas: {Person: {properties: {nick: {type: string}}}, Boat: {properties: {nick: {type: string}}}}}
paths:
  /people: {`+rows("Person")+`, post: {`+madeAnswer+`}}
  /people/{nick}: {delete: {}}
  /clubs/{id}/guests: {`+rows("Person")+`}
  /clubs/{id}/guests/{guest}: {delete: {}}
  /clubs/{id}/boats: {`+rows("Boat")+`}
  /clubs/{id}/boats/{boat}: {delete: {}}`), spec.Options{})
	g := NewWithT(t)
	g.Expect(err).NotTo(HaveOccurred())
	ops := Build(doc, Settings{Prefix: func(*spec.Operation) string { return "" }}).Operations
	g.Expect(ops[4].Target.IDSource).To(BeIdenticalTo(ops[2].Target))
	g.Expect(ops[6].Target.IDSource).To(BeNil())
}

func TestAPluralThatTakesSettingsIsAPart(t *testing.T) {
	for body, want := range map[string]Effect{
		"{properties: {idle: {type: integer}}}":                       Update,
		"{properties: {kept: {type: array, items: {type: integer}}}}": Bulk,
	} {
		g := build(t, "GET /pumps/{id}", "PUT /pumps/{id}/timeouts "+taking(body))
		NewWithT(t).Expect(g.Operations[1].Effect).To(Equal(want), body)
	}
}

func TestAPutThatNothingReadsCreatesOnlyWithA201(t *testing.T) {
	g := NewWithT(t)
	g.Expect(build(t, "PUT /codes/{name} 201", "DELETE /codes/{name}").Resources[0].Create).NotTo(BeNil())
	g.Expect(build(t, "PUT /codes/{name}", "DELETE /codes/{name}").Resources[0].Create).To(BeNil())
}

func TestAMemberNamedLikeItsOwnKindIsNoReference(t *testing.T) {
	body := taking("{required: [key], properties: {key: {type: string}}}")
	g := build(t, "POST /keys "+body, "GET /keys/{id}", "POST /hosts/{id}/keys "+body, "GET /hosts/{id}/keys/{n}", "POST /locks "+body, "GET /locks/{id}")
	refers := func(op *Operation) bool {
		_, ok := g.Reference(op, []string{"key"}, op.Body.JSON().Schema.Property("key"))
		return ok
	}
	NewWithT(t).Expect([]bool{refers(g.Operations[2]), refers(g.Operations[4])}).To(Equal([]bool{false, true}))
}
