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
	// After a DELETE that left its record the run creates no more, so that one has to do.
	if s := c.Records().Survival(); s != nil && s.Read != nil {
		return removal{target: s.Target, before: s.Read, request: s.Delete, after: s.Read, stays: s.Read.Succeeded() && outlasted(s)}, true
	}
	if control, ok := c.Control(); !ok {
		return removal{}, false
	} else if c.Records().IsSurvivor(control.Target) {
		omitSurvivor(c)
		return removal{}, false
	}
	r := recordRemoval.Result(c)
	if r.err != nil {
		c.OmitFor(r.err)
		return r, false
	}
	return r, shown(c, r.before) && worked(c, r.request)
}

func omitSurvivor(c *check.Case) {
	c.Omit("a DELETE did not remove its record, so the run has none for this case alone", "a DELETE that removes it")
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

// outlasted reports that a survivor is as it was. A deletion that only marks its record is none of that.
func outlasted(s *check.Survival) bool {
	created := s.Target.Data
	return !blank(s.Stored) && !model.MarkedDeleted(s.Stored) && (len(names(created)) <= 1 || !marked(created, s.Stored))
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

// marked reports a record in which the deletion turned a flag or a state, whatever its values mean, or set a time that was null.
func marked(before, after any) bool {
	for name, value := range envelope.Fields(after) {
		old, had := envelope.Field(before, name)
		_, isTime := moment(value)
		isMark := vocabulary.Responses.DeleteMark.In(name) || vocabulary.Records.State.In(name) || schema.TypeOf(value) == schema.Boolean ||
			isTime && had && old == nil
		if isMark && !schema.Equal(old, value) {
			return true
		}
	}
	return false
}
