package request_test

import (
	"bytes"
	"io"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func TestAWriteWaitsOutAStoreThatIsOftenLocked(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{})
	var creates, flawed atomic.Int32
	front := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(bytes.NewReader(body))
		// The first lock is brief. The next outlasts four tries of one probe.
		if r.Method == http.MethodPost && (creates.Add(1) == 1 || bytes.Contains(body, []byte("unexpected")) && flawed.Add(1) <= 4) {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		shop.ServeHTTP(w, r)
	})
	r := testrun.Against(t, front, config, testrun.Checks("request/wrong-type"), func(c *suites.Config) { c.IncludePaths = []string{"/genres"} })
	if r.Want(t); flawed.Load() < 5 {
		t.Errorf("only %d requests met the lock", flawed.Load())
	}
}
