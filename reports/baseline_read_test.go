package reports_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/apiconform/apiconform/reports"
)

const oneEntry = "findings:\n- check: a/a\n  operation: GET /a\n  cause: x\n"

const wideEntry = "findings:\n- check: a/a\n  cause: x\n  operations: "

const listEntry = "findings:\n- check: a/a\n  "

func TestReadBaselineRefuses(t *testing.T) {
	for content, want := range map[string]string{
		"finding: []":                                   `:1: unknown key "finding"; did you mean "findings"?`,
		oneEntry + "  expiry: 2026-01-01":               `:5: unknown key "expiry"; did you mean "expires"?`,
		oneEntry + "  ticket: 12":                       `:5: unknown key "ticket"; use check, operation,`,
		oneEntry + "  check: a/b":                       `:5: the key "check" is already on line 2; keep one of them, or put a "-" before it`,
		oneEntry + "  level: error":                     ":5: level must be fail or warn",
		oneEntry + "  expires: 2026-02-30":              ":5: expires must be a date",
		oneEntry + "  reason: [a]":                      ":5: reason must be text",
		oneEntry + "  reason: &a [*a]":                  ":5: the alias *a is inside its own anchor",
		oneEntry + "  omitted: a":                       ":5: omitted must be a list",
		oneEntry + "  omitted: [[a]]":                   ":5: each line of omitted must be text",
		oneEntry + "- a/b":                              ":5: an entry must have",
		oneEntry + "- check: a/b":                       ":5: this entry has no operation",
		oneEntry + "---\nfindings: []":                  ":5: a second YAML document",
		oneEntry + "<<<<<<< HEAD\n- a\n":                "merge conflict",
		oneEntry + "  operations: /a":                   ":3: this entry has both operation and operations",
		oneEntry + "  except: [GET /b]":                 ":5: except belongs only in an entry that has operations",
		wideEntry + "admin":                             ":4: operations must be a glob",
		wideEntry + "/a\n  impact: low":                 ":5: impact must be harm, crash,",
		wideEntry + "/a\n  found: 0":                    ":5: found must be 1 or more",
		wideEntry + "[GET /a, GET /b]":                  ":4: operations must be one glob; to list single operations",
		wideEntry + "/a\n  kind: y":                     ":3: this entry has both cause and kind",
		oneEntry + "  causes: {y: GET /b}":              ":3: this entry has both operation and causes",
		listEntry + "causes: [GET /a]":                  ":3: causes must be a map from each cause",
		listEntry + "causes:\n    x:":                   ":4: x has no operation",
		listEntry + "causes: {x: [[a]]}":                ":3: each line of causes must be text",
		listEntry + "causes: {x: a}\n  omitted: [b]":    ":4: omitted must be a map",
		listEntry + "members: {A.b: 'GET /a, x'}":       ":2: this entry has no kind",
		listEntry + "kind: k\n  members: {A.b: GET /a}": ":4: the line of a member must be an operation and a cause",
		"findings: {}":                                  ":1: findings must be a list",
		"findings: [":                                   ":1: not valid YAML",
		"- a":                                           "not a baseline",
		`{"version": 1, "summary": {}}`:                 "is a report or a plan",
		"version: one":                                  "version must be a whole number",
		"somethingLater: true\nversion: 3 ":             ":2: version 3 is newer",
	} {
		path := tempFile(t, content)
		NewWithT(t).Expect(reports.ReadBaseline(path)).Error().To(MatchError(And(HavePrefix(path), ContainSubstring(want))), content)
	}
}

func TestEmptyBaselines(t *testing.T) {
	for _, content := range []string{"", "# none yet\n", "---\n", "{}", "version: 1", "findings:", "findings: [] # none"} {
		b := baselineOf(t, content)
		NewWithT(t).Expect(written(t, b)).To(ContainSubstring("version: 1\nfindings: []"), content)
		b.Update(runOf(judged("a/a", "GET /a", fail("x"))))
		NewWithT(t).Expect(written(t, baselineOf(t, written(t, b)))).To(ContainSubstring("\n  - check: a/a\n"), content)
	}
}

func TestBaselineEncodings(t *testing.T) {
	const content = oneEntry + "  reason: 等待网关修复这个问题\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(content)
	gbk, _ := simplifiedchinese.GBK.NewEncoder().String(content)
	for encoded, notices := range map[string]int{"\ufeff" + content: 0, strings.ReplaceAll(content, "\n", "\r\n"): 0, utf16: 0, gbk: 1} {
		g := NewWithT(t)
		r := runOf(judged("a/a", "GET /a", fail("x")))
		baselineOf(t, encoded).Apply(r, today())
		g.Expect(r.Results[0].Findings[0].Reason).To(Equal("等待网关修复这个问题"))
		g.Expect(r.Notices).To(HaveLen(notices))
	}
}

// A large file is parsed a piece at a time, which must not show.
func TestLargeBaseline(t *testing.T) {
	var entries strings.Builder
	for i := range 1500 {
		if i%3 > 0 {
			fmt.Fprintf(&entries, "  # note %d\n", i)
		}
		fmt.Fprintf(&entries, "  - check: a/a\n    operation: GET /a%04d\n    cause: %s\n    level: fail\n    reason: no. %[1]d\n", i, strings.Repeat("x", 330))
	}
	g := NewWithT(t)
	file := "version: 1\nfindings:\n" + entries.String()
	for _, content := range []string{file, file + "\n# The end.\n"} {
		if written(t, baselineOf(t, content)) != content {
			t.Error("the file changed")
		}
	}
	aliased := strings.Replace(file, "level: fail", "message: &why soon", 1) + "    message: *why\n"
	g.Expect(strings.Count(written(t, baselineOf(t, aliased)), "message: soon")).To(Equal(2))
	_, err := reports.ReadBaseline(tempFile(t, file+"    expiry: 1\n"))
	g.Expect(err).To(MatchError(ContainSubstring(":8503: unknown key")))
}
