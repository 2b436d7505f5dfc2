package reports_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

func TestCaseIDNeverChanges(t *testing.T) {
	g := NewWithT(t)
	// printf 'method/allow-header\0GET /books/{bookId}' | sha256sum
	g.Expect(reports.CaseID("method/allow-header", "GET /books/{bookId}")).To(Equal("ca0b07aae221"))
	g.Expect(reports.CaseID("ab", "c")).NotTo(Equal(reports.CaseID("a", "bc")))
}

func TestTally(t *testing.T) {
	r := sample()
	r.Summary.Pass, r.Summary.Reached = 99, 99
	r.Tally()
	NewWithT(t).Expect(r.Summary).To(Equal(reports.Summary{
		Operations: 6, Reached: 4, Requests: 120, Created: 9, Removed: 8, Left: 1, Pass: 4, Fail: 3, Warn: 1, Skip: 3, Error: 1, Known: 1,
	}))
}

func TestSettleSortsGravestFirst(t *testing.T) {
	g := NewWithT(t)
	known := reports.Finding{Outcome: reports.Known, Level: reports.Fail, Cause: "a"}
	res := judged("a/b", "GET /a", known, warn("b"), fail("d"), fail("c"))
	g.Expect(res.Findings).To(Equal([]reports.Finding{fail("c"), fail("d"), warn("b"), known}))
	g.Expect(res.Outcome).To(Equal(reports.Fail))
	g.Expect(judged("a/b", "GET /a", known, warn("b")).Outcome).To(Equal(reports.Warn))
	g.Expect(judged("a/b", "GET /a").Outcome).To(Equal(reports.Pass))
}

func TestMessageReadsOnItsOwn(t *testing.T) {
	for _, tt := range []struct {
		operation string
		finding   reports.Finding
		want      string
	}{
		{"POST /books", accepted("/v1/books", "title"), "POST /books accepted an invalid request with 201 (sent: body.title left out)"},
		{"GET /books/{id}", noAllow("/v1/books/7?x=1"), "POST /v1/books/7 answered 405 without an Allow header"},
		{reports.Service, exchanged(fail("x"), "GET", "/absent", "", 500, ""), "GET /absent answered 500"},
		{reports.Service, fail("x"), "The service answered 500"},
	} {
		NewWithT(t).Expect(judged("a/b", tt.operation, tt.finding).Message).To(Equal(tt.want))
	}
}
