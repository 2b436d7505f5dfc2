package probes_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/suites"
)

func ExampleCheck() {
	region := probes.Check{
		ID:  "shop/region",
		Doc: "An answer says which region served it.",
		Run: func(c *probes.Case) {
			if c.Control.Header.Get("X-Region") == "" {
				c.Failf(c.Control, "answered without X-Region")
			}
		},
	}

	shop, err := bookshop.New(bookshop.Options{})
	if err != nil {
		log.Fatal(err)
	}
	server := httptest.NewServer(shop)
	defer server.Close()
	plan, err := suites.NewPlan(context.Background(), suites.Config{
		BaseURL: server.URL, IncludePaths: []string{"/status"}, Extra: []probes.Check{region}, Checks: []string{"shop"},
	})
	if err != nil {
		log.Fatal(err)
	}
	report, err := plan.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Results[0].Outcome, report.Results[0].Message)
	// Output: fail GET /status answered without X-Region
}
