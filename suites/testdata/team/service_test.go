package shop

import (
	"net/http"
	"os"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

const token = bookshop.Token

// NewHandler is the team's service: the bookshop, which repeats the trace id
// except on the path in $UNTRACED.
func NewHandler() http.Handler {
	shop, err := bookshop.New(bookshop.Options{})
	if err != nil {
		panic(err)
	}
	untraced := os.Getenv("UNTRACED")
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if id := r.Header.Get("X-Trace-Id"); id != "" && r.URL.Path != untraced {
			w.Header().Set("X-Trace-Id", id)
		}
		shop.ServeHTTP(w, r)
	})
}
