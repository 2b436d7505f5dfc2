package suites_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

var quiet = log.New(io.Discard, "", 0)

func withHeaders(handle http.HandlerFunc, pairs ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		for i := 0; i < len(pairs); i += 2 {
			w.Header().Set(pairs[i], pairs[i+1])
		}
		handle(w, r)
	}
}

func says(body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) }
}

func drips(w http.ResponseWriter, r *http.Request) {
	for r.Context().Err() == nil && r.Method != http.MethodHead {
		_, _ = io.WriteString(w, " ")
		_ = http.NewResponseController(w).Flush()
		time.Sleep(20 * time.Millisecond)
	}
}

// raw writes bytes to the connection, and closes it with a reset.
func raw(answer string, reset bool) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		conn, _, _ := http.NewResponseController(w).Hijack()
		_, _ = io.WriteString(conn, "HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nConnection: close\r\n"+answer)
		if reset {
			_ = conn.(*net.TCPConn).SetLinger(0)
		}
		conn.Close()
	}
}

func gzipBomb() string {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = zip.Write(make([]byte, 8<<20))
	zip.Close()
	return packed.String()
}

// Each misbehaviour of one operation gets a clear outcome there, and none elsewhere.
func TestMisbehaviourIsConfinedToItsOperation(t *testing.T) {
	t.Parallel()
	large := `{"a": "` + strings.Repeat("x", 2<<20) + `"}`
	for _, tt := range []struct {
		name    string
		handle  http.HandlerFunc
		check   string
		outcome reports.Outcome
		message string
	}{
		{"a hang", func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }, "contract/valid-accepted", reports.Error, "no answer within"},
		{"a slow drip", withHeaders(drips, "Content-Length", "100000"), "contract/schema", reports.Error, "did not end"},
		{"an endless stream", withHeaders(drips), "contract/schema", reports.Skip, "did not end"},
		{"an endless stream's headers", withHeaders(drips), "contract/content-type", reports.Pass, ""},
		{"a gzip bomb", withHeaders(says(gzipBomb()), "Content-Encoding", "gzip"), "contract/schema", reports.Error, "size limit"},
		{"a large answer is judged", withHeaders(says(large)), "contract/schema", reports.Pass, ""},
		{"a large answer is asked for once", withHeaders(says(large)), "gzip/offered", reports.Skip, "too large to be asked for again"},
		{"a reset in the body", raw("Transfer-Encoding: chunked\r\n\r\n5\r\n{\"a\":", true), "contract/no-server-error", reports.Fail, "broke off"},
		{"too great a Content-Length", raw("Content-Length: 50\r\n\r\n{}", false), "contract/no-server-error", reports.Fail, "broke off"},
		{"too small a Content-Length", raw("Content-Length: 4\r\n\r\n{\"a\": 1}", false), "contract/schema", reports.Fail, "not JSON"},
		{"a redirect loop", func(w http.ResponseWriter, r *http.Request) {
			http.Redirect(w, r, "/odd", http.StatusTemporaryRedirect)
		}, "contract/valid-accepted", reports.Skip, "307"},
		{"invalid UTF-8", withHeaders(says("{\"a\": \"\xff\xfe\x01\"}")), "contract/schema", reports.Fail, "UTF-8"},
		{"a body in GBK", withHeaders(says("{\"a\": \"\xd6\xd0\xce\xc4\"}"), "Content-Type", "application/json; charset=GBK"), "contract/schema", reports.Pass, ""},
		{"JSON a million deep", withHeaders(says(strings.Repeat("[", 1e6) + strings.Repeat("]", 1e6))), "contract/schema", reports.Error, "too deep"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			service := routes{"GET /odd": tt.handle, "GET /fine": canned(200, `{}`)}.handler()
			junit := t.TempDir() + "/junit.xml"
			r := testrun.Against(t, service, "", paths(t, "  /odd: {get: {"+okJSON+"}}\n  /fine: {get: {"+okJSON+"}}"), func(c *suites.Config) {
				c.RequestTimeout, c.MaxResponseSize, c.JUnit, c.ExcludeChecks = 3*time.Second, "4MB", junit, []string{"method"}
			})
			g.Expect(r.Case(tt.check, "GET /odd")).To(And(HaveField("Outcome", tt.outcome), HaveField("Message", ContainSubstring(tt.message))), r.String)
			g.Expect(r.Case("contract/schema", "GET /fine").Outcome).To(Equal(reports.Pass), r.String)
			g.Expect(r.Run.Aborted).To(BeEmpty())
			g.Expect(junit).To(BeARegularFile())
		})
	}
}

