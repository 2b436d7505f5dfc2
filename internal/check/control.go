package check

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/reports"
)

// EnoughRows is how many rows a list needs for its paging to be judged.
const EnoughRows = 5

// Control returns the operation's minimal valid request. If that did not
// succeed, no departure from it can prove anything: it notes why, and returns false.
func (c *Case) Control() (*Probe, bool) {
	p := c.ControlProbe()
	if p.Succeeded() && p.Failure == client.Answered {
		return p, true
	}
	why := Unreached(c.Op, p)
	switch {
	case p.Failure == client.Stopped:
		c.Break(stoppedEarly, "")
	case p.Failure == client.TimedOut && !p.isQuietStream(), p.Failure == client.Unreachable, p.Failure == client.Throttled, p.Failure == client.Outage:
		// As a skip, an operation that hangs would let a run with few checks pass.
		c.Break(why.Reason, why.Remedy)
	default:
		c.Omit(why.Reason, why.Remedy)
	}
	return p, false
}

// ControlProbe is Control without the note, for checks that go on even if it failed.
func (c *Case) ControlProbe() *Probe { return c.operation.SendControl(c.ctx) }

// Unreached says why a valid request did not succeed, and what would help.
func Unreached(op *model.Operation, p *Probe) reports.Omission {
	var held *records.Held
	switch {
	case errors.As(p.Err, &held):
		return reports.Omission{Reason: held.Reason, Remedy: held.Remedy}
	case p.Failure == client.Stopped:
		return reports.Omission{Reason: "the run stopped before it"}
	case p.Failure == client.Held:
		return reports.Omission{Reason: "no valid request can be made: " + p.Err.Error(), Remedy: records.Remedy(op, 0)}
	case p.bulky:
		return reports.Omission{
			Reason: "the valid request's answer is too large to be asked for again and again",
			Remedy: "a --max-response-size of over four times its size",
		}
	case p.Failure != client.Answered:
		return reports.Omission{Reason: "the valid request " + p.Describe(), Remedy: failureRemedy(p)}
	case p.redirected:
		return reports.Omission{
			Reason: "the valid request " + p.Describe(),
			Remedy: fmt.Sprintf("`statuses: [%d]` for the operation in apiconform.yaml, to count its documented redirect as a success", p.Status),
		}
	}
	return reports.Omission{Reason: "the valid request " + p.Describe(), Remedy: records.Remedy(op, p.MeantStatus())}
}

func (c *Case) sendControl() *Probe {
	if c.Op.Effect != model.Read {
		return c.writeControl()
	}
	if held := c.Policy.Permits(c.Op); held != nil {
		return c.Unsent(Attempt{Intent: Valid}, held)
	}
	c.uncounted = true
	p := c.findReadable()
	c.uncounted = false
	c.publish(p)
	if p.Succeeded() && p.Whole() && c.service.Client.Bulky(p.Exchange) {
		p.Failure, p.bulky = client.BodyTooLarge, true
	}
	if !p.Whole() {
		p.Body = nil
	}
	return p
}

// writeControl falls back on the canary's create, where that succeeded but made the guard stop all others.
func (c *Case) writeControl() *Probe {
	p := c.sendValid(nil)
	if p.Failure != client.Held || c.Op.Resource == nil || c.Op.Resource.Create != c.Op {
		return p
	}
	var canary *supply.Unclaimed
	if _, err := c.supply().Canary(c.Op.Resource); errors.As(err, &canary) {
		p.Exchange, p.Target = canary.Exchange, canary.Draft.Target
		p.Input, _ = canary.Draft.Minimal() // It was built once before.
		c.publish(p)
	}
	return p
}

// findReadable tries targets until one is found, and for a list one with rows to page through.
func (c *Case) findReadable() *Probe {
	var best *Probe
	for target := range c.supply().Finder().Readable(c.Op, c.Op.Target) {
		p := c.sendValid(&target)
		c.noteShown(p)
		if best == nil || p.Succeeded() && (!best.Succeeded() || c.rows(p) >= c.rows(best) && c.rows(best) < EnoughRows) {
			best = p
		}
		anotherMayDo := records.Missing(p.Exchange) || p.Outcome() == client.Forbidden || p.Outcome() == client.Invalid || p.Is2xx()
		if !anotherMayDo || p.Succeeded() && (c.Op.List == nil || c.rows(p) >= EnoughRows || c.Op.Resource == nil && c.rows(p) > 0) {
			break
		}
	}
	if !best.Succeeded() {
		best = c.readElsewhere(best)
	}
	if records.Missing(best.Exchange) {
		best = c.readAfterWrite(best)
	}
	if !best.Succeeded() || c.Op.List == nil || c.rows(best) >= EnoughRows {
		return best
	}
	return c.readAfterFill(best)
}

// readAfterWrite reads a part that no record has until it is written, such as a photo, from a record of the run's own.
func (c *Case) readAfterWrite(missing *Probe) *Probe {
	route := c.Op.Route
	write := cmp.Or(route.Operation(http.MethodPut), route.Operation(http.MethodPost))
	if write == nil || !write.ChangesTarget() || route.Resource == nil || len(route.Tail) == 0 || missing.Target.Given {
		return missing
	}
	if c.Policy.Permits(write) != nil || c.Policy.Creates(route.Resource) != nil {
		return missing
	}
	own, ok := c.Records().Make(route.Resource)
	if !ok || !c.On(write).Send(Attempt{Target: &own}).Succeeded() {
		return missing
	}
	if p := c.sendValid(&own); !records.Missing(p.Exchange) {
		return p
	}
	return missing
}

// readAfterFill adds records to a short list: under the run's own parent, if it has one.
func (c *Case) readAfterFill(short *Probe) *Probe {
	target, have := short.Target, c.rows(short)
	if r := target.Resource; r != nil && !c.service.Guard.Owns(target.Ref) && !target.Given && c.Policy.Creates(r) == nil {
		own, err := c.supply().Shared(r)
		if err != nil {
			return short
		}
		target, have = own, 0
	}
	want := 1
	if c.Op.List.Paged() {
		want = EnoughRows
	}
	if c.rows(short) >= want || c.supply().Fill(c.Op, target, want-have) == 0 {
		return short
	}
	c.history.clear() // The earlier reads only searched for a list; they are no steps towards this one.
	if p := c.Send(Attempt{Intent: Valid, Target: &target}); p.Succeeded() && c.rows(p) >= c.rows(short) {
		return p
	}
	return short
}

func (c *Case) rows(p *Probe) int {
	if c.Op.List == nil {
		return 0
	}
	rows, _ := c.Op.List.Rows(p.Exchange)
	return len(rows)
}
