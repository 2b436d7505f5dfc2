package cache

import (
	"net/http"
	"strings"
	"unicode"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

var precondition = check.Check{
	ID:     "cache/precondition",
	Impact: reports.WrongData,
	Source: "RFC 9110, 13.1.1",
	Doc: `Where the spec documents If-Match or 412, a write with a stale tag gets 412 and changes nothing.

A 412 can have other reasons, so an operation that documents it without If-Match is judged only if its record has an ETag.`,
	Params: check.Refusal,
	Applies: func(c *check.Case) bool {
		changes := c.Op.Effect == model.Update || c.Op.Effect == model.Delete
		return changes && c.Op.OnRecord() && (takesIfMatch(c) || c.Op.Documents("412"))
	},
	Compares: true,
	Unseen:   "the record has no ETag, and the spec no If-Match",
	Run:      checkPrecondition,
}

const (
	ifMatch  = "If-Match"
	staleTag = "If-Match with a stale tag"
)

func takesIfMatch(c *check.Case) bool { return c.Op.Parameter(ifMatch) != nil }

func checkPrecondition(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	target, ok := c.Records().Fresh()
	if !ok {
		return
	}
	var before *check.Probe
	tag := ""
	if target.Resource.Read != nil {
		before = read(c, target, check.Attempt{})
		tag = tagOf(before)
	}
	if tag == "" && !takesIfMatch(c) {
		return
	}
	a := conditional(ifMatch, otherTag(tag), staleTag)
	a.Target = &target
	p := c.Send(a)
	switch {
	case p.MeantStatus()/100 == 4 && before != nil && before.Succeeded() && carriedOut(c, target, p, before):
		c.Report(check.Finding{Cause: "carried out: " + staleTag, Message: p.Describe() + ", but carried the request out", Expected: "the record as it was", Probe: p})
	case tag == "" && (p.MeantStatus() == http.StatusBadRequest || p.MeantStatus() == http.StatusUnprocessableEntity):
		c.Omit("a made-up tag was refused as malformed", "an ETag on the record's GET")
	default:
		c.Refused(p, check.Expectation{Cause: staleTag, Conclusive: []int{http.StatusConflict, http.StatusPreconditionFailed}})
	}
}

func carriedOut(c *check.Case, target records.Target, write, before *check.Probe) bool {
	after := read(c, target, check.Attempt{})
	if c.Op.Removes() {
		return records.Missing(after.Exchange) || model.MarkedDeleted(after.Payload()) && !model.MarkedDeleted(before.Payload())
	}
	return tookEffect(c, write, before, after)
}

// otherTag keeps the form of the current tag, which a service may parse as a number, as hex or as base64.
func otherTag(current string) string {
	tag := []byte(current)
	start := len(current) - len(strings.TrimPrefix(current, "W/"))
	if i := strings.IndexAny(current, "0123456789"); i >= 0 {
		tag[i] = '0' + (tag[i]-'0'+5)%10
		return string(tag)
	}
	if i := strings.IndexFunc(current[start:], func(r rune) bool { return r < unicode.MaxASCII && unicode.IsLetter(r) }); i >= 0 {
		tag[start+i] = '0'
		return string(tag)
	}
	return `"987654321"`
}
