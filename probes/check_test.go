package probes_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/onsi/gomega"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

const echoSpec = `openapi: 3.0.3
info: {title: Echo, version: "1"}
paths:
  /echo:
    get:
      tags: [public]
      responses:
        "200": {description: The Accept header, content: {application/json: {schema: {type: string}}}}
  /closed:
    get:
      summary: Get nothing
      responses:
        "200": {description: Never given}
`

func echo(w http.ResponseWriter, r *http.Request) {
	switch {
	case r.URL.Path != "/echo":
		w.WriteHeader(http.StatusConflict)
	case r.Header.Get("X-Crash") != "":
		w.WriteHeader(http.StatusInternalServerError)
	default:
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, "%q", strings.Join(r.Header.Values("Accept"), " and "))
	}
}

func withCheck(own probes.Check) testrun.Tweak {
	return func(c *suites.Config) { c.Extra, c.Checks = append(c.Extra, own), append(c.Checks, own.ID) }
}

func TestOwnCheck(t *testing.T) {
	t.Parallel()
	complain := func(c *probes.Case) { c.Failf(nil, "is %s %s %v, with %d", c.Method, c.Path, c.Tags, c.Control.Status) }
	for name, row := range map[string]struct {
		check   probes.Check
		profile string
		outcome reports.Outcome
		message string
	}{
		"silence passes":  {check: probes.Check{Run: func(*probes.Case) {}}, outcome: reports.Pass},
		"a finding":       {check: probes.Check{Run: complain}, outcome: reports.Fail, message: "is GET /echo [public], with 200"},
		"a warning":       {check: probes.Check{Run: complain, Warn: true}, outcome: reports.Warn},
		"a profile's say": {check: probes.Check{Run: complain}, profile: "checks: {team/rule: warn}", outcome: reports.Warn},
		"a skip":          {check: probes.Check{Run: func(c *probes.Case) { c.Skip("it is public", "a login") }}, outcome: reports.Skip, message: "it is public"},
		"a panic":         {check: probes.Check{Run: func(*probes.Case) { panic("oops") }}, outcome: reports.Error, message: "Run function panicked: oops"},
		"a header in any case replaces the request's": {check: probes.Check{Run: func(c *probes.Case) {
			answer, _ := c.Send(http.Header{"accept": {"text/csv"}})
			c.Failf(answer, "got %s", answer.Body)
		}}, outcome: reports.Fail, message: `got "text/csv"`},
		"a crash is a finding": {check: probes.Check{Run: func(c *probes.Case) {
			if _, ok := c.Send(http.Header{"X-Crash": {"1"}}); ok {
				panic("there is no answer to judge")
			}
		}}, outcome: reports.Fail, message: "500"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := gomega.NewWithT(t)
			row.check.ID = "team/rule"
			tweaks := []testrun.Tweak{testrun.Spec(t, echoSpec), withCheck(row.check)}
			if row.profile != "" {
				tweaks = append(tweaks, testrun.Profile(t, row.profile))
			}
			r := testrun.Against(t, http.HandlerFunc(echo), "", tweaks...)
			g.Expect(r.Case("team/rule", "GET /echo")).To(gomega.And(
				gomega.HaveField("Outcome", row.outcome), gomega.HaveField("Message", gomega.ContainSubstring(row.message))))
			g.Expect(r.Case("team/rule", "GET /closed").Outcome).To(gomega.Equal(reports.Skip))
		})
	}
}

func TestOwnCheckCannotSpoilTheControlOfOthers(t *testing.T) {
	t.Parallel()
	spoil := func(c *probes.Case) {
		if c.Control.Header.Get("Content-Type") == "" || c.Control.Body[0] == 0 {
			c.Failf(nil, "was changed by another check")
		}
		clear(c.Control.Header)
		clear(c.Control.Body)
	}
	r := testrun.Against(t, http.HandlerFunc(echo), "", testrun.Spec(t, echoSpec),
		withCheck(probes.Check{ID: "team/one", Run: spoil}), withCheck(probes.Check{ID: "team/two", Run: spoil}))
	r.Want(t)
	gomega.NewWithT(t).Expect(r.Passed("team/one") && r.Passed("team/two")).To(gomega.BeTrue())
}

func TestOwnCheckWritesOnlyToTheRunsRecords(t *testing.T) {
	t.Parallel()
	g := gomega.NewWithT(t)
	shop, config := testrun.NewShop(t, bookshop.Options{Hazards: true})
	before := shop.Snapshot()
	r := testrun.Against(t, shop, config, withCheck(probes.Check{ID: "team/again", Run: func(c *probes.Case) { c.Send(nil) }}))
	g.Expect(r.Case("team/again", "DELETE /authors/{authorId}").Outcome).To(gomega.Equal(reports.Pass))
	g.Expect(shop.Snapshot()).To(gomega.Equal(before))
}

func TestOwnCheckMustBeWellFormed(t *testing.T) {
	t.Parallel()
	run := func(*probes.Case) {}
	for message, own := range map[string]probes.Check{
		"family/name":     {ID: "Rule", Run: run},
		"another id":      {ID: "gzip/intact", Run: run},
		"no Run function": {ID: "team/rule"},
	} {
		gomega.NewWithT(t).Expect(probes.Load("", own)).Error().To(gomega.MatchError(gomega.ContainSubstring(message)))
	}
}
