package cache

import (
	"net/http"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/records"
)

var notModified = check.Check{
	ID:     "cache/not-modified",
	Source: "RFC 9110, 13.1.2",
	Doc: `A GET with the ETag that was served, in If-None-Match, gets 304; once the record has changed, it does not.

The 304 repeats the ETag, Cache-Control, Expires, Content-Location and Vary of the 200. The second half is judged, and reported, on the PUT or PATCH that changes a record of the run's own; without an ETag, it goes by Last-Modified.`,
	Applies: func(c *check.Case) bool { return isGet(c) || changesReadable(c) },
	Unseen:  "the answer has no ETag",
	Run: func(c *check.Case) {
		if isGet(c) {
			checkUnchanged(c)
		} else {
			checkChanged(c)
		}
	},
}

const (
	ifNoneMatch = "If-None-Match"
	servedTag   = "If-None-Match with the ETag that was served"
	formerTag   = "If-None-Match with the ETag from before a change"
	formerDate  = "If-Modified-Since with the Last-Modified from before a change"
)

// validator is a header that tells the states of a record apart, with the condition that asks about it.
type validator struct{ header, condition, sent string }

func changesReadable(c *check.Case) bool {
	r := c.Op.Target
	return r != nil && r.Read != nil && c.Op.Body != nil && (c.Op == r.Replace || c.Op == r.Patch)
}

// checkUnchanged accuses only an answer that itself carries the tag that was asked about.
func checkUnchanged(c *check.Case) {
	control, ok := c.Control()
	tag := tagOf(control)
	if !ok || tag == "" || control.Status != http.StatusOK {
		return
	}
	for range 2 {
		p := c.Send(conditional(ifNoneMatch, tag, servedTag))
		switch {
		case !c.Answered(p, servedTag):
			return
		case p.Status == http.StatusNotModified:
			c.Pass()
			judgeRepeated(c, control, p)
			return
		case !p.OK():
			c.Inconclusive(p)
			return
		case strings.TrimPrefix(tagOf(p), "W/") == strings.TrimPrefix(tag, "W/"):
			c.Report(check.Finding{Cause: "ignored: " + servedTag, Message: p.Describe() + " though its ETag is the one in If-None-Match", Expected: "304", Probe: p})
			return
		case tagOf(p) != "":
			tag = tagOf(p)
		}
	}
	c.Omit("the ETag changes from one request to the next", "an ETag that stays while the content does, and "+check.UnsteadyRemedy)
}

// weakResolution is how long a weak tag may take to notice a change: it can be a time in seconds (RFC 9110, 8.8.1).
const weakResolution = 1100 * time.Millisecond

func checkChanged(c *check.Case) {
	v, served := validator{"ETag", ifNoneMatch, formerTag}, c.On(c.Op.Target.Read).ControlProbe().Header
	if served.Get(v.header) == "" {
		v = validator{lastModified, ifModifiedSince, formerDate}
	}
	if served.Get(v.header) == "" {
		return
	}
	if _, ok := c.Control(); !ok {
		return
	}
	target, ok := c.Records().Fresh()
	if !ok {
		return
	}
	p := staleAnswer(c, target, v)
	if p != nil && (v.header == lastModified || isWeak(p.SentHeader.Get(ifNoneMatch))) {
		time.Sleep(weakResolution)
		p = staleAnswer(c, target, v)
	}
	if p != nil {
		c.Report(check.Finding{
			Cause: "not modified: " + v.sent, Message: "answered 304 though " + c.Op.Method + " had changed the record",
			Expected: "200, with another " + v.header, Probe: p,
		})
	}
}

// staleAnswer changes a record, and returns the 304 that its former tag still gets. Any other outcome it notes.
func staleAnswer(c *check.Case, target records.Target, v validator) *check.Probe {
	before := read(c, target, check.Attempt{})
	if !c.Delivered(before) || !before.Succeeded() || before.Header.Get(v.header) == "" {
		return nil
	}
	write := c.Send(check.Attempt{Target: &target})
	if !c.Delivered(write) {
		return nil
	}
	ask := conditional(v.condition, before.Header.Get(v.header), v.sent)
	p := read(c, target, ask)
	if write.Succeeded() && p.Status == http.StatusNotModified {
		if !tookEffect(c, write, before, read(c, target, check.Attempt{})) {
			c.Omit("the write changed nothing that a GET shows", "a `body` for the operation in apiconform.yaml, with {unique} in a text")
			return nil
		}
		// The change may have landed only after the first question.
		p = read(c, target, ask)
	}
	switch {
	case !write.Succeeded():
		c.Inconclusive(write)
	case !c.Delivered(p):
	case p.Status == http.StatusNotModified:
		return p
	case p.OK():
		c.Pass()
	default:
		c.Inconclusive(p)
	}
	return nil
}
