package gzip

import (
	"bytes"
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
	"github.com/apiconform/apiconform/reports"
)

var intact = check.Check{
	ID:     "gzip/intact",
	Impact: reports.WrongData,
	Source: "RFC 9110, 8.4",
	Doc: `What is labelled gzip decodes whole, and once, to the content of the uncompressed answer; and what is compressed is labelled.

Asking for gzip must not make a request fail. An operation that compresses is also asked for an error with gzip.`,
	Requires: check.Needs{answerTo, provoke.Needs},
	Applies:  isRead,
	Compares: true,
	Unseen:   notCompressed,
	Run:      checkIntact,
}

func isGzip(body []byte) bool { return bytes.HasPrefix(body, []byte{0x1f, 0x8b}) }

func checkIntact(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	switch p := gzipped(c); {
	case !c.Delivered(p):
	case !served(p):
		judgeFailure(c, p)
	case decodes(c, p, "", isGzip(p.Body) && !isGzip(plain(c).Body)):
		judgeContent(c, p)
		judgeError(c)
	}
}

// judgeFailure blames the coding only where the same request works without it.
func judgeFailure(c *check.Case, p *check.Probe) {
	refusal := p.MeantStatus() == http.StatusBadRequest || p.MeantStatus() == http.StatusNotAcceptable || p.MeantStatus() == http.StatusUnsupportedMediaType
	switch {
	case !served(plain(c)), !refusal && !p.Crashed():
		c.Inconclusive(p)
	case c.Answered(p, "a request for gzip"):
		c.Report(check.Finding{
			Cause: "refused", Message: fmt.Sprintf("refused a request for gzip with %s", p.Answer()),
			Expected: "the content, compressed or not", Actual: p.Excerpt(), Probe: p,
		})
	}
}

// decodes reports an answer that is labelled gzip, and is. stillPacked says that gzip is left once the labelled codings are off.
func decodes(c *check.Case, p *check.Probe, causePrefix string, stillGzip bool) bool {
	report := func(cause, message, actual string) {
		c.Report(check.Finding{Cause: causePrefix + cause, Message: message, Actual: actual, Probe: p})
	}
	switch {
	case !labelled(p) && stillGzip:
		report("unlabelled", "sent gzip without Content-Encoding: gzip", "")
	case !labelled(p):
	case p.Failure != client.Answered:
		c.Readable(p)
	case p.CodingErr != nil:
		report("undecodable", "labelled a body as gzip that does not decode", p.CodingErr.Error())
	case stillGzip:
		report("twice", "compressed the body twice", "")
	default:
		return true
	}
	return false
}

// judgeError looks for an error handler that writes past the compressor, under a header that is already set.
func judgeError(c *check.Case) {
	if a, ok := provoke.Refusable(c); ok {
		if p := c.Send(offering("gzip", a)); p.MeantStatus()/100 == 4 && p.WireSize > 0 {
			decodes(c, p, "an error: ", isGzip(p.Body))
		}
	}
}

func judgeContent(c *check.Case, p *check.Probe) {
	c.Pass()
	before := plain(c)
	if !before.OK() || !before.Whole() || schema.Equal(content(before), content(p)) {
		return
	}
	// Two plain answers in a row show up replicas that take turns.
	p = ask(c, "gzip")
	after, last := ask(c, "identity"), ask(c, "identity")
	if !p.OK() || !p.Whole() {
		return
	}
	want, got := content(before), content(p)
	steady := schema.Equal(want, content(after)) && schema.Equal(want, content(last))
	if steady && !schema.Equal(want, got) || !steady && departs(got, want, content(after), content(last)) {
		c.Report(check.Finding{Cause: "other content", Message: "sent other content with gzip than without", Actual: p.Excerpt(), Probe: p})
	}
}

// content is a body's JSON, or else its text. An answer may repeat the request's headers, so the two codings read alike.
func content(p *check.Probe) any {
	body := bytes.ReplaceAll(p.Body, []byte("identity"), []byte("gzip"))
	if value, err := schema.Decode(body); err == nil {
		return value
	}
	return string(body)
}

// departs compares an answer that changes by itself in what does not: its outline, and the arrays that three plain answers agree on.
func departs(got, a, b, c any) bool {
	switch want := a.(type) {
	case []any:
		return schema.Equal(a, b) && schema.Equal(a, c) && !schema.Equal(a, got)
	case map[string]any:
		second, _ := b.(map[string]any)
		third, _ := c.(map[string]any)
		object, isObject := got.(map[string]any)
		if !isObject {
			return second != nil && third != nil
		}
		for name, value := range want {
			if departs(object[name], value, second[name], third[name]) {
				return true
			}
		}
	}
	return false
}
