package suites_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

func seed(n int) testrun.Tweak { return func(c *suites.Config) { c.Seed = int64(n) } }

func unreached(r testrun.Result) []string {
	var names []string
	for _, op := range r.Operations {
		if !op.Reached {
			names = append(names, op.Name)
		}
	}
	return names
}

// traffic notes the requests that reach a handler.
type traffic struct {
	http.Handler
	mu   sync.Mutex
	seen []string
}

func (t *traffic) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	t.mu.Lock()
	t.seen = append(t.seen, r.Method+" "+r.URL.Path)
	t.mu.Unlock()
	t.Handler.ServeHTTP(w, r)
}

func (t *traffic) requests() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.seen)
}

func TestDefaultRunHarmsNothingAndLeavesNothing(t *testing.T) {
	t.Parallel()
	for n := range 3 {
		t.Run(fmt.Sprint("seed ", n), func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true})
			before := shop.Snapshot()
			config := testrun.Serve(t, shop, text, seed(n))
			r := testrun.Run(t, config)

			g.Expect(shop.Snapshot()).To(BeComparableTo(before))
			g.Expect(r.Leftovers).To(BeEmpty())
			g.Expect(config.JournalDir).NotTo(BeADirectory())
			r.Want(t)
			// The only cart is someone else's, and POST /carts answers with it, so there is none to delete.
			g.Expect(unreached(r)).To(ConsistOf(
				"DELETE /authors", "POST /invoices", "POST /logout", "GET /session/logout", "POST /flush", "DELETE /carts/{cartId}",
			), r.String)
		})
	}
}

func TestRunOnAnEmptyServiceLeavesItEmpty(t *testing.T) {
	t.Parallel()
	shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true, Empty: true})
	before := shop.Snapshot()
	testrun.Against(t, shop, text).Want(t)
	NewWithT(t).Expect(shop.Snapshot()).To(Equal(before))
}

// A service that validates nothing turns every invalid probe into a write.
func TestFaultsLeadToNoHarm(t *testing.T) {
	t.Parallel()
	var lax []string
	for _, s := range bookshop.Switches() {
		if s.Style == "" && !s.Lawful && (strings.Contains(s.Name, "accepts") || strings.HasPrefix(s.Check, "not-found/") || s.Check == "method/not-allowed") {
			lax = append(lax, s.Name)
		}
	}
	shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true, Switches: lax})
	before := shop.Snapshot()
	r := testrun.Against(t, shop, text)
	g := NewWithT(t)
	g.Expect(r.Summary.Fail).To(BeNumerically(">", 10))
	g.Expect(shop.Snapshot()).To(BeComparableTo(before))
}

func TestWhatIsNeverSent(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		name      string
		tweak     testrun.Tweak
		forbidden string
	}{
		{"no write under --writes none", testrun.Writes("none"), `^(PUT|PATCH|DELETE) |^POST .*[^h]$`},
		{"no logout under --writes all", testrun.Writes("all"), `logout`},
		{"nothing to an excluded path", func(c *suites.Config) { c.ExcludePaths = []string{"/authors"} }, ` /v1/authors`},
		{"no excluded method, and so no create", func(c *suites.Config) { c.ExcludeMethods = []string{"delete"} }, `^DELETE |^POST .*[^h]$`},
		{"no write where only GET is included", func(c *suites.Config) { c.IncludeMethods = []string{"GET"} }, `^(POST|PUT|PATCH|DELETE) `},
		{"nothing that a label filter leaves out", func(c *suites.Config) { c.LabelFilter = "gzip" }, `^(OPTIONS|HEAD|TRACE|PUT|PATCH) `},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true})
			log := &traffic{Handler: shop}
			r := testrun.Against(t, log, text, tt.tweak)
			g := NewWithT(t)
			g.Expect(r.Summary.Reached).To(BeNumerically(">", 3))
			g.Expect(log.requests()).NotTo(ContainElement(MatchRegexp(tt.forbidden)))
		})
	}
}

func TestConsentReachesWhatTheGuardHoldsBack(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	shop, text := testrun.NewShop(t, bookshop.Options{Hazards: true})
	r := testrun.Against(t, shop, text+"  POST /invoices: {allow: true}\n  POST /flush: {allow: true}\n  POST /logout: {allow: true}\n")
	r.Want(t, "fail method/not-allowed") // An invoice of the run's own shows the undocumented DELETE.
	g.Expect(unreached(r)).To(ConsistOf("DELETE /authors", "GET /session/logout", "DELETE /carts/{cartId}"))
	// The logout came after the clean-up, so only what no DELETE undoes is left.
	g.Expect(r.Leftovers).NotTo(BeEmpty())
	g.Expect(r.Leftovers).To(HaveEach(HaveField("Resource", ContainSubstring("/invoices"))))
	g.Expect(r.Run.Aborted).To(BeEmpty())
}

func TestADeleteThatIsForbiddenStrandsOneRecord(t *testing.T) {
	t.Parallel()
	shop, text := testrun.NewShop(t, bookshop.Options{})
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.Method == http.MethodDelete && strings.HasPrefix(req.URL.Path, "/v1/genres/") {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		shop.ServeHTTP(w, req)
	}), text, func(c *suites.Config) { c.IncludePaths = []string{"/genres"} })
	NewWithT(t).Expect(r.Leftovers).To(ConsistOf(HaveField("Resource", HavePrefix("/v1/genres/"))), r.String)
}

