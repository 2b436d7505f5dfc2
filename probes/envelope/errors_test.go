package envelope_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const statusOnly = `
openapi: 3.0.3
info: {title: Status, version: "1"}
paths:
  /status: {get: {responses: {200: {description: ok}}}}
`

func failing(when func(*http.Request) bool, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if when(r) {
			w.WriteHeader(http.StatusNotFound)
			fmt.Fprint(w, body)
		}
	}
}

func TestNoTrace(t *testing.T) {
	t.Parallel()
	for body, leaks := range map[string]bool{
		`{"file": "/srv/app/Http/Kernel.php", "line": 12}`:   true,
		`(shop 0.1.0) lib/shop/cart.ex:41: Shop.Cart.get!/1`: true,
		`Duplicate entry 'a' for key 'users.email'`:          true,
		`invalid input syntax for type uuid: "x"`:            true,
		"Invalid `prisma.user.findUnique()` invocation":      true,
		`SQLSTATE`:                                     true,
		`failed with SQLSTAT`:                          false,
		`no rows in SQ`:                                false,
		`Duplicate entry: choose another name`:         false,
		`Unknown column; see index.php for the syntax`: false,
	} {
		t.Run(body, func(t *testing.T) {
			t.Parallel()
			service := failing(func(r *http.Request) bool { return r.URL.Path != "/status" }, body)
			r := testrun.Against(t, service, "", testrun.Spec(t, statusOnly), testrun.Checks("envelope/no-trace"))
			if leaks {
				r.Want(t, "warn envelope/no-trace")
			} else {
				r.Want(t)
			}
		})
	}
}

func TestAnObserverBorrowsProbesButNotExcludedOnes(t *testing.T) {
	t.Parallel()
	service := failing(func(r *http.Request) bool { return r.Method != http.MethodGet }, "Traceback (most recent call last)")
	alone := []testrun.Tweak{testrun.Spec(t, statusOnly), testrun.Checks("envelope/no-trace")}
	testrun.Against(t, service, "", alone...).Want(t, "warn envelope/no-trace")
	testrun.Against(t, service, "exclude-checks: [method]", alone...).Want(t)
}
