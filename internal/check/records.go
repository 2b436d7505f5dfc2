package check

import (
	"iter"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/supply"
)

// Records is a case's way to the service's records: existing ones to read, the
// run's own to change, and ids that are absent.
type Records struct{ c *Case }

// Records returns the case's way to the service's records.
func (c *Case) Records() Records { return Records{c} }

func (c *Case) supply() supply.Supply { return c.service.Store.Supply(c.ctx) }

// Fresh returns a record for this case alone, for the case's operation to write to. Where it cannot, it notes why.
func (rs Records) Fresh() (records.Target, bool) {
	return rs.noted(rs.c.keep(rs.c.supply().Writable(rs.c.Op, rs.c.salt())))
}

// Make creates a record of any resource for this case alone. Where it cannot, it notes why.
func (rs Records) Make(r *model.Resource) (records.Target, bool) { return rs.noted(rs.TryMake(r)) }

// TryMake is Make that returns the reason instead of noting it.
func (rs Records) TryMake(r *model.Resource) (records.Target, error) {
	return rs.c.keep(rs.c.supply().Make(r, rs.c.salt()))
}

// MakeUnder is Make with a chosen parent.
func (rs Records) MakeUnder(r *model.Resource, parent records.Target) (records.Target, bool) {
	return rs.noted(rs.c.keep(rs.c.supply().MakeUnder(r, parent, rs.c.salt())))
}

func (rs Records) noted(target records.Target, err error) (records.Target, bool) {
	if err != nil {
		rs.c.OmitFor(err)
	}
	return target, err == nil
}

// Discard deletes a record that the case made, ahead of time. Any other is deleted when the case, or its operation, is over.
func (rs Records) Discard(target records.Target) { rs.c.service.Guard.Discard(target.Ref) }

// Shared returns a record of the run's own that all cases may read and refer to, and that none may change.
func (rs Records) Shared(r *model.Resource) (records.Target, error) {
	return rs.c.supply().Shared(r)
}

// Existing yields records that were there before the run.
func (rs Records) Existing(r *model.Resource) iter.Seq[records.Target] {
	return rs.c.supply().Finder().Existing(rs.c.Op, r)
}

// Example returns a record that the operation can be addressed to: the control's, unless that had none.
func (rs Records) Example() records.Target {
	if target := rs.c.ControlProbe().Target; target.Resource == rs.c.Op.Target {
		return target
	}
	return rs.Untouched()
}

// Untouched returns a record that the operation can be addressed to, and that no probe has changed or deleted.
func (rs Records) Untouched() records.Target {
	for target := range rs.c.supply().Finder().Readable(rs.c.Op, rs.c.Op.Target) {
		return target
	}
	return records.Target{}
}

// Vacancy names a record that does not exist yet, for a create whose client chooses the id.
func (rs Records) Vacancy(r *model.Resource, parent records.Target) records.Target {
	return rs.c.supply().Finder().Vacancy(r, parent, rs.c.salt())
}

// AbsentLike names an absent sibling of a record. For a write, a GET must show that it is absent.
func (rs Records) AbsentLike(like model.Ref) (records.Target, error) {
	c := rs.c
	ref, ok := c.supply().Finder().Absent(like, "absent")
	if !ok {
		return records.Target{}, &records.Held{Reason: "the id's schema leaves no value that is surely absent", Remedy: NothingToDo}
	}
	target := records.Target{Record: records.Record{Ref: ref}}
	if c.Op.Effect == model.Read {
		return target, nil
	}
	// Each write gets an id of its own, since one of them may create the record.
	target.Ref, _ = c.supply().Finder().Absent(like, c.operation.name+c.label)
	if read := ref.Resource.Read; read != nil {
		c.On(read).ControlProbe()
	}
	if !c.service.Guard.ShowAbsent(c.ctx, target.Ref) && c.Policy.Mode != records.All {
		return target, &records.Held{Reason: "no GET shows that an id is absent, so a write to it could hit a record", Remedy: records.LiftByAll}
	}
	return target, nil
}

// Fetch reads a record without a probe, so no check sees the answer. It returns nil where the spec has no such read.
func (rs Records) Fetch(ref model.Ref) *client.Exchange {
	return rs.c.service.Guard.Fetch(rs.c.ctx, ref)
}

// Rows reads the first pages of a list, as they are now. complete is set where those are all of its rows.
func (rs Records) Rows(list *model.Operation, under model.Ref, pages int) (rows []any, complete bool) {
	return rs.c.service.Guard.Rows(rs.c.ctx, list, under, pages)
}

// Owns reports whether the run created the record, and has not deleted it.
func (rs Records) Owns(ref model.Ref) bool { return rs.c.service.Guard.Owns(ref) }

// Is reports whether stored data is that of an own record, and not of another that was given its id.
func (rs Records) Is(own records.Record, stored any) bool { return rs.c.service.Guard.Is(own, stored) }

// Marker is the text that the run puts into every value that it makes up for a write.
func (rs Records) Marker() string { return rs.c.service.Builder.RunID }

// Made reports whether the run created a record, be it gone since or not.
func (rs Records) Made(ref model.Ref) bool { return rs.c.service.Guard.Made(ref) }

// Survived tells the clean-up of a record that is still there after its DELETE succeeded.
func (rs Records) Survived(ref model.Ref) { rs.c.service.Guard.Survived(ref) }

// IsSurvivor reports the record that the run's first DELETE of its kind did not
// remove. The run then creates no more of that kind, and all cases share this one.
func (rs Records) IsSurvivor(target records.Target) bool {
	survivors, _ := rs.c.supply().Canary(target.Resource)
	return len(survivors) > 0 && survivors[0].Key() == target.Key()
}
