package suites_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/fixed"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// With no profile, a service that answers 200 to everything draws one finding, whichever codes it has.
func TestBusinessCodesAreLearned(t *testing.T) {
	testrun.SkipSweep(t)
	t.Parallel()
	variants := map[string][]string{"sound": nil}
	for _, s := range bookshop.Switches() {
		if s.Style == "always-200" && s.Lawful {
			variants[s.Name] = []string{s.Name}
		}
	}
	for name, switches := range variants {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop, config := testrun.NewShop(t, bookshop.Options{Style: "always-200", Switches: switches})
			before := shop.Snapshot()
			r := testrun.Against(t, shop, config)
			r.Want(t, "warn status/error-under-2xx")
			if s := r.Summary; s.Reached != s.Operations || s.Created != s.Removed || len(r.Leftovers) > 0 || shop.Snapshot() != before {
				t.Errorf("not every operation was reached, or something is left\n%s", r)
			}
			if !strings.Contains(strings.Join(r.Notices, " "), "for no login") {
				t.Errorf("the notices do not say what was learned: %q", r.Notices)
			}
		})
	}
}

func TestAWrongSuccessCodeLeavesNoRecords(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{Style: "always-200"})
	before := shop.Snapshot()
	r := testrun.Against(t, shop, config, testrun.Profile(t, "envelope: {data: data, code: code, success: 0}"), testrun.Checks("lifecycle/create"))
	if r.Summary.Created == 0 || shop.Snapshot() != before || !strings.Contains(strings.Join(r.Notices, " "), "code 200, where the profile has 0") {
		t.Errorf("nothing was created, something is left, or the report does not name the other code\n%s", r)
	}
}

func TestATokenThatExpiresUnder200IsRenewed(t *testing.T) {
	t.Parallel()
	shop, _ := testrun.NewShop(t, bookshop.Options{Style: "always-200", Switches: []string{"always-200-one-failure-code"}})
	const lifetime = 40
	var left, logins atomic.Int32
	expiring := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/api/login" {
			left.Store(lifetime)
			logins.Add(1)
			fixed.Reply{Body: `{"code":0,"data":{"token":"` + bookshop.Token + `"}}`}.ServeHTTP(w, r)
			return
		}
		if left.Add(-1) < 0 {
			r.Header.Del("Authorization")
		}
		shop.ServeHTTP(w, r)
	})
	r := testrun.Against(t, expiring, "credentials: {login: {url: /login, token: data.token}}", testrun.Checks("pagination"), testrun.Writes("none"))
	if r.Want(t); logins.Load() < 2 || !r.Passed("pagination/walk") {
		t.Errorf("the run logged in %d times\n%s", logins.Load(), r)
	}
}
