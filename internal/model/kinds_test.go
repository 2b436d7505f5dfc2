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

func TestAnIDAmongTheValuesOfABulkUpdateNamesNoRecord(t *testing.T) {
	const record = "{type: object, properties: {id: {type: integer}, title: {type: string}, query: {type: string}}}"
	beside := func(member string) string { return taking("{properties: {data: " + record + ", " + member + "}}") }
	inQuery := func(name string) string { return "parameters: [{name: '" + name + "', in: query}], " + taking(record) }
	for name, tt := range map[string]struct {
		lines []string
		keyed bool
	}{
		"a record alone":            {[]string{"PATCH /notes " + taking(record)}, true},
		"a note on the change":      {[]string{"PUT /notes " + beside("reason: {type: string}")}, true},
		"a choice of members":       {[]string{"PUT /notes " + inQuery("fields")}, true},
		"a record in parts":         {[]string{"PUT /notes requestBody: {content: {multipart/form-data: {schema: " + record + "}}}"}, true},
		"a path that names the id":  {[]string{"PUT /notes/updateById " + taking(record)}, true},
		"a path that names another": {[]string{"PUT /notes/updateByTitle " + taking(record)}, false},
		"a filter in the query":     {[]string{"PATCH /notes " + inQuery("where")}, false},
		"a part of a filter":        {[]string{"PUT /notes " + inQuery("filter[state]")}, false},
		"a filter beside the data":  {[]string{"PUT /notes " + beside("criteria: {type: object}")}, false},
		"keys beside the data":      {[]string{"PATCH /notes " + beside("keys: {type: array, items: {type: string}}")}, false},
		"a PATCH for one beside it": {[]string{"PATCH /notes " + taking(record), "PATCH /notes/{id} " + taking(record)}, false},
	} {
		g := build(t, append(tt.lines, "POST /notes 201", "GET /notes/{id}", "DELETE /notes/{id}")...)
		if op := g.Operations[0]; (op.Key != nil) != tt.keyed || (op.Target != nil) != tt.keyed {
			t.Errorf("%s: the effect is %s, and the key %v", name, op.Effect, op.Key)
		}
	}
}
