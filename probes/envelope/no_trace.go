package envelope

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
)

var noTrace = check.Check{
	ID:          "envelope/no-trace",
	Source:      "RFC 9457, 5",
	Doc:         "No error's body holds a stack trace or a database's error message. Successful answers are left out, since they may hold either as data.",
	Scope:       check.Everywhere,
	Writes:      true,
	Run:         check.Provoke,
	Observe:     observeNoTrace,
	SeesCrashes: true,
	Unseen:      "no error came with a body",
}

// leak is something internal that can show in a body. One of its hints must occur before its pattern is tried.
type leak struct {
	name    string
	hints   []string
	pattern *regexp.Regexp
}

var leaks = []leak{
	{"a stack trace", []string{"Traceback", ".py", ".go:", "goroutine", ".java:", ".kt:", ".scala:", "js:", ".ts:", ".cs:", ".php", ".rb:", ".rs:", ".ex:", "at System.", "at Microsoft."}, regexp.MustCompile(
		`Traceback \(most recent call last\)|File \\?"[^"]+\.py\\?", line \d+|goroutine \d+ \[[a-z ]+\]|/[\w./@-]+\.go:\d+|` +
			`[\w$.]+\.[\w$<>]+\([\w$]+\.(java|kt|scala):\d+\)|at [^\n]{1,200}?\.[cm]?[jt]s:\d+:\d+|\.cs:line \d+|at (System|Microsoft)\.[\w.]+\(|` +
			`\.php\(\d+\)|\.php on line \d+|\.php",\s*"line":\s*\d+|\.ex:\d+: |\.rb:\d+:in |panicked at [^\n]{0,200}\.rs:\d+`)},
	{"a database error", []string{
		"SQL", "sql", "Sql", "ORA-", "pq:", "PG::", "psycopg", "violates ", "constraint failed", "syntax error at", "input syntax for", "E11000",
		"no such table", "no such column", `" does not exist`, "Duplicate entry", "Unknown column", "long for column", "prisma.", "ObjectId",
	}, regexp.MustCompile(
		`SQLSTATE|error in your SQL syntax|ORA-\d{5}|\bpq: |PG::\w+|psycopg2?\.\w+|sqlite3\.\w+Error|SQLITE_[A-Z]+|\w*SQL\w*Exception|SqlException|` +
			`violates [a-z -]+ constraint|(UNIQUE|NOT NULL|FOREIGN KEY|CHECK) constraint failed|syntax error at or near|E11000 duplicate key|` +
			`no such (table|column): |(relation|column) \\?"[\w.]+\\?" does not exist|sql: no rows in result set|` +
			`Duplicate entry '[^']*' for key|Unknown column '[^']+' in '|Data too long for column|invalid input syntax for (type )?\w+|sqlalchemy\.exc\.\w+|` +
			`prisma\.\w+\.\w+\(\). invocation|Cast to ObjectId failed`)},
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
		if !slices.ContainsFunc(l.hints, func(hint string) bool { return bytes.Contains(body, []byte(hint)) }) {
			continue
		}
		if found := l.pattern.Find(body); found != nil {
			c.Report(check.Finding{Cause: l.name, Message: fmt.Sprintf("answered %d with %s in the body", p.Status, l.name), Actual: string(found), Probe: p})
		}
	}
}
