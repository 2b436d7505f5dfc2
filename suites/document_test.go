package suites_test

import (
	"net/http"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func TestADocumentTakesThePlaceOfTheSpec(t *testing.T) {
	t.Parallel()
	status := openapi3.NewObjectSchema().WithProperty("up", openapi3.NewBoolSchema())
	doc := &openapi3.T{OpenAPI: "3.0.3", Info: &openapi3.Info{Title: "Shop"}}
	doc.AddOperation("/status", http.MethodGet, &openapi3.Operation{
		Responses: openapi3.NewResponses(openapi3.WithName("200", openapi3.NewResponse().WithJSONSchema(status))),
	})
	service := routes{"GET /status": canned(http.StatusOK, `{"up": "yes"}`)}.handler()
	config := testrun.Serve(t, service, "", testrun.Checks("spec", "contract/schema"))
	config.Document = doc

	g := NewWithT(t)
	testrun.Run(t, config).Want(t, "fail contract/schema", "warn spec/valid")
	g.Expect(service.requests()).NotTo(ContainElement(ContainSubstring("openapi")), "no spec is looked for")
	g.Expect(suites.Lint(t.Context(), suites.Config{Document: doc})).To(suites.HaveFinding("spec/valid", "GET /status"))
	g.Expect(suites.Preview(t.Context(), suites.Config{Document: doc})).To(HaveField("Summary.Operations", 1))

	_, err := suites.Lint(t.Context(), suites.Config{Document: doc, Spec: "openapi.yaml"})
	g.Expect(err).To(MatchError(ContainSubstring("both a Document and a Spec")))
}

func TestADocumentOfSeveralFilesMustBeInternalized(t *testing.T) {
	t.Parallel()
	loader, g := &openapi3.Loader{IsExternalRefsAllowed: true}, NewWithT(t)
	response := testrun.File(t, "ok.yaml", "description: ok")
	doc, err := loader.LoadFromFile(testrun.File(t, "openapi.yaml",
		"openapi: 3.0.3\ninfo: {title: t, version: '1'}\npaths: {/a: {get: {responses: {'200': {$ref: '"+response+"'}}}}}"))
	g.Expect(err).NotTo(HaveOccurred())

	_, err = suites.Lint(t.Context(), suites.Config{Document: doc})
	g.Expect(err).To(MatchError(And(ContainSubstring("ok.yaml"), ContainSubstring("InternalizeRefs"))))

	doc.InternalizeRefs(t.Context(), nil)
	g.Expect(suites.Lint(t.Context(), suites.Config{Document: doc})).NotTo(suites.HaveFinding("spec"))
}
