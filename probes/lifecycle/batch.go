package lifecycle

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var batch = check.Check{
	ID: "lifecycle/batch",
	Doc: `The batch routes that the spec documents handle every record that they are given, and answer in the guideline's form.

A GET whose last path parameter is an array, and a POST that lists by ids, return those resources. A batch create returns one id for each resource. A batch delete removes the records and returns an empty payload. A batch update stores the resources and returns an array. All of it is seen inside the profile's envelope.`,
	Params: []profile.Param{
		{Name: "list", Kind: profile.Text, Doc: "The last segment of the POST that takes ids and returns resources. Unset: list."},
		{Name: "create", Kind: profile.Text, Doc: "The last segment of the batch create. Unset: batch-create."},
		{Name: "update", Kind: profile.Text, Doc: "The last segment of the batch update. Unset: batch-update."},
		{Name: "delete", Kind: profile.Text, Doc: "The last segment of the batch delete. Unset: batch-delete."},
		{Name: "most-ids", Kind: profile.Int, Doc: "How many ids a path may take, joined by commas; more must be refused. Unset, there is no limit."},
	},
	Applies:  func(c *check.Case) bool { return batchJudge(c) != nil },
	Compares: true,
	Run: func(c *check.Case) {
		if control, ok := c.Control(); ok && c.Readable(control) {
			batchJudge(c)(c, control)
		}
	},
}

// batchJudge returns what judges the case's kind of batch, or nil if it is none.
func batchJudge(c *check.Case) func(*check.Case, *check.Probe) {
	op := c.Op
	ends := func(param, usual string) bool { return op.Route.Last() == cmp.Or(c.Setting.Text(param), usual) }
	switch {
	case op.Method == http.MethodGet && op.Effect == model.Read && op.Route.IsItem() && lastVariable(op).Schema.Kind() == schema.Array:
		return judgeJoinedIDs
	case op.Resource == nil || op.Body.JSON() == nil:
	case op.Effect == model.Read && ends("list", "list") && takesIDs(op):
		return judgeListByIDs
	case op.CreatesMany() && ends("create", "batch-create"):
		return judgeBatchCreate
	case op.ChangesListed() && ends("update", "batch-update"):
		return judgeBatchUpdate
	case op.ChangesListed() && ends("delete", "batch-delete") && takesIDs(op):
		return judgeBatchDelete
	}
	return nil
}

func wrongForm(c *check.Case, p *check.Probe, want string) {
	c.Report(check.Finding{Cause: "other answer", Message: p.Describe() + " with something other than " + want, Expected: want, Actual: p.Excerpt(), Probe: p})
}

func judgeBatchCreate(c *check.Case, control *check.Probe) {
	if deferred(control) {
		omitDeferred(c)
		return
	}
	ids, sent := listIn(control.Payload()), listIn(control.Input.Body)
	if len(ids) != len(sent) || slices.ContainsFunc(ids, func(id any) bool { return envelope.Text(id) == "" }) {
		wrongForm(c, control, "one id for each resource")
		return
	}
	c.Pass()
}

func judgeBatchUpdate(c *check.Case, control *check.Probe) {
	if _, isArray := control.Payload().([]any); !isArray && !deferred(control) {
		wrongForm(c, control, "an array")
		return
	}
	c.Pass()
	r := c.Op.Resource
	for _, item := range listIn(control.Input.Body) {
		found := r.Locate(r.Scope(control.Target.Ref), item)
		if r.Read == nil || len(found) == 0 {
			continue
		}
		w := written{Case: c, resource: r, body: item, schema: recordSchema(c, r)}
		if read := await(c, records.Target{Record: records.Record{Ref: found[0].Ref}}, control, w.settled); shown(c, read) {
			w.judge(control, read)
		}
	}
}

func judgeBatchDelete(c *check.Case, control *check.Probe) {
	r := c.Op.Resource
	if !deferred(control) && len(control.Body) > 0 && !emptyPayload(c, control) {
		wrongForm(c, control, "an empty payload")
		return
	}
	if c.Pass(); r.Read == nil {
		return
	}
	var toDelete []seenRecord
	var ids []string
	for range 2 {
		target, ok := c.Records().MakeUnder(r, control.Target)
		if !ok {
			return
		}
		before, ok := look(c, target)
		if !ok {
			return
		}
		toDelete, ids = append(toDelete, seenRecord{target, before}), append(ids, target.ID())
	}
	p := c.Send(withIDs(c, ids))
	if !worked(c, p) || deferred(p) {
		return
	}
	for i, record := range toDelete {
		if _, stays := survives(c, record.Target, record.before, p); stays {
			c.Report(check.Finding{
				Cause: "still there", Message: fmt.Sprintf("%s, but a GET still finds record %d of 2", p.Describe(), i+1),
				Probe: p, Related: []model.Ref{toDelete[0].Ref, toDelete[1].Ref},
			})
			return
		}
	}
}
