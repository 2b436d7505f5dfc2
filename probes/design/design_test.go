package design_test

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes/design"
	"github.com/apiconform/apiconform/reports"
)

// row is one check under some parameters. Each spec is written as specOf reads it.
type row struct {
	check, params, beside string
	// fails and warns are faults; passes are near misses.
	fails, warns, passes []string
}

var variable = regexp.MustCompile(`\{(\w+)\}`)

// specOf makes a spec of lines joined by "; ". A line is an operation, "GET /books", with
// its members after a space if it has any; or it is a top-level member, "servers: []".
func specOf(lines string) string {
	var head string
	if !strings.Contains(lines, "swagger:") {
		head = "openapi: 3.0.3\n"
	}
	if !strings.Contains(lines, "info:") {
		head += "info: {title: Books, version: 1.0.0}\n"
	}
	var paths []string
	operations := map[string]string{}
	for line := range strings.SplitSeq(lines, "; ") {
		method, rest, _ := strings.Cut(line, " ")
		if !strings.HasPrefix(rest, "/") {
			head += line + "\n"
			continue
		}
		path, members, _ := strings.Cut(rest, " ")
		if !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
		operations[path] += fmt.Sprintf("    %s: {%s}\n", strings.ToLower(method), members)
	}
	text := head + "paths:\n"
	for _, path := range paths {
		text += fmt.Sprintf("  %q:\n%s", path, operations[path])
		if !strings.Contains(operations[path], "in: path") {
			names := strings.Join(variable.FindAllString(path, -1), ", ")
			text += "    parameters: [" + variable.ReplaceAllString(names, "{name: $1, in: path, schema: {type: string}}") + "]\n"
		}
	}
	return text
}

func (r row) run(t *testing.T) {
	t.Parallel()
	id := "design/" + r.check
	// The other check gives the lint a case where this one does not apply.
	profile := testrun.Profile(t, fmt.Sprintf("checks:\n  design/%s: warn\n  %s: {level: fail, %s}", cmp.Or(r.beside, "spec-version"), id, r.params))
	for level, specs := range map[string][]string{"fail": r.fails, "warn": r.warns, "": r.passes} {
		for _, lines := range specs {
			result := testrun.Lint(t, specOf(lines), profile)
			want := []string{}
			if level != "" {
				want = append(want, level+" "+id)
			}
			if got := result.Findings(); !slices.Equal(got, want) {
				t.Errorf("%s\nfindings are %q, want %q", lines, got, want)
			}
		}
	}
}

func TestChecks(t *testing.T) {
	t.Parallel()
	rows := slices.Concat(pathRows(), wordRows(), methodRows(), inputRows(), documentRows())
	for _, r := range rows {
		t.Run(r.check, r.run)
	}
	for _, c := range design.Checks {
		if !slices.ContainsFunc(rows, func(r row) bool {
			return "design/"+r.check == c.ID && len(r.fails)+len(r.warns) > 0 && len(r.passes) > 0
		}) {
			t.Errorf("%s lacks a fault or a near miss", c.ID)
		}
	}
}

func TestOneCauseHasOneFinding(t *testing.T) {
	t.Parallel()
	profile := testrun.Profile(t, `checks: {design/path-case: fail, design/path-normalized: fail, design/path-suffix: fail, design/path-shape: fail,
  design/adjacent-parameters: fail, design/crud-verb: warn, design/no-verbs: warn, design/action-methods: warn}`)
	for lines, want := range map[string]string{
		"GET /old%20books":    "fail design/path-normalized",
		"GET /books.JSON":     "fail design/path-suffix",
		"GET /books/{a}/{b}":  "fail design/adjacent-parameters",
		"GET /create-book":    "warn design/crud-verb",
		"POST /books/destroy": "warn design/crud-verb",
	} {
		testrun.Lint(t, specOf(lines), profile).Want(t, want)
	}
}

func TestPathsThatShareAFlawShareACauseAndKeepTheirLines(t *testing.T) {
	t.Parallel()
	r := testrun.Lint(t, specOf("GET /oldBooks; GET /oldBooks/{id}; PUT /oldBooks/{id}"), testrun.Profile(t, "checks: {design/path-case: fail}"))
	var found []reports.Finding
	var lines []int
	for _, result := range r.Results {
		found, lines = append(found, result.Findings...), append(lines, result.Spec.Line)
	}
	if len(found) != 2 || found[0].Cause != found[1].Cause || !slices.Equal(lines, []int{5, 8}) {
		t.Errorf("findings are %+v at lines %v", found, lines)
	}
}
