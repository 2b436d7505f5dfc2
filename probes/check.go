// Package probes is the catalogue of checks, and the way to add one in Go.
// Each family of built-in checks is a package below it.
package probes

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

// Check is a rule of a team's own. It runs once for every operation whose valid request succeeds.
type Check struct {
	// ID reads "family/name". Profiles, --checks and baselines can name it.
	ID string
	// Doc says what must hold, and Source where that is written down.
	Doc, Source string
	// Warn makes its findings warnings, unless a profile says otherwise.
	Warn bool
	// Run judges one operation, which passes unless Run calls Failf or Skip. It is
	// called from several goroutines at once, none of them a test's.
	Run func(*Case)
}

// Case is one check on one operation.
type Case struct {
	// Method, Path and Tags are the operation's. Path is its template: "/books/{bookId}".
	Method, Path string
	Tags         []string
	// Control is the answer to the operation's minimal valid request.
	Control *Exchange

	inner   *check.Case
	skipped bool
}

// Exchange is a request and its answer.
type Exchange struct {
	Status int
	Header http.Header
	// Body has its content coding removed.
	Body []byte

	probe *check.Probe
}

// Send makes the valid request again, with these headers set and with fresh
// values. Like every request, it passes the write guard. It returns false where
// the request was held back, got no answer or got a 5xx, which is a finding; the
// case's result says which.
func (c *Case) Send(header http.Header) (*Exchange, bool) {
	p := c.inner.Send(check.Attempt{Intent: check.Negotiated, Request: func(r *client.Request) {
		for name, values := range header {
			r.Header[http.CanonicalHeaderKey(name)] = values
		}
		r.ExpectRefusal = true
	}})
	answered := c.inner.Answered(p, "the check's request")
	c.skipped = c.skipped || !answered
	return exchangeOf(p), answered
}

// Failf reports a finding, with an exchange as its evidence; nil means Control.
// The message reads on from the request: "answered without a trace id". A
// baseline recognises the finding by its format, so ids belong among the values.
func (c *Case) Failf(x *Exchange, format string, values ...any) {
	c.inner.Report(check.Finding{Cause: format, Message: fmt.Sprintf(format, values...), Probe: cmp.Or(x, c.Control).probe})
}

// Skip says why the operation was not judged, and what would change that.
func (c *Case) Skip(reason, remedy string) {
	c.skipped = true
	c.inner.Omit(reason, remedy)
}

// exchangeOf makes a copy, since other checks read the control at the same time.
func exchangeOf(p *check.Probe) *Exchange {
	return &Exchange{Status: p.Status, Header: p.Header.Clone(), Body: bytes.Clone(p.Body), probe: p}
}

func (c Check) adapt() *check.Check {
	level := profile.Fail
	if c.Warn {
		level = profile.Warn
	}
	return &check.Check{ID: c.ID, Doc: c.Doc, Source: cmp.Or(c.Source, "the team's own check"), Level: level, Run: c.judge}
}

func (c Check) judge(inner *check.Case) {
	control, ok := inner.Control()
	if !ok {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			inner.Break(fmt.Sprintf("the check's Run function panicked: %v", cause), "a fix to "+c.ID)
		}
	}()
	op := inner.Op
	outer := &Case{Method: op.Method, Path: op.Path, Tags: slices.Clone(op.Tags), Control: exchangeOf(control), inner: inner}
	if c.Run(outer); !outer.skipped {
		inner.Pass()
	}
}
