package check_test

import (
	"io"
	"net/http"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestFindingsCarryTheirSteps(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		fault, check string
		want         []string
	}{
		{"second-delete-crashes", "lifecycle/delete-again", []string{
			"POST /genres: creates genre1",
			"GET /genres/{genre1}: 200",
			"DELETE /genres/{genre1}: 204",
			"GET /genres/{genre1}: 404",
			"DELETE /genres/{genre1}: 500 <- this request",
		}},
		{"retry-creates-again", "lifecycle/idempotency", []string{
			"POST /authors: creates author1",
			"POST /authors/{author1}/books (a fresh Idempotency-Key): 201, creates book1",
			"POST /authors/{author1}/books: 201, creates book2 <- this request",
		}},
		// This fault is found in a second and third round too, whose records must not be mixed with the first's.
		{"read-changes-record", "lifecycle/safe-read", []string{
			"POST /genres: creates genre1",
			"GET /genres/{genre1}: 200 <- this request",
			"GET /genres/{genre1}: 200",
		}},
	} {
		t.Run(row.fault, func(t *testing.T) {
			t.Parallel()
			var got []string
			for _, result := range testrun.Shop(t, bookshop.Options{Switches: []string{row.fault}}, testrun.Checks(row.check)).Results {
				for _, f := range result.Findings {
					for _, step := range *f.Steps {
						got = append(got, step.String())
					}
				}
			}
			NewWithT(t).Expect(got).To(Equal(row.want))
		})
	}
}

func TestAStepShowsItsBusinessCode(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{Style: "always-200"})
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPut {
			shop.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"code": 500, "msg": "oops"}`)
	}), config, testrun.Checks("contract/no-server-error"))
	var lines []string
	for _, result := range r.Results {
		for _, f := range result.Findings {
			if f.Steps != nil {
				lines = append(lines, (*f.Steps)[len(*f.Steps)-1].String())
			}
		}
	}
	NewWithT(t).Expect(lines).To(ContainElement(MatchRegexp(`: 200 \(code \d+\)`)), r.String)
}