func TestAnEndlessCursorEnds(t *testing.T) {
	t.Parallel()
	var page atomic.Int64
	service := routes{"GET /feed": withHeaders(func(w http.ResponseWriter, _ *http.Request) {
		n := strconv.FormatInt(page.Add(1), 10)
		_, _ = io.WriteString(w, `{"items": [{"id": `+n+`}], "next": "c`+n+`"}`)
	})}.handler()
	r := testrun.Against(t, service, "", paths(t, `  /feed: {get: {parameters: [{name: cursor, in: query, schema: {type: string}}], responses: {'200': {description: ok,
    content: {application/json: {schema: {type: object, properties: {items: {type: array, items: {type: object}}, next: {type: string}}}}}}}}}`))
	g := NewWithT(t)
	g.Expect(r.Case("pagination/walk", "GET /feed").Outcome).NotTo(BeElementOf(reports.Outcome(""), reports.Error))
	g.Expect(page.Load()).To(BeNumerically("<", 300))
}

func TestTLS(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	shop, text := testrun.NewShop(t, bookshop.Options{})
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != 2 {
			t.Errorf("%s came as %s", r.URL, r.Proto)
		}
		shop.ServeHTTP(w, r)
	}))
	server.EnableHTTP2, server.Config.ErrorLog = true, quiet
	server.StartTLS()
	defer server.Close()
	config := testrun.Serve(t, http.NotFoundHandler(), text, func(c *suites.Config) { c.BaseURL, c.IncludePaths = server.URL, []string{"/genres"} })

	_, err := suites.NewPlan(t.Context(), config)
	g.Expect(err).To(MatchError(ContainSubstring("--cacert")))

	config.Insecure = true
	r := testrun.Run(t, config)
	r.Want(t)
	g.Expect(r.Summary.Reached).To(Equal(r.Summary.Operations))
}

func TestAPanicIsAnErrorOfItsCase(t *testing.T) {
	t.Parallel()
	r := testrun.Shop(t, bookshop.Options{}, testrun.Checks("team", "contract/status"), func(c *suites.Config) {
		c.Extra = []probes.Check{{ID: "team/fragile", Run: func(c *probes.Case) {
			if c.Path == "/status" {
				panic("out of its depth")
			}
		}}}
	})
	g := NewWithT(t)
	r.Want(t, "error team/fragile")
	g.Expect(r.Summary.Error).To(Equal(1))
	g.Expect(r.Case("team/fragile", "GET /status").Message).To(ContainSubstring("out of its depth"))
	g.Expect(r.Verdict().ExitCode).To(Equal(2))
}

// From some request on, the service or its credentials are gone. The run says so once, and accuses nothing.
func TestTheRunStops(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		then   func(shop http.Handler, w http.ResponseWriter, r *http.Request)
		reason string
	}{
		"when the credentials die": {func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
			r.Header.Del("Authorization")
			shop.ServeHTTP(w, r)
		}, "credentials"},
		"when the service goes down": {func(_ http.Handler, w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }, "after"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop, text := testrun.NewShop(t, bookshop.Options{})
			var count atomic.Int32
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				if count.Add(1) > 100 {
					tt.then(shop, w, req)
					return
				}
				shop.ServeHTTP(w, req)
			}), text)
			g := NewWithT(t)
			g.Expect(r.Run.Aborted).To(ContainSubstring(tt.reason))
			g.Expect(r.Summary.Fail+r.Summary.Warn).To(BeZero(), r.String)
			g.Expect(r.Verdict().ExitCode).To(Equal(2))
		})
	}
}

func TestMaxTimeStopsAndCleansUp(t *testing.T) {
	t.Parallel()
	shop, text := testrun.NewShop(t, bookshop.Options{Latency: 20 * time.Millisecond})
	before := shop.Snapshot()
	r := testrun.Against(t, shop, text, func(c *suites.Config) { c.MaxTime, c.Workers = 500*time.Millisecond, 4 })
	g := NewWithT(t)
	g.Expect(r.Run.Aborted).To(ContainSubstring("--max-time"))
	g.Expect(r.Summary.Fail + r.Summary.Warn).To(BeZero())
	g.Expect(shop.Snapshot()).To(Equal(before))
}
