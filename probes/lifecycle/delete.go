package lifecycle

import (
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/guard"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/schema"
	"github.com/apiconform/apiconform/internal/stock"
	"github.com/apiconform/apiconform/internal/words"
)

var deleted = check.Check{
	ID:     "lifecycle/delete",
	Source: "RFC 9110, 9.3.5",
	Doc: `After a DELETE, a GET of the record gives 404 or 410, or the record marked as deleted.

The service has a second to catch up, and more after a 202.`,
	Params:  check.Refusal,
	Applies: deletesReadable,
	Run:     checkDelete,
}

func deletesReadable(c *check.Case) bool {
	return readable(c) != nil && c.Op.Role == resources.Delete && c.Op.Removes()
}

// removal is the deletion of one record, and what became of it.
type removal struct {
	target stock.Target
	// err says why there was no record to delete.
	err error
	// Each of these is nil where the one before it did not succeed.
	before, request, after *check.Probe
	stays                  bool
}

// removed deletes a record, once for all checks. It returns false, with a note, if it did not get that far.
func removed(c *check.Case) (removal, bool) {
	if _, ok := c.Control(); !ok {
		return removal{}, false
	}
	r := check.Shared(c, "removal", remove)
	if r.err != nil {
		c.OmitFor(r.err)
		return r, false
	}
	return r, shown(c, r.before) && worked(c, r.request)
}

func remove(c *check.Case) (r removal) {
	resource := c.Op.Route.Resource
	if r.target, r.err = c.Stock.Make(c.Context(), resource, "removal"+c.Name()); r.err != nil {
		return r
	}
	// A service that counts on from its highest id would give this one out again, unless a later record stays.
	if strings.Trim(r.target.ID(), "0123456789") == "" {
		c.Make(resource)
	}
	var ok bool
	if r.before, ok = look(c, r.target); !ok {
		return r
	}
	if r.request = c.Send(check.Attempt{Target: &r.target}); r.request.Succeeded() {
		r.after, r.stays = outlives(c, r.target, r.before, r.request)
	}
	return r
}

// witnessed is a record, with the read that showed it before it was to go.
type witnessed struct {
	stock.Target
	before *check.Probe
}

// outlives reads a record that should have gone, and reports whether it is still there as it was.
func outlives(c *check.Case, target stock.Target, before, request *check.Probe) (*check.Probe, bool) {
	stays := func(read *check.Probe) bool {
		record := read.Payload()
		return read.Succeeded() && !blank(record) && !resources.MarkedDeleted(record) && !marked(before.Payload(), record) && c.Guard.Is(target.Record, record)
	}
	after := await(c, target, request, func(read *check.Probe) bool { return !stays(read) })
	if stays(after) && !deferred(request) {
		c.Guard.Survived(target.Ref)
	}
	return after, stays(after)
}

var markWords = words.NewSet("del delete status state flag valid visible hidden")

// marked reports a record in which the deletion turned a flag or a state, whatever its values mean.
func marked(before, after any) bool {
	for name, value := range envelope.Fields(after) {
		old, _ := envelope.Field(before, name)
		isMark := markWords.In(name) || schema.TypeOf(value) == schema.Boolean
		if isMark && !schema.Equal(old, value) {
			return true
		}
	}
	return false
}

const afterDelete = "a GET after DELETE"

func checkDelete(c *check.Case) {
	r, ok := removed(c)
	switch {
	case !ok || !c.Delivered(r.after):
	case r.stays && deferred(r.request):
		omitDeferred(c)
	case r.stays:
		c.Report(check.Finding{
			Cause: "still there", Message: r.request.Describe() + ", but a GET still finds the record as it was",
			Expected: c.Setting.Statuses("statuses").String() + ", or a record that is marked as deleted", Actual: r.after.Excerpt(), Probe: r.request,
		})
	case r.after.OK():
		c.Pass()
	case !likeAbsent(c, c.On(r.target.Resource.Read), r.after):
		after := *r.after
		after.Sent = afterDelete
		c.Refused(&after, check.Expectation{Cause: afterDelete, Telling: []int{http.StatusNotFound, http.StatusGone}})
	}
}

// likeAbsent reports, and notes, a wrong answer that the operation gives to any absent id.
func likeAbsent(c, on *check.Case, p *check.Probe) bool {
	if p.OK() || guard.Missing(p.Exchange) || c.Setting.Statuses("statuses").Has(p.Status) || !check.NamesRecord(on.Op, on.Op.Route.Resource) {
		return false
	}
	if absent := on.Absent(); absent.Status != p.Status || absent.Failure != p.Failure {
		return false
	}
	c.Omit("a deleted id is answered like any absent one, which not-found/id judges", "404 for an absent id")
	return true
}
