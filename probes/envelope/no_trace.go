package envelope

import (
	"fmt"
	"regexp"
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/provoke"
	"github.com/apiconform/apiconform/reports"
)

var noTrace = check.Check{
	ID:          "envelope/no-trace",
	Impact:      reports.OpenDoor,
	Source:      "RFC 9457, 5",
	Doc:         "No error's body holds a stack trace or a database's error message. Successful answers are left out, since they may hold either as data.",
	Scope:       check.Everywhere,
	Writes:      true,
	Requires:    provoke.Needs,
	Run:         provoke.Answers,
	Observe:     observeNoTrace,
	SeesCrashes: true,
	Unseen:      "no error came with a body",
}

// leak is something internal that can show in a body. One of its hints must occur before its pattern is tried.
type leak struct {
	name    string
	hints   *hints
	pattern func() *regexp.Regexp
}

// hints are texts by their first byte, so that one pass over a body finds any of them.
type hints [256][]string

func newLeak(name string, texts []string, pattern string) leak {
	l := leak{name, new(hints), sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
	for _, text := range texts {
		l.hints[text[0]] = append(l.hints[text[0]], text)
	}
	return l
}

func (h *hints) occurIn(body []byte) bool {
	for i, first := range body {
		for _, text := range h[first] {
			if end := i + len(text); end <= len(body) && body[end-1] == text[len(text)-1] && string(body[i:end]) == text {
				return true
			}
		}
	}
	return false
}

var leaks = []leak{
	newLeak("a stack trace", []string{"Traceback", ".py", ".go:", "goroutine", ".java:", ".kt:", ".scala:", "js:", ".ts:", ".cs:", ".php", ".rb:", ".rs:", ".ex:", "at System.", "at Microsoft."},
		`Traceback \(most recent call last\)|File \\?"[^"]+\.py\\?", line \d+|goroutine \d+ \[[a-z ]+\]|/[\w./@-]+\.go:\d+|`+
			`[\w$.]+\.[\w$<>]+\([\w$]+\.(java|kt|scala):\d+\)|at [^\n]{1,200}?\.[cm]?[jt]s:\d+:\d+|\.cs:line \d+|at (System|Microsoft)\.[\w.]+\(|`+
			`\.php\(\d+\)|\.php on line \d+|\.php",\s*"line":\s*\d+|\.ex:\d+: |\.rb:\d+:in |panicked at [^\n]{0,200}\.rs:\d+`),
	newLeak("a database error", []string{
		"SQL", "sql", "Sql", "ORA-", "pq:", "PG::", "psycopg", "violates ", "constraint failed", "syntax error at", "input syntax for", "E11000",
		"no such table", "no such column", `" does not exist`, "Duplicate entry", "Unknown column", "long for column", "prisma.", "ObjectId",
	},
		`SQLSTATE|error in your SQL syntax|ORA-\d{5}|\bpq: |PG::\w+|psycopg2?\.\w+|sqlite3\.\w+Error|SQLITE_[A-Z]+|\w*SQL\w*Exception|SqlException|`+
			`violates [a-z -]+ constraint|(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed|syntax error at or near|E11000 duplicate key|`+
			`no such (table|column): |(relation|column) \\?"[\w.]+\\?" does not exist|sql: no rows in result set|`+
			`Duplicate entry '[^']*' for key|Unknown column '[^']+' in '|Data too long for column|invalid input syntax for (type )?\w+|sqlalchemy\.exc\.\w+|`+
			`prisma\.\w+\.\w+\(\). invocation|Cast to ObjectId failed`),
}

// searched is how much of a body is searched.
const searched = 64 << 10

func observeNoTrace(c *check.Case, p *check.Probe) {
	if p.Succeeded() || len(p.Body) == 0 {
		return
	}
	c.Pass()
	body := p.Body[:min(len(p.Body), searched)]
	for _, l := range leaks {
		if !l.hints.occurIn(body) {
			continue
		}
		if found := l.pattern().Find(body); found != nil {
			c.Report(check.Finding{Cause: l.name, Message: fmt.Sprintf("answered %s with %s in the body", p.Answer(), l.name), Actual: string(found), Probe: p})
		}
	}
}
