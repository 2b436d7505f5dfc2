package check

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

// This file has the probes for checks that need some error to look at, whichever it is.

// Flaw returns a change that should be refused, for checks that need any error at all.
func (c *Case) Flaw() (generate.Change, bool) {
	for _, change := range c.Changes(nil) {
		inPath := change.Slot.Param != nil && change.Slot.Param.In == spec.InPath
		if (change.Kind == generate.WrongType || change.Kind == generate.Constraint) && !change.Coercible && !change.Pinned && !inPath {
			return change, true
		}
	}
	return generate.Change{}, false
}

// Refusable returns a request that the operation is known to answer with a 4xx, for a check to send again in its own way.
func (c *Case) Refusable() (Attempt, bool) {
	if c.Op.Effect == model.Read && NamesRecord(c.Op, c.Op.Target) {
		if absent := c.Absent(); absent.Status/100 == 4 {
			return Attempt{Intent: Negotiated, Sent: absent.Sent, Target: &absent.Target}, true
		}
	}
	flaw, ok := c.Flaw()
	if !ok || c.Changed(nil, flaw).Status/100 != 4 {
		return Attempt{}, false
	}
	return Attempt{Intent: Invalid, Sent: "an invalid value", Changes: []generate.Change{flaw}}, true
}

// UnknownPath asks for a path that matches no template. It returns nil where every path matches one.
func (c *Case) UnknownPath() *Probe {
	return Global(c, "unknown path", func(c *Case) *Probe {
		path := c.Graph.Prefix
		for range 8 {
			if path += "/apiconform-no-such-path"; len(c.Graph.Match(path)) == 0 {
				return c.SendRaw(&client.Request{Method: http.MethodGet, Path: path, ExpectRefusal: true}, Stray, "a path that the spec does not have")
			}
		}
		return nil
	})
}

const provokedKey = "provoked"

// Provoke is the Run of a check that observes: it sees to it that there is a
// success and an error to look at. In a full run, other checks send the same requests anyway.
func Provoke(c *Case) {
	if c.Op == nil {
		c.UnknownPath()
		return
	}
	control := c.control()
	if !control.Succeeded() || control.Failure != client.Answered {
		if control.Status == 0 || control.Crashed() || !c.hasPassed() {
			c.Control()
		}
		return
	}
	Shared(c, provokedKey, func(c *Case) struct{} {
		if NamesRecord(c.Op, c.Op.Target) {
			c.Absent()
		}
		if flaw, ok := c.Flaw(); ok {
			c.Changed(nil, flaw)
		}
		return struct{}{}
	})
	for _, other := range c.Unselected {
		if slices.Contains(lenders, other.ID) {
			c.borrow(other)
		}
	}
}

// lenders are the checks whose answers come from other parts of a service than a
// handler's first page: its parser, its router, its login check and its further rows.
var lenders = []string{
	"contract/no-server-error", "request/malformed-body", "media/unsupported", "method/not-allowed", "auth/missing", "pagination/walk",
}

// borrow sends the probes of a check that is not in the run, where that can be done in this case's phase.
func (c *Case) borrow(other *Check) {
	if other.Writes && !c.Check.Writes || other.Sweeps && c.Policy.Mode == records.All {
		return
	}
	if route := c.Op.Route; other.Scope == PerPath && c.Op != cmp.Or(route.Operation(http.MethodGet), route.Operations[0]) {
		return
	}
	Shared(c, other.ID, func(c *Case) struct{} {
		if c.Check, c.Setting = other, c.Profile.Setting(other.ID); c.Applies(other, c.Setting) {
			other.Run(c)
		}
		return struct{}{}
	})
}

func (c *Case) hasPassed() bool {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	return c.passed
}
