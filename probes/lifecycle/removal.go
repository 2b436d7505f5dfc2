package lifecycle

import (
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// removal is the DELETE of one record, with the reads before and after it.
type removal struct {
	target records.Target
	// err says why there was no record to delete.
	err error
	// Each of these is nil where the one before it did not succeed.
	before, request, after *check.Probe
	stays                  bool
}

// removed deletes a record, once for all checks. It returns false, with a note, if it did not get that far.
func removed(c *check.Case) (removal, bool) {
	if control := c.ControlProbe(); (control.Succeeded() || records.Missing(control.Exchange)) && c.Records().IsSurvivor(control.Target) {
		return survivorRemoval.Result(c), true
	}
	if _, ok := c.Control(); !ok {
		return removal{}, false
	}
	r := recordRemoval.Result(c)
	if r.err != nil {
		c.OmitFor(r.err)
		return r, false
	}
	return r, shown(c, r.before) && worked(c, r.request)
}

var recordRemoval = &check.Shared[removal]{Name: "removal", Run: remove}

func remove(c *check.Case) (r removal) {
	resource := c.Op.Target
	if r.target, r.err = c.Records().TryMake(resource); r.err != nil {
		return r
	}
	// A service that counts on from its highest id would give this one out again, unless a later record stays.
	if strings.Trim(r.target.ID(), "0123456789") == "" {
		c.Records().Make(resource)
	}
	var ok bool
	if r.before, ok = look(c, r.target); !ok {
		return r
	}
	if r.request = c.Send(check.Attempt{Target: &r.target}); r.request.Succeeded() {
		r.after, r.stays = survives(c, r.target, r.before, r.request)
	}
	return r
}

// survivorRemoval takes the place of recordRemoval where the run's first DELETE left its record, so that no more are created.
var survivorRemoval = &check.Shared[removal]{Name: "removal of a survivor", Run: removeSurvivor}

// removeSurvivor reads the record after the control. That was its second DELETE, so it may have got a 404.
func removeSurvivor(c *check.Case) removal {
	control := c.ControlProbe()
	r := removal{target: control.Target, request: control, after: fetch(c, control.Target)}
	r.before = r.after
	record, created := r.after.Payload(), r.target.Data
	turned := model.MarkedDeleted(record) || len(names(created)) > 1 && marked(created, record)
	if r.stays = r.after.Succeeded() && !blank(record) && !turned && (unique(c, record) || c.Records().Is(r.target.Record, record)); r.stays {
		c.Records().Survived(r.target.Ref)
	}
	return r
}

// seenRecord is a record, with the read that showed it before it was to go.
type seenRecord struct {
	records.Target
	before *check.Probe
}

// survives reads a record that should have gone, and reports whether it is still there as it was.
func survives(c *check.Case, target records.Target, before, request *check.Probe) (*check.Probe, bool) {
	stays := func(read *check.Probe) bool {
		record := read.Payload()
		return read.Succeeded() && !blank(record) && !model.MarkedDeleted(record) && !marked(before.Payload(), record) && c.Records().Is(target.Record, record)
	}
	after := await(c, target, request, func(read *check.Probe) bool { return !stays(read) })
	if stays(after) && !deferred(request) {
		c.Records().Survived(target.Ref)
	}
	return after, stays(after)
}

// marked reports a record in which the deletion turned a flag or a state, whatever its values mean.
func marked(before, after any) bool {
	for name, value := range envelope.Fields(after) {
		old, _ := envelope.Field(before, name)
		isMark := vocabulary.Responses.DeleteMark.In(name) || vocabulary.Records.State.In(name) || schema.TypeOf(value) == schema.Boolean
		if isMark && !schema.Equal(old, value) {
			return true
		}
	}
	return false
}
