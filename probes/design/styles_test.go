package design_test

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

// lintShop lints the reference service's spec under the rules of its style.
func lintShop(t *testing.T, style string) testrun.Result {
	t.Helper()
	shop, _ := testrun.NewShop(t, bookshop.Options{Style: style})
	answer := httptest.NewRecorder()
	shop.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "/openapi.json", nil))
	return testrun.Lint(t, answer.Body.String(), func(c *suites.Config) { c.Profile = filepath.Join("testdata", style+".yaml") })
}

func TestHouseStylesPassTheirOwnRules(t *testing.T) {
	t.Parallel()
	for _, style := range bookshop.Styles()[1:] {
		if style == "always-200" {
			continue // It has no rule about design.
		}
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			lintShop(t, style).Want(t)
		})
	}
}
