package reports_test

import (
	"bytes"
	"html"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	. "github.com/onsi/gomega"
	"github.com/tidwall/gjson"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	markdownhtml "github.com/yuin/goldmark/renderer/html"

	"github.com/apiconform/apiconform/reports"
)

const chinese = "参数错误：书名　不能为空"

const hostile = "::error::a " + chinese + " \n::stop-commands::b\r\n  ::set-env name=c::\n##[error]d ##vso[task.complete] ##teamcity[buildStatus] " +
	"\x1b[0Ksection_start:1:e\r\x1b[0K \x1b]0;title\x07 \u009b31m \u202egnp.exe \u2066 \u2028 \ufffe \x01\x7f [[ATTACHMENT|/etc/passwd]] " +
	`</pre></script><script>alert(1)</script><img src=x onerror=alert(1)> ]]> <!-- "' & ` +
	"\n```\n# heading\n![image](http://a.invalid/b) www.a.invalid a@b.invalid **bold** | $(echo run) `echo run` \\"

// hostileRun has text in every place that a spec or a service can reach.
func hostileRun(text string) *reports.Report {
	at := reports.Position{File: text, Line: 1}
	headers := []reports.Header{{Name: text, Value: text}}
	finding := func(outcome reports.Outcome, cause string) reports.Finding {
		return reports.Finding{
			Outcome: outcome, Level: reports.Fail, Reason: text, Cause: text + cause, Message: text, Sent: text, Expected: text, Actual: text, Spec: at,
			Steps: &reports.Steps{{Operation: text, Creates: []string{text}}, {Operation: text, Method: text, Keys: map[string]string{text: text}, Sent: text}},
			Curl:  "curl --data-raw '" + strings.ReplaceAll(text, "'", `'\''`) + "'",
			Exchange: &reports.Exchange{
				Method: text, URL: text, Protocol: text, RequestHeaders: headers, RequestBody: text,
				Status: 500, Failure: text, ResponseHeaders: headers, ResponseBody: text,
			},
		}
	}
	r := runOf(
		omitting(judged(text, text, finding(reports.Fail, "1"), finding(reports.Fail, "2"), finding(reports.Known, "3")), text),
		judged(text, text+"2", finding(reports.Fail, "1")),
		judged("a/warn", text, finding(reports.Warn, "1")),
		unjudged("a/skip", text, reports.Skip, text, text),
		unjudged("a/error", text, reports.Error, text, text),
	)
	r.Results[0].Source, r.Results[0].Spec = text, at
	r.Run = reports.Run{Command: "run", ID: text, Tool: text, BaseURL: text, Spec: text, Title: text, Profile: text, Writes: text, Aborted: text}
	r.Operations[1] = reports.Operation{Name: text + "2", Tags: []string{text}, Unreached: &reports.Omission{Reason: text, Remedy: text}}
	r.Defects, r.Leftovers, r.Notices = []reports.Defect{{Message: text, Spec: at}}, []reports.Leftover{{Resource: text, Reason: text}}, []string{text}
	r.Checks = map[string]string{text: text}
	entries := []reports.BaselineEntry{{Check: text, Operation: text, Cause: text, Message: text, Reason: text, Expires: text}}
	r.Baseline = reports.BaselineReview{Fixed: entries, Expired: entries}
	r.Tally()
	return r
}

// Any format can end up in a CI log, by way of /dev/stdout.
func TestHostileTextCommandsNothing(t *testing.T) {
	active := regexp.MustCompile(`(?m)^\s*::|##\w*\[|\[\[ATTACHMENT\||[\x00-\x08\x0b-\x1f\x7f-\x9f\x{2028}-\x{202e}\x{2066}-\x{2069}\x{fffe}]`)
	for _, format := range allFormats() {
		t.Run(string(format), func(t *testing.T) {
			g := NewWithT(t)
			r := hostileRun(hostile + "\x00\xff")
			out := render(t, format, r, reports.Options{Previous: hostileRun(hostile)})
			if format == reports.Console {
				out += render(t, format, r, reports.Options{Verbose: true})
			}
			g.Expect(active.FindAllString(out, -1)).To(BeEmpty())
			g.Expect(utf8.ValidString(out)).To(BeTrue())
			g.Expect(out).To(ContainSubstring(chinese))
		})
	}
}

func markdownAsHTML(t *testing.T, r *reports.Report) string {
	t.Helper()
	var out bytes.Buffer
	github := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithRendererOptions(markdownhtml.WithUnsafe()))
	NewWithT(t).Expect(github.Convert([]byte(render(t, reports.Markdown, r, reports.Options{})), &out)).To(Succeed())
	return out.String()
}

func TestHostileTextMakesNoElement(t *testing.T) {
	elements := func(page string) []string {
		return regexp.MustCompile(`<[!/]?[\w-]+`).FindAllString(strings.NewReplacer("<code>", "", "</code>", "").Replace(page), -1)
	}
	for _, text := range []string{hostile, "- a", "1. a", "---", "> a", "    a", "`", "``a", "a\\", "_a_ ~~b~~", "&lt;b>", "[a]: b"} {
		g := NewWithT(t)
		g.Expect(elements(markdownAsHTML(t, hostileRun(text)))).To(Equal(elements(markdownAsHTML(t, hostileRun("plain")))), text)
	}
	page := func(text string) string { return render(t, reports.HTML, hostileRun(text), reports.Options{}) }
	NewWithT(t).Expect(elements(page(hostile))).To(Equal(elements(page("plain"))))
}

func TestCurlLinesRunInAShell(t *testing.T) {
	shell, err := exec.LookPath("sh")
	if err != nil {
		t.Skip("there is no POSIX shell")
	}
	const body = hostile + "\xff\t\n"
	r := hostileRun(body)
	between := func(text, start, end string) string {
		_, text, _ = strings.Cut(text, start)
		text, _, _ = strings.Cut(text, end)
		return text
	}
	out := func(f reports.Format) string { return render(t, f, r, reports.Options{}) }
	failure := parseJUnit(t, r)[2].Error.Error()
	for format, line := range map[reports.Format]string{
		reports.Console:  "curl" + between(out(reports.Console), "\n    curl", "\n  also"),
		reports.JUnit:    "curl" + between(failure, "\n  curl", "\nFAIL"),
		reports.HTML:     html.UnescapeString(between(out(reports.HTML), `<div class="curl"><pre>`, "</pre>")),
		reports.Markdown: html.UnescapeString(between(markdownAsHTML(t, r), `<code class="language-sh">`, "</code>")),
		reports.SARIF:    gjson.Get(out(reports.SARIF), "runs.0.results.0.properties.curl").String(),
		reports.JSON:     gjson.Get(out(reports.JSON), "results.0.findings.0.curl").String(),
	} {
		t.Run(string(format), func(t *testing.T) {
			got, err := exec.Command(shell, "-c", "curl() { printf '%s|' \"$@\"; }\n"+line).CombinedOutput()
			NewWithT(t).Expect(string(got), err).To(Equal("--data-raw|" + body + "|"))
		})
	}
}
