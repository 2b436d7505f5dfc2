package fuzz

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// operation is what the fuzzer knows about one operation. All of it is bounded, however long the run.
type operation struct {
	*model.Operation
	// c is a case on the operation, and cases are those that its findings go to.
	c     *check.Case
	cases map[*check.Check]*check.FuzzCase
	// held says why it gets no request at all. retired says why it gets no more.
	held    error
	retired string
	// usual is the record that its control read.
	usual  records.Target
	inputs []*input

	answered bool
	// answers has the gist of each kind of answer so far, and corpus the trials that led to those.
	answers []string
	corpus  []trial
	// causes are those that need no more shrinking. crashing has the sets of inputs among them.
	causes   map[string]bool
	crashing [][]*input
	// unsteady counts the crashes that did not come back, and unconfirmed those that were not sent again.
	unsteady, unconfirmed int
}

// applies leaves out the operations that reach many records, or that no record of the run's own can confine.
func applies(c *check.Case) bool {
	switch op := c.Op; {
	case op.Sensitive, op.Batch && op.Effect != model.Read:
		return false
	case op.Effect == model.Read, op.Effect == model.Create:
		return op.Body != nil || len(op.Parameters) > 0
	default:
		return op.Target != nil && op.Reach == model.ItsRecord && op.Effect != model.Bulk && op.Effect != model.Unknown
	}
}

// find returns nil for an operation that the fuzzer does not have.
func (z *fuzzer) find(op *model.Operation) *operation {
	if i := slices.IndexFunc(z.operations, func(o *operation) bool { return o.Operation == op }); i >= 0 {
		return z.operations[i]
	}
	return nil
}

// operation returns the one operation for a case's.
func (z *fuzzer) operation(c *check.Case) *operation {
	if o := z.find(c.Op); o != nil {
		return o
	}
	o := &operation{Operation: c.Op, c: c, cases: map[*check.Check]*check.FuzzCase{}, causes: map[string]bool{}}
	z.operations = append(z.operations, o)
	if held := o.hold(); held != nil {
		o.held = held
	} else if o.Effect != model.Delete {
		o.usual, o.inputs = c.ControlProbe().Target, inputsOf(c)
	}
	return o
}

// hold returns why an operation is not fuzzed, or nil. Consent is for a few known values, so it lifts nothing here.
func (o *operation) hold() *records.Held {
	c := o.c
	if held := c.Policy.Reaches(o.Operation); held != nil {
		return held
	}
	notOwn := &records.Held{Reason: "random values go only to records that the run has made, and can delete without consent", Remedy: check.NothingToDo}
	switch {
	case o.Effect != model.Read && c.Policy.Lifted(o.Operation) != "", o.ChangesTarget() && !mayMake(c, o.Target):
		return notOwn
	case o.Removes():
		// Under --writes all its control is yet to come, and may take another's record.
		return nil
	}
	control := c.ControlProbe()
	_, own := variation.OwnRecord(c)
	switch {
	case !control.Succeeded():
		why := check.Unreached(o.Operation, control)
		return &records.Held{Reason: why.Reason, Remedy: why.Remedy}
	case control.Status == http.StatusAccepted:
		return &records.Held{Reason: startsWork, Remedy: check.NothingToDo}
	case control.Heavy():
		return &records.Held{Reason: "its answer is too large to be asked for again and again", Remedy: check.NothingToDo}
	case o.MayTouch() && !c.Records().Owns(control.Target.Ref), o.Effect != model.Read && o.Effect != model.Delete && !own:
		return notOwn
	}
	return nil
}

const startsWork = "it starts work in the background, which could pile up"

// mayMake reports a resource whose records the run may make and delete without consent.
func mayMake(c *check.Case, r *model.Resource) bool {
	return r != nil && r.IDSource == nil && c.Policy.Creates(r) == nil && c.Policy.Lifted(r.Create) == ""
}

// mayOwn reports a resource of which a trial may have a record of its own.
func (z *fuzzer) mayOwn(o *operation, r *model.Resource) bool { return mayMake(o.c, r) && !z.stuck[r] }

// usable reports an operation that may get a request now.
func (z *fuzzer) usable(o *operation) bool {
	return o.held == nil && o.retired == "" && (o.Effect == model.Read || !z.stuck[o.subject()])
}

// subject is the resource whose record the operation makes, or else is addressed to. It may be nil.
func (o *operation) subject() *model.Resource {
	if o.Effect == model.Create {
		return o.Resource
	}
	return cmp.Or(o.Target, o.Resource)
}
