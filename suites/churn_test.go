package suites_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// churn is another client: it keeps a few records in every list, and replaces them without pause.
func churn(ctx context.Context, shop http.Handler) (made int) {
	call := func(method, path, body string) *httptest.ResponseRecorder {
		req := httptest.NewRequest(method, path, strings.NewReader(body))
		req.Header.Set("Authorization", "Bearer "+bookshop.Token)
		if body != "" {
			req.Header.Set("Content-Type", "application/json")
		}
		answer := httptest.NewRecorder()
		shop.ServeHTTP(answer, req)
		return answer
	}
	book := gjson.Get(call(http.MethodGet, "/v1/authors/1/books", "").Body.String(), "items.0.id").String()
	var own []string
	for n := 0; ctx.Err() == nil; n++ {
		for _, create := range churnCreates {
			body := strings.ReplaceAll(fmt.Sprintf(create.body, n), "BOOK", book)
			if location := call(http.MethodPost, create.path, body).Header().Get("Location"); location != "" {
				own = append(own, location)
				made++
			}
		}
		for ; len(own) > 4*len(churnCreates)+n%5; own = own[1:] {
			call(http.MethodDelete, own[0], "")
		}
		time.Sleep(time.Millisecond)
	}
	for _, location := range own {
		call(http.MethodDelete, location, "")
	}
	return made
}

var churnCreates = []struct{ path, body string }{
	{"/v1/authors", `{"name": "Other %d"}`},
	{"/v1/genres", `{"name": "Other %d", "slug": "a-other-%[1]d"}`},
	{"/v1/authors/1/books", `{"title": "Other %d", "price": 5}`},
	{"/v1/authors/11/books", `{"title": "Other %d", "price": 5}`},
	{"/v1/reviews", `{"bookId": "BOOK", "rating": 3, "text": "Other %d"}`},
}

func runsUnderChurn(t *testing.T, seeds int) {
	for n := range seeds {
		t.Run(fmt.Sprint("seed ", n), func(t *testing.T) {
			t.Parallel()
			shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true})
			before := shop.Snapshot()
			ctx, stop := context.WithCancel(t.Context())
			var other sync.WaitGroup
			made := 0
			other.Go(func() { made = churn(ctx, shop) })
			r := testrun.Against(t, shop, text, seed(100+n))
			stop()
			other.Wait()
			r.Want(t)
			if made < len(churnCreates)*10 {
				t.Errorf("the other client made only %d records", made)
			}
			if shop.Snapshot() != before || len(r.Leftovers) > 0 {
				t.Errorf("the run changed the shop, or left something\n%s", r)
			}
		})
	}
}

func TestChurnRaisesNoFalseAlarm(t *testing.T) {
	t.Parallel()
	runsUnderChurn(t, 3)
}
