package gzip

import (
	"bytes"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/schema"
)

var intact = check.Check{
	ID:       "gzip/intact",
	Source:   "RFC 9110, 8.4",
	Doc:      "What is labelled gzip decodes whole, and once, to the content of the uncompressed answer; and what is compressed is labelled.",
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
	before, _ := plain(c)
	if c.Round > 0 {
		before = ask(c, "identity")
	}
	p, isPacked := compressed(c)
	report := func(cause, message, actual string) {
		c.Report(check.Finding{Cause: cause, Message: message, Actual: actual, Probe: p})
	}
	stillPacked := p.OK() && isGzip(p.Body) && !isGzip(before.Body)
	switch {
	case !isPacked && stillPacked:
		report("unlabelled", "sent gzip without Content-Encoding: gzip", "")
	case !isPacked:
	case p.Failure != client.Answered:
		c.Readable(p)
	case p.CodingErr != nil:
		report("undecodable", "labelled a body as gzip that does not decode", p.CodingErr.Error())
	case stillPacked:
		report("twice", "compressed the body twice", "")
	case !before.OK() || !before.Whole() || same(before, p):
		c.Pass()
	default:
		// An answer that changes by itself can be compared only in its outline.
		if after := ask(c, "identity"); !same(before, after) && outlinesAgree(before, p) {
			c.Pass()
			return
		}
		report("other content", "sent other content with gzip than without", p.Excerpt())
	}
}

func same(a, b *check.Probe) bool {
	if bytes.Equal(a.Body, b.Body) {
		return true
	}
	first, errA := a.JSON()
	second, errB := b.JSON()
	return errA == nil && errB == nil && schema.Equal(first, second)
}

func outlinesAgree(plain, packed *check.Probe) bool {
	want, err := plain.JSON()
	if err != nil {
		return true
	}
	got, err := packed.JSON()
	return err == nil && schema.TypeOf(got) == schema.TypeOf(want)
}
