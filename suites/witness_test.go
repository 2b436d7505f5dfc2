package suites_test

import (
	"encoding/json"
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
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

// front stands before the reference service, and passes on what it does not answer itself.
type front func(shop http.Handler, w http.ResponseWriter, r *http.Request)

// behind runs against the genres of the reference service behind a front, and reports whether the shop is as it was.
func behind(t *testing.T, f front, tweaks ...testrun.Tweak) (r testrun.Result, unchanged bool) {
	t.Helper()
	shop, config := testrun.NewShop(t, bookshop.Options{})
	before := shop.Snapshot()
	genres := func(c *suites.Config) { c.IncludePaths, c.OutageWait = []string{"/genres"}, 10*time.Second }
	r = testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { f(shop, w, r) }), config, append([]testrun.Tweak{genres}, tweaks...)...)
	return r, shop.Snapshot() == before
}

func workers(n int) testrun.Tweak { return func(c *suites.Config) { c.Workers = n } }

func briefPatience(c *suites.Config) { c.OutageWait = 300 * time.Millisecond }

var crash = canned(500, `{"message": "oops"}`)

// outage fails a number of requests, whichever they are.
type outage struct{ left atomic.Int32 }

func (o *outage) fails(w http.ResponseWriter, r *http.Request) bool {
	if o.left.Add(-1) < 0 {
		return false
	}
	crash(w, r)
	return true
}

func TestABurstOf500sBlamesNoRequest(t *testing.T) {
	t.Parallel()
	for _, n := range []int{1, 8} {
		for _, method := range []string{"GET", "POST", "DELETE"} {
			t.Run(fmt.Sprint(method, n), func(t *testing.T) {
				t.Parallel()
				var o outage
				var seen atomic.Int32
				r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
					if r.Method == method && strings.Contains(r.URL.Path, "/genres") && seen.Add(1) == 3 {
						o.left.Store(int32(n) + 5)
					}
					if !o.fails(w, r) {
						shop.ServeHTTP(w, r)
					}
				}, workers(n))
				r.Want(t)
				g := NewWithT(t)
				g.Expect(r.Notices).To(ContainElement(Or(ContainSubstring("1 outage"), ContainSubstring("failed once"))))
				g.Expect(unchanged).To(BeTrue())
				g.Expect(r.Leftovers).To(BeEmpty())
			})
		}
	}
}

func TestAServiceThatKeepsCrashingIsAnError(t *testing.T) {
	t.Parallel()
	var seen atomic.Int32
	r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if seen.Add(1) > 30 {
			crash(w, r)
			return
		}
		shop.ServeHTTP(w, r)
	}, briefPatience)
	g := NewWithT(t)
	g.Expect(r.Summary.Fail+r.Summary.Warn).To(BeZero(), r.String)
	g.Expect(r.Verdict()).To(And(HaveField("ExitCode", 2), HaveField("Reason", ContainSubstring("went down"))))
}

func TestARequestThatTakesTheServiceDownIsReported(t *testing.T) {
	t.Parallel()
	for check, fatal := range map[string]func(*http.Request) bool{
		"media/unsupported": func(r *http.Request) bool {
			return r.Method == http.MethodPost && strings.Contains(r.Header.Get("Content-Type"), "apiconform")
		},
		"media/not-acceptable": func(r *http.Request) bool {
			return r.URL.Path == "/v1/genres" && r.Method == http.MethodGet && strings.Contains(r.Header.Get("Accept"), "apiconform")
		},
	} {
		t.Run(check, func(t *testing.T) {
			t.Parallel()
			var o outage
			r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				if fatal(r) {
					o.left.Store(4)
				}
				if !o.fails(w, r) {
					shop.ServeHTTP(w, r)
				}
			}, workers(1)) // Other requests could use the outage up before a witness meets it.
			r.Want(t, "fail "+check)
			NewWithT(t).Expect(unchanged).To(BeTrue())
		})
	}
}

func TestAnOverloadedServiceIsSpared(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		counts func(*http.Request) bool
		answer http.HandlerFunc
	}{
		"a full pool":    {func(*http.Request) bool { return true }, crash},
		"a full gateway": {func(*http.Request) bool { return true }, canned(503, `{}`)},
		"a locked table": {func(r *http.Request) bool { return r.Method != http.MethodGet }, canned(400, `{"message": "Lock wait timeout exceeded"}`)},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			room := make(chan struct{}, 2)
			r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				if !tt.counts(r) {
					shop.ServeHTTP(w, r)
					return
				}
				select {
				case room <- struct{}{}:
					answer := httptest.NewRecorder()
					shop.ServeHTTP(answer, r)
					time.Sleep(2 * time.Millisecond)
					<-room
					relay(w, answer)
				default:
					tt.answer(w, r)
				}
			})
			g := NewWithT(t)
			g.Expect(r.Findings()).To(BeElementOf([]string{}, []string{"warn contract/no-server-error"}), r.String)
			g.Expect(r.Notices).To(ContainElement(ContainSubstring("--workers")))
			g.Expect(unchanged).To(BeTrue())
		})
	}
}

