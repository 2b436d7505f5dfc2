package suites_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

func TestAnOperationThatNeverAnswers(t *testing.T) {
	t.Parallel()
	const document = `
openapi: 3.0.3
info: {title: Ferries, version: '1'}
paths:
  /ferries: {get: {responses: {'200': {description: ok, content: {application/json: {schema: {type: array, items: {}}}}}}}}
  /arrivals: {get: {summary: List arrivals, responses: {'200': {description: ok, content: {%s: {schema: {type: array, items: {}}}}}}}}
`
	for media, exit := range map[string]int{"application/json": 2, "text/event-stream": 0} {
		t.Run(media, func(t *testing.T) {
			t.Parallel()
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if r.URL.Path == "/arrivals" {
					<-r.Context().Done()
					return
				}
				canned(200, `[]`)(w, r)
			}), "", testrun.Spec(t, fmt.Sprintf(document, media)), testrun.Checks("contract/status"), func(c *suites.Config) { c.RequestTimeout = time.Second })
			g := NewWithT(t)
			g.Expect(r.Verdict().ExitCode).To(Equal(exit), r.String)
			g.Expect(r.Summary.Reached).To(Equal(1), r.String)
		})
	}
}

func TestANoteSaysWhenTheCurlLineIsNotEnough(t *testing.T) {
	t.Parallel()
	notes := func(f front, tweaks ...testrun.Tweak) (notes []string) {
		r, _ := behind(t, f, tweaks...)
		for _, result := range r.Results {
			for _, finding := range result.Findings {
				notes = append(notes, finding.Note)
			}
		}
		return notes
	}
	crashOnOtherMedia := func(path string) front {
		return func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPost && r.URL.Path == path && strings.Contains(r.Header.Get("Content-Type"), "apiconform") {
				crash(w, r)
				return
			}
			shop.ServeHTTP(w, r)
		}
	}
	g := NewWithT(t)
	g.Expect(notes(crashOnOtherMedia("/v1/genres"), testrun.Checks("media/unsupported"))).To(HaveEach(""))
	g.Expect(notes(crashOnOtherMedia("/v1/exports"), testrun.Checks("media/unsupported"), func(c *suites.Config) { c.IncludePaths = nil })).To(
		HaveEach(MatchRegexp("^body.authorId names a record that was the run's own.*replay")))
	g.Expect(notes(func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodHead {
			w.WriteHeader(http.StatusNotFound)
			return
		}
		shop.ServeHTTP(w, r)
	}, testrun.Checks("method/head"))).To(ContainElement(ContainSubstring("more than one request")))
}

func TestARefusalOfStrangersUnder200IsNoOpenDoor(t *testing.T) {
	t.Parallel()
	for name, open := range map[string]bool{"all doors shut": false, "the list is open": true} {
		r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
			switch stranger := r.Header.Get("Authorization") == "" && strings.HasPrefix(r.URL.Path, "/v1/"); {
			case stranger && open && r.Method == http.MethodGet && r.URL.Path == "/v1/genres":
				r.Header.Set("Authorization", "Bearer "+bookshop.Token)
			case stranger:
				canned(200, `{"hinweis": "wer da?"}`)(w, r)
				return
			}
			shop.ServeHTTP(w, r)
		}, testrun.Checks("auth/missing"))
		var failed []string
		for _, result := range r.Results {
			if result.Outcome == reports.Fail {
				failed = append(failed, result.Operation)
			}
		}
		NewWithT(t).Expect(strings.Join(failed, ", ")).To(Equal(map[bool]string{true: "GET /genres"}[open]), "%s\n%s", name, r.String())
	}
}

func TestACrashOnAPreflightIsAFinding(t *testing.T) {
	t.Parallel()
	r, _ := behind(t, func(shop http.Handler, w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodOptions {
			crash(w, r)
			return
		}
		r.Header.Del("Origin")
		shop.ServeHTTP(w, r)
	}, testrun.Checks("cors", "contract/no-server-error"))
	NewWithT(t).Expect(r.Verdict().ExitCode).To(Equal(1), r.String)
}
