package header

import (
	"cmp"
	"fmt"
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var requestID = check.Check{
	ID: "header/request-id",
	Doc: `Every response has a request id that no other response has.

An id that the request brought along, or that comes from a cache, may repeat.`,
	Params: []profile.Param{
		{Name: "name", Kind: profile.Text, Doc: "The header; X-Request-Id unless set."},
		{Name: "uuid", Kind: profile.Bool, Doc: "Whether the id is a UUID."},
	},
	Scope:    check.Everywhere,
	Requires: check.Needs{absence.Path, provoke.Needs, seenIDs},
	Run:      provokeRequestID,
	Observe:  observeRequestID,
}

// provokeRequestID also looks at the unknown path, so that an operation with a single answer has a second id to compare.
func provokeRequestID(c *check.Case) {
	if provoke.Answers(c); c.Op == nil {
		return
	}
	if other := absence.Path.Result(c); other != nil && c.ControlProbe().Status != 0 {
		if id, own := issued(c, other); own && repeats(c, id) {
			reportRepeat(c, c.ControlProbe(), id)
		}
	}
}

func headerName(c *check.Case) string { return cmp.Or(c.Setting.Text("name"), "X-Request-Id") }

// issued returns an answer's id, and whether the service made it for this answer.
func issued(c *check.Case, p *check.Probe) (id string, own bool) {
	id = p.Header.Get(headerName(c))
	return id, id != "" && id != p.SentHeader.Get(headerName(c)) && p.Header.Get("Age") == ""
}

// seenIDs holds the request ids of the operation's answers.
var seenIDs = &check.Shared[*sync.Map]{
	Name: "request ids",
	Run:  func(*check.Case) *sync.Map { return &sync.Map{} },
}

func repeats(c *check.Case, id string) bool {
	seen := seenIDs.Result(c)
	_, repeated := seen.LoadOrStore(id, true)
	return repeated
}

func reportRepeat(c *check.Case, p *check.Probe, id string) {
	c.Report(check.Finding{Cause: "repeated", Message: "sent the same " + headerName(c) + " twice", Expected: "a fresh id in every response", Actual: id, Probe: p})
}

func observeRequestID(c *check.Case, p *check.Probe) {
	c.Pass()
	switch id, own := issued(c, p); {
	case id == "":
		c.Report(check.Finding{Cause: fmt.Sprintf("missing from %dxx", p.Status/100), Message: fmt.Sprintf("answered %d without %s", p.Status, headerName(c)), Probe: p})
	case !own:
	case c.Setting.Bool("uuid") && !answer.IsUUID(id):
		c.Report(check.Finding{Cause: "no UUID", Message: "sent an id in " + headerName(c) + " that is no UUID", Actual: id, Probe: p})
	case repeats(c, id):
		reportRepeat(c, p, id)
	}
}