// One request crashes, in turn each of those of a run, whether a check sent it or the run itself.
func TestEvery5xxIsReported(t *testing.T) {
	t.Parallel()
	sound, _ := behind(t, http.Handler.ServeHTTP, workers(1))
	for back := 0; back < sound.Summary.Requests-10; back += 1 + back/2 {
		t.Run(fmt.Sprint(back, " before the last"), func(t *testing.T) {
			t.Parallel()
			var seen atomic.Int32
			r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				if int(seen.Add(1)) == sound.Summary.Requests-back {
					crash(w, r)
					return
				}
				shop.ServeHTTP(w, r)
			}, workers(1))
			if int(seen.Load()) < sound.Summary.Requests-back {
				t.Skip("this run needed fewer requests than the sound one")
			}
			var shown []string
			for _, result := range r.Results {
				for _, f := range result.Findings {
					if f.Exchange != nil && f.Exchange.Status == 500 {
						shown = append(shown, f.Message)
					}
				}
			}
			NewWithT(t).Expect(append(shown, r.Notices...)).To(ContainElement(ContainSubstring("answered 500")), r.String)
		})
	}
}

func TestACrashInTheCleanUpIsReported(t *testing.T) {
	t.Parallel()
	var first sync.Once
	r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodDelete {
			first.Do(func() {
				crash(w, r)
				w = httptest.NewRecorder()
			})
		}
		shop.ServeHTTP(w, r)
	}, testrun.Checks("contract"))
	r.Want(t, "fail contract/no-server-error")
	g := NewWithT(t)
	g.Expect(r.Case("contract/no-server-error", "DELETE /genres/{slug}").Findings).To(ConsistOf(HaveField("Curl", ContainSubstring("-X DELETE"))), r.String)
	g.Expect(unchanged).To(BeTrue())
}

func TestACreateThatNothingCanFindIsNotSentAgain(t *testing.T) {
	t.Parallel()
	var o outage
	var creates atomic.Int32
	service := routes{
		"POST /jobs": func(w http.ResponseWriter, r *http.Request) {
			creates.Add(1)
			o.left.Store(3)
			crash(w, r)
		},
		"/": func(w http.ResponseWriter, r *http.Request) {
			if !o.fails(w, r) {
				canned(200, `{}`)(w, r)
			}
		},
	}.handler()
	r := testrun.Against(t, service, "", testrun.Checks("contract/valid-accepted"), workers(1), paths(t, `  /ping: {get: {`+okJSON+`}}
  /jobs: {post: {requestBody: {content: {application/json: {schema: {type: object, required: [name], properties: {name: {type: string}}}}}},
    responses: {'201': {description: made, content: {application/json: {schema: {type: object, properties: {id: {type: integer}}}}}}}}}
  /jobs/{id}: {parameters: [{name: id, in: path, required: true, schema: {type: integer}}], delete: {responses: {'204': {description: gone}}}}`))
	g := NewWithT(t)
	g.Expect(r.Case("contract/valid-accepted", "POST /jobs").Outcome).To(Equal(reports.Error), r.String)
	g.Expect(creates.Load()).To(BeNumerically("<=", 3), "the canary, the control, and the record for the DELETE")
}

func TestALoginThatExpiresIsNoPass(t *testing.T) {
	t.Parallel()
	redirect := func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, "/signin?next="+r.URL.Path, http.StatusFound)
	}
	page := func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "<!DOCTYPE html><title>Sign in</title>")
	}
	for name, tt := range map[string]struct {
		after int32
		then  http.HandlerFunc
		// Redirects from the start are also a status that the spec does not list.
		exit int
	}{"into redirects": {40, redirect, 2}, "into a page": {40, page, 2}, "before the run": {0, redirect, 1}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var seen atomic.Int32
			r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("Authorization") == "Bearer "+bookshop.Token && r.URL.Path != "/v1/status" && r.URL.Path != "/openapi.json" && seen.Add(1) > tt.after {
					tt.then(w, r)
					return
				}
				shop.ServeHTTP(w, r)
			}, briefPatience, func(c *suites.Config) { c.IncludePaths = append(c.IncludePaths, "/status") }, testrun.Checks("contract", "request", "lifecycle"))
			NewWithT(t).Expect(r.Verdict()).To(And(HaveField("ExitCode", tt.exit), HaveField("Reason", ContainSubstring("credentials"))), r.String)
		})
	}
}

func TestAWriteThatHangsOnceIsSentAgain(t *testing.T) {
	t.Parallel()
	for hangs, unreached := range map[int32]int{1: 0, 1000: 1} {
		var seen atomic.Int32
		r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPatch && seen.Add(1) <= hangs {
				_, _ = io.Copy(io.Discard, r.Body)
				<-r.Context().Done()
				return
			}
			shop.ServeHTTP(w, r)
		}, workers(1), testrun.Checks("contract/status"), func(c *suites.Config) { c.IncludePaths, c.RequestTimeout = nil, 2*time.Second })
		NewWithT(t).Expect(r.Summary.Operations-r.Summary.Reached).To(Equal(unreached), r.String)
	}
}

