// Package lifecycle follows records of the run's own from their creation to their end.
package lifecycle

import (
	"fmt"
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// Checks are the family's checks.
var Checks = []*check.Check{
	&create, &replace, &patch, &safeRead, &deleted, &deleteAgain, &cascade, &async, &idempotency,
	&duplicate, &deleteReferred, &clearing, &readOnly, &refusedWrite, &listed,
	&returns, &batch, &bulkCount, &alias, &fields, &callback,
}

const nameTheID = "a gjson path as `id` for the operation in apiconform.yaml"

// readable returns the resource that the operation's path names, if a GET reads it.
func readable(c *check.Case) *model.Resource {
	if r := c.Op.Target; r != nil && r.Read != nil {
		return r
	}
	return nil
}

// fresh returns a record for this case alone, for an operation whose control succeeded.
func fresh(c *check.Case) (records.Target, bool) {
	if _, ok := c.Control(); !ok {
		return records.Target{}, false
	}
	target, ok := c.Records().Make(c.Op.Target)
	if ok && c.Records().IsSurvivor(target) {
		omitSurvivor(c)
		return target, false
	}
	return target, ok
}

func fetch(c *check.Case, target records.Target) *check.Probe {
	return c.On(target.Resource.Read).Send(check.Attempt{Target: &target})
}

// shown reports whether a read gave the record. A GET that is broken is for its own checks to report.
func shown(c *check.Case, read *check.Probe) bool {
	switch {
	case !c.Delivered(read):
		return false
	case !read.Succeeded():
		c.Omit("the GET of the run's record "+read.Describe(), "a GET that finds what the run created")
		return false
	}
	return c.Readable(read)
}

// look reads a record that was just made, which may take a moment to appear.
func look(c *check.Case, target records.Target) (*check.Probe, bool) {
	read := await(c, target, nil, func(read *check.Probe) bool { return read.MeantStatus() != http.StatusNotFound })
	return read, shown(c, read)
}

// await reads a record until it is as wanted, for about a second, since a service may be
// eventually consistent. It waits longer if the write got 202. The write may be nil.
func await(c *check.Case, target records.Target, write *check.Probe, wanted func(*check.Probe) bool) *check.Probe {
	pauses := []time.Duration{100 * time.Millisecond, 900 * time.Millisecond}
	if deferred(write) {
		pauses = append(pauses, 2*time.Second)
	}
	read := fetch(c, target)
	for _, pause := range pauses {
		if read.Status == 0 || wanted(read) || c.Wait(pause, nil) != nil {
			break
		}
		read = fetch(c, target)
	}
	return read
}

func deferred(write *check.Probe) bool { return write != nil && write.Status == http.StatusAccepted }

func omitDeferred(c *check.Case) {
	c.Omit("the write got 202, and had not taken effect a few seconds later", "a service that carries it out sooner")
}

// worked reports whether a valid request succeeded. Its refusal or crash is for the contract family to report.
func worked(c *check.Case, p *check.Probe) bool {
	if !c.Delivered(p) {
		return false
	}
	if !p.Succeeded() {
		c.Omit(fmt.Sprintf("a valid %s %s", p.Request.Method, p.Describe()), records.Remedy(c.Op, p.MeantStatus()))
	}
	return p.Succeeded()
}

// writeAll sends every member that the operation is known to take.
func writeAll(c *check.Case, target *records.Target) *check.Probe {
	if variation.Full.Result(c).Succeeded() {
		return c.Send(check.Attempt{Target: target, Full: true, Sent: "every optional input"})
	}
	return c.Send(check.Attempt{Target: target})
}

// repeat sends a request once more. A required If-Match keeps the current tag.
func repeat(c *check.Case, first *check.Probe, sent string, params map[*spec.Parameter]any) *check.Probe {
	return c.Send(check.Attempt{Target: &first.Target, Sent: sent, Input: func(in *wire.Input) {
		current := in.Params
		*in = first.Input.Clone()
		for p := range in.Params {
			if words.Fold(p.Name) == "ifmatch" {
				in.Params[p] = current[p]
			}
		}
		for p, value := range params {
			in.Params[p] = value
		}
	}})
}
