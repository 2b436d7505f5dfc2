package check

import (
	"cmp"
	"context"
	"errors"
	"strconv"
	"sync"
	"time"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
)

// Case is one check on one operation, and all that a check sees of the run.
//
//   - To send: Control, ControlProbe, Send, SendRaw, SendPlain, On.
//   - To judge a probe by the common rules: Delivered, Answered, Refused, Readable, Inconclusive.
//   - To give a verdict: Pass, Report, Omit, OmitFor, Break. A case that gives none is a skip.
//   - To look things up: Records, Requests, Caller, and the Environment.
type Case struct {
	*Environment
	// Op is nil in a case about the whole service.
	Op    *model.Operation
	Check *Check
	// Setting is what the profile says about the check.
	Setting profile.Setting
	// Round counts from 0 the runs of a check that Compares.
	Round int

	service   *Service
	operation *OperationRun
	ctx       context.Context
	// declared is the shared work that the case may use.
	declared Needs
	// label and sent seed the values that the case generates.
	label string
	sent  int
	// uncounted is set where the probes count towards no operation, and no observer sees them.
	uncounted bool
	history   *history
	own       *ownRecords

	verdictMu sync.Mutex
	verdict   verdict
}

// Context ends when the run is stopped.
func (c *Case) Context() context.Context { return c.ctx }

// AnyReached reports whether some operation has answered a valid request with a 2xx.
func (c *Case) AnyReached() bool { return c.service.reached.Load() }

// On returns a Case for probing another operation. What it reports is dropped,
// and its probes count towards neither operation's verdicts.
func (c *Case) On(op *model.Operation) *Case {
	other := c.service.Operation(op).sender(c.ctx, c.salt())
	other.uncounted, other.declared, other.history, other.own = true, c.declared, c.history, c.own
	return other
}

// Peer returns a case of another check on the same operation, or nil where
// the profile has that check off or it does not apply. What it reports is dropped.
func (c *Case) Peer(other *Check) *Case {
	setting := c.Profile.Setting(other.ID)
	if cmp.Or(setting.Level, profile.Off) == profile.Off || !c.operation.Applies(other, setting) {
		return nil
	}
	return c.operation.newCase(c.ctx, other, setting)
}

// Wait returns after a pause, or sooner once until, which may be nil, is closed.
// If the run is stopped, it returns at once with the reason.
func (c *Case) Wait(pause time.Duration, until <-chan struct{}) error {
	select {
	case <-time.After(pause):
	case <-until:
	case <-c.ctx.Done():
	case <-c.service.Client.Done():
	}
	return c.stopped()
}

// stopped returns why the run was stopped, or nil while it goes on.
func (c *Case) stopped() error {
	if c.service.Client == nil {
		return c.ctx.Err()
	}
	return errors.Join(c.ctx.Err(), c.service.Client.Stopped())
}

// salt is different on every call, and the same in every run.
func (c *Case) salt() string {
	c.sent++
	return c.operation.salt + c.operation.name + " " + c.label + " " + strconv.Itoa(c.sent)
}
