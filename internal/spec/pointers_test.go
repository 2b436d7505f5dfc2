package spec_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
)

const shelves = `{"openapi":"3.0.3","info":{"title":"t","version":"1"},
"paths":{"/~shelves/{id}":{"get":{"parameters":[{"name":"id","in":"path","schema":{"type":"int"}},{"name":"n","in":"query","schema":{"type":"int"}}],
"responses":{"200":{"content":{"application/json":{"schema":{"$ref":"#/components/schemas/Shelf"}}}}}}}},
"components":{"schemas":{"Shelf":{"type":"object"}}}}`

func TestAMinifiedSpecGivesPointers(t *testing.T) {
	g, d := NewWithT(t), parse(t, "\n"+strings.ReplaceAll(shelves, "\n", "")+"\n")
	const get = "/paths/~1~0shelves~1{id}/get"
	op := d.Operations[0]
	g.Expect(op.Position).To(Equal(spec.Position{File: "api.yaml", Line: 2, Pointer: get}))
	g.Expect(op.Responses[0].JSON().Position.Pointer).To(Equal(get + "/responses/200/content/application~1json"))
	g.Expect(op.Responses[0].JSON().Schema.Position.Pointer).To(Equal("/components/schemas/Shelf"))
	g.Expect(d.Defects).To(HaveExactElements(
		HaveField("Position.Pointer", get+"/parameters/0/schema/type"), HaveField("Position.Pointer", get+"/parameters/1/schema/type")))
}

func TestASpecOfSeveralLinesGivesLinesAlone(t *testing.T) {
	NewWithT(t).Expect(parse(t, shelves).Operations[0].Position).To(Equal(spec.Position{File: "api.yaml", Line: 2}))
}