func TestABurstOfRefusalsIsWaitedOut(t *testing.T) {
	t.Parallel()
	var seen atomic.Int32
	r, unchanged := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if n := seen.Add(1); n > 60 && n <= 64 {
			r.Header.Del("Authorization")
		}
		shop.ServeHTTP(w, r)
	}, workers(1), testrun.Checks("contract", "request"), func(c *suites.Config) { c.OutageWait = time.Second })
	r.Want(t)
	NewWithT(t).Expect(unchanged).To(BeTrue())
}

func TestAnUnwritableJournalIsNoPass(t *testing.T) {
	t.Parallel()
	for writes, exit := range map[string]int{"own": 2, "none": 0} {
		r, unchanged := behind(t, http.Handler.ServeHTTP, testrun.Writes(writes), func(c *suites.Config) {
			if err := os.WriteFile(c.JournalDir, nil, 0o600); err != nil {
				t.Fatal(err)
			}
		})
		g := NewWithT(t)
		g.Expect(r.Verdict().ExitCode).To(Equal(exit), r.String)
		g.Expect(unchanged).To(BeTrue())
	}
}

// An operation that never gets past the rate limit has no case that passes.
func TestWhatWasNotJudgedIsNoPass(t *testing.T) {
	t.Parallel()
	r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			w.Header().Set("Retry-After", "3600")
			canned(429, `{}`)(w, r)
			return
		}
		shop.ServeHTTP(w, r)
	})
	g := NewWithT(t)
	for _, result := range r.Results {
		if strings.HasPrefix(result.Operation, "POST ") && !strings.HasPrefix(result.Check, "spec/") {
			g.Expect(result.Outcome).To(BeElementOf(reports.Skip, reports.Error), result.Check)
		}
	}
	g.Expect(r.Verdict().ExitCode).To(Equal(2), r.String)
}

func TestADeleteThatKeepsIsFoundAtAnyNumberOfWorkers(t *testing.T) {
	t.Parallel()
	for _, tt := range []struct {
		workers  int
		readable bool
	}{{1, true}, {32, true}, {8, false}} {
		t.Run(fmt.Sprint(tt), func(t *testing.T) {
			t.Parallel()
			r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
				switch {
				case r.Method == http.MethodDelete:
					w.WriteHeader(http.StatusNoContent)
				case r.URL.Path == "/openapi.json" && !tt.readable:
					answer := httptest.NewRecorder()
					shop.ServeHTTP(answer, r)
					var doc map[string]any
					_ = json.Unmarshal(answer.Body.Bytes(), &doc)
					delete(doc["paths"].(map[string]any)["/genres/{slug}"].(map[string]any), "get")
					_ = json.NewEncoder(w).Encode(doc)
				default:
					shop.ServeHTTP(w, r)
				}
			}, workers(tt.workers), testrun.Checks("lifecycle/delete", "contract"))
			g := NewWithT(t)
			g.Expect(r.Case("lifecycle/delete", "DELETE /genres/{slug}").Outcome).To(Equal(reports.Fail), r.String)
			g.Expect(r.Summary.Removed).To(BeZero())
		})
	}
}

func TestVerdictsDoNotDependOnTheWorkers(t *testing.T) {
	t.Parallel()
	var faults []string
	for _, s := range bookshop.Switches() {
		if s.Style == "" && !s.Lawful && s.Check != "lifecycle/async" {
			faults = append(faults, s.Name)
		}
	}
	const groups = 6
	for group := range groups {
		t.Run(fmt.Sprint(group), func(t *testing.T) {
			if group > 0 {
				testrun.SkipSweep(t)
			}
			t.Parallel()
			var options bookshop.Options
			for i := group; i < len(faults); i += 2 * groups {
				options.Switches = append(options.Switches, faults[i])
			}
			one, many := verdicts(testrun.Shop(t, options, workers(1)).Report), verdicts(testrun.Shop(t, options, workers(32)).Report)
			only := func(these, those []string) []string {
				return slices.DeleteFunc(slices.Clone(these), func(line string) bool { return slices.Contains(those, line) })
			}
			if !slices.Equal(one, many) {
				t.Errorf("with %q\none worker: %q\n32 workers: %q", options.Switches, only(one, many), only(many, one))
			}
		})
	}
}

func TestASchemaThatWasNotAppliedIsNoPass(t *testing.T) {
	t.Parallel()
	for schema, want := range map[string]reports.Outcome{
		`{properties: {mood: {type: string, pattern: '^[\ud800-\udfff]{3}$'}}}`: reports.Error,
		`{properties: {mood: {$ref: '#/components/schemas/Nowhere'}}}`:          reports.Skip,
		`{properties: {mood: {type: string}}}`:                                  reports.Pass,
	} {
		r := testrun.Against(t, routes{"GET /mood": canned(http.StatusOK, `{"mood": "😀"}`)}.handler(), "", testrun.Checks("contract/schema"),
			paths(t, "  /mood: {get: {responses: {'200': {description: ok, content: {application/json: {schema: "+schema+"}}}}}}"))
		NewWithT(t).Expect(r.Case("contract/schema", "GET /mood").Outcome).To(Equal(want), r.String)
	}
}
