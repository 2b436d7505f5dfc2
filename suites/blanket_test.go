package suites_test

import (
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func authors(c *suites.Config) { c.IncludePaths = []string{"/authors"} }

func isUpdate(r *http.Request) bool {
	return r.Method == http.MethodPut || r.Method == http.MethodPatch
}

func TestALoginThatExpiresIntoAnotherRefusalIsNoPass(t *testing.T) {
	t.Parallel()
	var seen atomic.Int32
	r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if seen.Add(1) > 60 {
			canned(400, `{"message": "ticket is stale"}`)(w, r)
			return
		}
		shop.ServeHTTP(w, r)
	}, briefPatience)
	NewWithT(t).Expect(r.Verdict()).To(And(HaveField("ExitCode", 2), HaveField("Reason", ContainSubstring("one answer to every request"))), r.String)
}

func TestWritesThatAreTurnedAwayForAWhile(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		refused int32
		want    []string
	}{"twice": {2, nil}, "for good": {1e6, []string{"fail contract/no-server-error"}}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var updates atomic.Int32
			r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				if isUpdate(r) && updates.Add(1) <= tt.refused {
					canned(503, `{"message": "no primary"}`)(w, r)
					return
				}
				shop.ServeHTTP(w, r)
			}, authors, briefPatience, workers(1), testrun.Checks("contract/no-server-error"))
			r.Want(t, tt.want...)
			NewWithT(t).Expect(unchanged).To(BeTrue())
		})
	}
}

func TestADeleteThatKeepsChangedRecordsIsFound(t *testing.T) {
	t.Parallel()
	var changed sync.Map
	r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if isUpdate(r) {
			changed.Store(r.URL.Path, true)
		}
		if _, keeps := changed.Load(r.URL.Path); keeps && r.Method == http.MethodDelete {
			w.WriteHeader(http.StatusNoContent)
			return
		}
		shop.ServeHTTP(w, r)
	}, authors, testrun.Checks("lifecycle/delete", "lifecycle/replace", "lifecycle/patch"))
	NewWithT(t).Expect(r.Findings()).To(ContainElement("fail lifecycle/delete"), r.String)
}
