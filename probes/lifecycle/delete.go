package lifecycle

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

var deleted = check.Check{
	ID:     "lifecycle/delete",
	Source: "RFC 9110, 9.3.5",
	Doc: `After a DELETE, a GET of the record gives 404 or 410, or the record marked as deleted. Where no GET reads one record, it is gone from its list.

The service has a second to catch up, and more after a 202. The DELETEs of the clean-up are judged too; one whose record went later all the same is a warning.`,
	Params:     check.Refusal,
	Requires:   check.Needs{absence.Record, recordRemoval},
	Applies:    func(c *check.Case) bool { return deletesReadable(c) || deletesListed(c) },
	Run:        checkDelete,
	Afterwards: checkLaterDeletes,
}

func deletesReadable(c *check.Case) bool {
	return readable(c) != nil && c.Op.Effect == model.Delete && c.Op.Removes()
}

func deletesListed(c *check.Case) bool {
	r := c.Op.Target
	return r != nil && r.Read == nil && r.List != nil && r.Create != nil && r.Delete == c.Op && c.Op.Effect == model.Delete && c.Op.Removes()
}

const afterDelete = "a GET after DELETE"

func checkDelete(c *check.Case) {
	if deletesListed(c) {
		checkDeleteInList(c)
		return
	}
	r, ok := removed(c)
	switch {
	case !ok || !c.Delivered(r.after):
	case r.stays && deferred(r.request):
		omitDeferred(c)
	case r.stays:
		c.Report(check.Finding{
			Cause: "still there", Message: r.request.Describe() + ", but a GET still finds the record, not marked as deleted",
			Expected: "a GET that gives " + c.Setting.Statuses("statuses").String() + ", or a record marked as deleted", Actual: r.after.Excerpt(), Probe: r.request,
		})
	case r.after.OK(), r.after.EmptySuccess():
		c.Pass()
	case !likeAbsent(c, c.On(r.target.Resource.Read), r.after):
		after := *r.after
		after.Sent = afterDelete
		c.Refused(&after, check.Expectation{Cause: afterDelete, Conclusive: []int{http.StatusNotFound, http.StatusGone}})
	}
}

// checkLaterDeletes finds a DELETE that works for a new record, but not for one that has been changed or used.
func checkLaterDeletes(c *check.Case) {
	if deletion, stays := c.Records().LaterSurvivor(); deletion != nil {
		c.Report(check.Finding{
			Cause: "still there", Message: deletion.Describe() + ", but a GET still finds a record that the run's checks had used, though a new one is deleted",
			Expected: "a GET that gives " + c.Setting.Statuses("statuses").String() + ", or a record marked as deleted", Probe: deletion, Warn: !stays,
		})
	}
}

func checkDeleteInList(c *check.Case) {
	switch s := c.Records().Survival(); {
	case s == nil:
		if _, ok := c.Control(); ok {
			c.Omit("no GET reads the record, and its list did not show that it stays", check.NothingToDo)
		}
	case outlasted(s):
		c.Report(check.Finding{
			Cause: "still there", Message: s.Delete.Describe() + ", but the list still shows the record, not marked as deleted",
			Expected: "a list without the record, or a record marked as deleted", Actual: string(schema.Encode(s.Stored)), Probe: s.Delete,
		})
	default:
		c.Pass()
	}
}

// likeAbsent reports, and notes, a wrong answer that the operation gives to any absent id.
func likeAbsent(c, on *check.Case, p *check.Probe) bool {
	if p.Is2xx() && !p.Crashed() || records.Missing(p.Exchange) || c.Setting.Statuses("statuses").Has(p.MeantStatus()) || !absence.NamesRecord(on.Op, on.Op.Target) {
		return false
	}
	if absent := absence.Record.Result(on); absent.MeantStatus() != p.MeantStatus() || absent.Failure != p.Failure {
		return false
	}
	c.Omit("a deleted id is answered like any absent one, which not-found/id judges", "404 for an absent id")
	return true
}
