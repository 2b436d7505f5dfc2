package cache

import (
	"net/http"
	"strings"
	"unicode"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
	"github.com/apiconform/apiconform/reports"
)

var precondition = check.Check{
	ID:     "cache/precondition",
	Impact: reports.WrongData,
	Source: "RFC 9110, 13.1.1",
	Doc: `Where the spec documents If-Match or 412, a write with a stale tag gets 412 and changes nothing.

A 412 can have other reasons, so an operation that documents it without If-Match is judged only if its record has an ETag. A write that asks for what is stored already may succeed, so the check looks for one that changes something.`,
	Params:   check.Refusal,
	Requires: check.Needs{variation.Changes},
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
	p, ok := sendChange(c, a, before)
	switch {
	case !ok:
		c.Omit("no write was found that changes the record", "a `body` for the operation that differs from the create's")
	case p.MeantStatus()/100 == 4 && before != nil && before.Succeeded() && carriedOut(c, target, p, before):
		c.Report(check.Finding{Cause: "carried out: " + staleTag, Message: p.Describe() + ", but carried the request out", Expected: "the record as it was", Probe: p})
	case tag == "" && (p.MeantStatus() == http.StatusBadRequest || p.MeantStatus() == http.StatusUnprocessableEntity):
		c.Omit("a made-up tag was refused as malformed", "an ETag on the record's GET")
	default:
		c.Refused(p, check.Expectation{Cause: staleTag, Conclusive: []int{http.StatusConflict, http.StatusPreconditionFailed}})
	}
}

// mostVariations bounds the search for a write that changes something.
const mostVariations = 4

// sendChange sends a conditional write. Where that succeeds and asks for what is stored already, it varies the body.
func sendChange(c *check.Case, a check.Attempt, before *check.Probe) (*check.Probe, bool) {
	stored := a.Target.Sent
	if before != nil && before.Succeeded() {
		stored = before.Payload()
	}
	idle := func(p *check.Probe) bool { return p.Succeeded() && !c.Op.Removes() && asksForStored(c, p, stored) }
	if p := c.Send(a); !idle(p) {
		return p, true
	}
	variations := []check.Attempt{a}
	variations[0].Full = true
	for _, change := range variation.Changes.Result(c, nil) {
		if a.Changes = []generate.Change{change}; change.Kind.Valid() && change.Slot.Param == nil && len(variations) < mostVariations {
			variations = append(variations, a)
		}
	}
	for _, varied := range variations {
		// Any other refusal may be about the varied value.
		if p := c.Send(varied); p.Succeeded() && !idle(p) || p.MeantStatus() == http.StatusPreconditionFailed {
			return p, true
		}
	}
	return nil, false
}

// asksForStored reports a write whose members all have the values that the record holds.
func asksForStored(c *check.Case, write *check.Probe, record any) bool {
	return holdsAll(record, write.Input.Body) || holdsAll(record, c.Graph.Envelope.Unwrap(write.Input.Body))
}

func holdsAll(record, sent any) bool {
	members, isObject := sent.(map[string]any)
	if !isObject {
		return schema.Equal(record, sent)
	}
	for name, value := range members {
		if stored, _ := envelope.Field(record, name); !holdsAll(stored, value) {
			return false
		}
	}
	return true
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