func TestRecordsMadeByACreateThatFailsAreRemoved(t *testing.T) {
	t.Parallel()
	for _, status := range []int{http.StatusInternalServerError, http.StatusBadRequest} {
		t.Run(fmt.Sprint(status), func(t *testing.T) {
			t.Parallel()
			shop, text := testrun.NewShop(t, bookshop.Options{})
			before := shop.Snapshot()
			var creates atomic.Int32
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				body, _ := io.ReadAll(req.Body)
				req.Body = io.NopCloser(bytes.NewReader(body))
				marked := bytes.Contains(body, []byte(req.Header.Get("X-Apiconform-Run")))
				if req.Method == http.MethodPost && marked && creates.Add(1)%4 == 0 {
					shop.ServeHTTP(httptest.NewRecorder(), req)
					w.WriteHeader(status)
					return
				}
				shop.ServeHTTP(w, req)
			}), text, func(c *suites.Config) { c.IncludeOperationIDs = []string{"createAuthor"} })
			g := NewWithT(t)
			g.Expect(shop.Snapshot()).To(BeComparableTo(before))
			g.Expect(r.Leftovers).To(BeEmpty())
		})
	}
}

func TestCreatesAreCapped(t *testing.T) {
	t.Parallel()
	r := testrun.Shop(t, bookshop.Options{}, func(c *suites.Config) {
		c.MaxCreates, c.IncludeOperationIDs, c.Workers = 3, []string{"createAuthor"}, 1
	})
	g := NewWithT(t)
	g.Expect(r.Summary.Created).To(Equal(3))
	g.Expect(r.String()).To(ContainSubstring("--max-creates"))
}

func TestNoSecretInAnyOutput(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	shop, text := testrun.NewShop(t, bookshop.Options{})
	var files []string
	// This service quotes the credentials back in every error.
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		answer := httptest.NewRecorder()
		shop.ServeHTTP(answer, req)
		if answer.Code >= 400 {
			w.Header().Set("X-Echo", req.Header.Get("Authorization"))
			http.Error(w, "Traceback (most recent call last) for "+req.Header.Get("Authorization"), answer.Code)
			return
		}
		relay(w, answer)
	}), text, func(c *suites.Config) {
		for _, path := range []*string{&c.JSON, &c.JUnit, &c.HTML, &c.Markdown, &c.SARIF, &c.HAR, &c.Baseline} {
			*path = t.TempDir() + "/report"
			files = append(files, *path)
		}
		c.UpdateBaseline, c.IncludePaths = true, []string{"/genres"}
	})
	outputs := []string{r.String()}
	for _, path := range files {
		data, err := os.ReadFile(path)
		g.Expect(err).NotTo(HaveOccurred())
		outputs = append(outputs, string(data))
	}
	g.Expect(outputs[0]).To(ContainSubstring("$AUTHORIZATION"))
	for _, output := range outputs {
		g.Expect(strings.Contains(output, bookshop.Token) || strings.Contains(output, bookshop.ReaderToken)).To(BeFalse())
	}
}

func relay(w http.ResponseWriter, answer *httptest.ResponseRecorder) {
	for name, values := range answer.Header() {
		w.Header()[name] = values
	}
	w.WriteHeader(answer.Code)
	_, _ = io.Copy(w, answer.Body)
}

func TestNoRequestReachesASecondServer(t *testing.T) {
	t.Parallel()
	second := &traffic{Handler: http.NotFoundHandler()}
	elsewhere := httptest.NewServer(second)
	defer elsewhere.Close()
	shop, text := testrun.NewShop(t, bookshop.Options{})
	var named atomic.Int32
	r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		if req.URL.Path == "/v1/status" {
			http.Redirect(w, req, elsewhere.URL+"/v1/status", http.StatusTemporaryRedirect)
			return
		}
		answer := httptest.NewRecorder()
		shop.ServeHTTP(answer, req)
		if location := answer.Header().Get("Location"); location != "" {
			named.Add(1)
			answer.Header().Set("Location", elsewhere.URL+location[strings.Index(location, "/v1"):])
		}
		if link := answer.Header().Get("Link"); link != "" {
			named.Add(1000)
			answer.Header().Set("Link", strings.NewReplacer("<http://"+req.Host, "<"+elsewhere.URL, "</", "<"+elsewhere.URL+"/").Replace(link))
		}
		if req.URL.Path == "/openapi.json" {
			document := strings.Replace(answer.Body.String(), `"url": "/v1"`, `"url": "`+elsewhere.URL+`/v1"`, 1)
			if document == answer.Body.String() {
				t.Error("the spec has no server to replace")
			}
			_, _ = io.WriteString(w, document)
			return
		}
		relay(w, answer)
	}), text)
	g := NewWithT(t)
	g.Expect(named.Load()%1000).NotTo(BeZero(), "no Location was sent")
	g.Expect(named.Load()/1000).NotTo(BeZero(), "no Link was sent")
	g.Expect(unreached(r)).To(ConsistOf("GET /status"))
	g.Expect(second.requests()).To(BeEmpty())
}
