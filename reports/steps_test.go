package reports_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func withSteps(t *testing.T, format reports.Format, steps ...reports.Step) string {
	f := noAllow("/books/7")
	f.Steps = (*reports.Steps)(&steps)
	var text strings.Builder
	NewWithT(t).Expect(reports.Write(&text, format, runOf(judged("method/allow-header", "GET /books/{bookId}", f)), reports.Options{})).To(Succeed())
	return text.String()
}

func TestStepsAreShownWhereThereAreSeveral(t *testing.T) {
	g := NewWithT(t)
	create := reports.Step{Operation: "POST /books", Creates: []string{"book1"}}
	wrong := reports.Step{Operation: "GET /books/{bookId}", Method: "PUT", Keys: map[string]string{"bookId": "book1"}, Status: 405, Evidence: true}
	for _, format := range []reports.Format{reports.Console, reports.JUnit, reports.Markdown, reports.HTML} {
		g.Expect(withSteps(t, format, create, wrong)).To(And(ContainSubstring("POST /books: creates book1"), ContainSubstring("PUT /books/{book1}: 405")))
		g.Expect(withSteps(t, format, wrong)).NotTo(ContainSubstring("book1"))
	}
	g.Expect(withSteps(t, reports.SARIF, create, wrong)).To(ContainSubstring("step 1: POST /books: creates book1"))
}

func TestManyStepsAreShortenedAroundTheEvidence(t *testing.T) {
	var steps []reports.Step
	for i := range 30 {
		steps = append(steps, reports.Step{Operation: "GET /book", Keys: map[string]string{"id": "book1"}, Sent: fmt.Sprint("try ", min(i, 27)), Evidence: i == 14})
	}
	text := withSteps(t, reports.Console, steps...)
	g := NewWithT(t)
	g.Expect(strings.Count(text, "    step ")).To(Equal(9))
	g.Expect(text).To(ContainSubstring("step 15   GET /book (id = book1, try 14) <- this request\n"))
	g.Expect(text).To(ContainSubstring("step 28-30 GET /book (id = book1, try 27)\n"))
}
