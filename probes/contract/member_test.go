package contract_test

import (
	"io"
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestAViolationNamesTheSchemaAtFault(t *testing.T) {
	const document = `
openapi: 3.0.3
paths:
  /fleet:
    get:
      responses:
        "200":
          content:
            application/json:
              schema: {properties: {size: {type: integer}, vans: {type: array, items: {$ref: '#/components/schemas/Van'}}}}
components:
  schemas:
    Van:
      properties:
        driver: {$ref: '#/components/schemas/Driver'}
        load kg: {type: integer}
        stops: {type: array, items: {properties: {at: {type: string, format: date}}}}
    Driver: {type: object, required: [name], properties: {age: {type: integer}}}
`
	const body = `{"size": "two", "vans": [{"driver": null, "load kg": "9", "stops": [{"at": "noon"}]}, {"driver": {"age": null}}]}`
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, body)
	}), "", testrun.Spec(t, document), testrun.Checks("contract/schema"))
	var got []string
	for _, f := range r.Case("contract/schema", "GET /fleet").Findings {
		got = append(got, f.Member+": "+f.Kind)
	}
	NewWithT(t).Expect(got).To(ConsistOf(
		": ", // The size belongs to no named schema.
		"Van.driver: null where the schema allows none",
		`Van["load kg"]: a value against the schema's type`,
		"Van.stops[*].at: a value against the schema's format",
		"Driver.age: null where the schema allows none",
		MatchRegexp(`^Driver .*name.*: a value against the schema's required$`),
	))
}
