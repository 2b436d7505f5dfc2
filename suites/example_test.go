package suites_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/onsi/ginkgo/v2"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func ExampleMount() {
	shop, err := bookshop.New(bookshop.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(shop)
	defer server.Close()

	suites.Mount(suites.Config{BaseURL: server.URL, IncludePaths: []string{"/status"}, Checks: []string{"contract/status"}})

	// A test calls ginkgo.RunSpecs(t, "Shop") here.
	for _, spec := range ginkgo.PreviewSpecs("Shop").SpecReports {
		fmt.Println(spec.FullText())
	}
	// Output: apiconform Bookshop GET /status contract/status
}

func ExampleNewPlan() {
	shop, err := bookshop.New(bookshop.Options{Switches: []string{"undocumented-status"}})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(shop)
	defer server.Close()

	plan, err := suites.NewPlan(context.Background(), suites.Config{
		BaseURL: server.URL, Headers: []string{"Authorization: Bearer " + bookshop.Token},
		Checks: []string{"contract/status"}, Writes: "none",
	})
	if err != nil {
		log.Fatal(err)
	}
	report, err := plan.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, result := range report.Results {
		if result.Outcome == reports.Fail {
			fmt.Println(result.Check, "on", result.Operation)
		}
	}
	fmt.Println("exit code", report.Verdict().ExitCode)
	// Output:
	// contract/status on GET /status
	// exit code 1
}

func ExampleHaveFinding() {
	report := &reports.Report{Results: []reports.Result{
		{Check: "gzip/offered", Operation: "GET /books", Outcome: reports.Warn},
		{Check: "gzip/offered", Operation: "GET /authors", Outcome: reports.Pass},
	}}

	// In a test: Expect(report).To(suites.HaveFinding("gzip", "GET /books"))
	fmt.Println(suites.HaveFinding("gzip", "GET /books").Match(report))
	fmt.Println(suites.HaveFinding("gzip", "GET /authors").Match(report))
	// Output:
	// true <nil>
	// false <nil>
}
