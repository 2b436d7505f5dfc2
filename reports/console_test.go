package reports_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/reports"
	. "github.com/onsi/gomega"
)

func TestColorAddsOnlyColor(t *testing.T) {
	g := NewWithT(t)
	colored := render(t, reports.Console, sample(), reports.Options{Color: true})
	g.Expect(colored).To(ContainSubstring("\x1b[1;31mFAIL\x1b[0m"))
	g.Expect(regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(colored, "")).To(Equal(render(t, reports.Console, sample(), reports.Options{})))
}

func TestConsoleStaysShortWithManyFindings(t *testing.T) {
	g := NewWithT(t)
	r := large(100, 4) // 1,000 findings, of ten checks
	g.Expect(strings.Count(render(t, reports.Console, r, reports.Options{}), "\n")).To(BeNumerically("<", 170))
	g.Expect(strings.Count(render(t, reports.Console, r, reports.Options{Verbose: true}), "\n    curl ")).To(Equal(230))
}

func TestConsoleBlocks(t *testing.T) {
	for _, tt := range []struct {
		name     string
		messages []string
		blocks   int
	}{
		{"paths, values and numbers vary", []string{`has "a b" at $.x, 3 times`, `has "c" at $.y[0], 12 times`}, 1},
		{"one success is like another", []string{"answered 200", "answered 201"}, 1},
		{"a crash is not like a refusal", []string{"answered 500", "answered 404"}, 2},
		{"there are at most three", []string{"one", "two", "three", "four", "five"}, 3},
	} {
		t.Run(tt.name, func(t *testing.T) {
			g := NewWithT(t)
			var findings []reports.Finding
			for _, message := range tt.messages {
				findings = append(findings, reports.Finding{Outcome: reports.Fail, Cause: message, Message: message})
			}
			out := render(t, reports.Console, runOf(judged("a/b", "GET /a", findings...)), reports.Options{})
			g.Expect(strings.Count(out, "FAIL a/b")).To(Equal(tt.blocks))
			for _, message := range tt.messages {
				g.Expect(out).To(ContainSubstring(message))
			}
		})
	}
}

func TestSkipsGroupByLikeReason(t *testing.T) {
	g := NewWithT(t)
	r := runOf(
		unjudged("a/a", "GET /a", reports.Skip, "GET /a got 401", "give credentials"),
		unjudged("a/a", "GET /b", reports.Skip, "GET /b got 404", "give an id"),
		unjudged("a/a", "GET /c", reports.Skip, "GET /c got 404", "give an id"),
	)
	g.Expect(render(t, reports.Console, r, reports.Options{})).To(MatchRegexp(`(?s)/b got 404 \(2 cases like this\).*/a got 401 \(1 case\)`))
	g.Expect(render(t, reports.Console, r, reports.Options{Verbose: true})).To(ContainSubstring("/c got 404 (1 case)"))
}

func TestPrevious(t *testing.T) {
	on := func(findings ...reports.Finding) reports.Result { return judged("a/a", "GET /a", findings...) }
	for _, tt := range []struct {
		name        string
		before, now reports.Result
		want        string
	}{
		{"the same", on(fail("x")), on(fail("x")), "0 new, 0 fixed, 1 unchanged\n"},
		{"another cause", on(fail("x")), on(fail("y")), "1 new, 1 fixed, 0 unchanged\n"},
		{"graver", on(warn("x")), on(fail("x")), "1 new, 0 fixed, 0 unchanged\n"},
		{"skipped", on(fail("x")), unjudged("a/a", "GET /a", reports.Skip, "no id", ""), "0 fixed, 0 unchanged, 1 not tried again"},
		{"held back", on(fail("x")), omitting(on(), "a write"), "0 fixed, 0 unchanged, 1 not tried again"},
	} {
		for _, format := range []reports.Format{reports.Console, reports.Markdown, reports.HTML} {
			t.Run(tt.name+"/"+string(format), func(t *testing.T) {
				out := render(t, format, runOf(tt.now), reports.Options{Previous: runOf(tt.before)})
				NewWithT(t).Expect(out).To(MatchRegexp(strings.Replace(tt.want, "\n", "[.\n]", 1)))
			})
		}
	}
}
