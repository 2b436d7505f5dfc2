package status

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

const always200 = "always-200"

var success = check.Check{
	ID: "status/success",
	Doc: `A success has the status that the guideline gives to what the operation does.

A PUT that creates the record counts as a create. Searches by POST, actions and batches have no role here.`,
	Params: []profile.Param{
		{Name: "read", Kind: profile.Statuses, Doc: "The statuses of a GET."},
		{Name: "create", Kind: profile.Statuses, Doc: "The statuses of a create."},
		{Name: "replace", Kind: profile.Statuses, Doc: "The statuses of a PUT on a record that exists."},
		{Name: "patch", Kind: profile.Statuses, Doc: "The statuses of a PATCH."},
		{Name: "delete", Kind: profile.Statuses, Doc: "The statuses of a DELETE."},
		{Name: always200, Kind: profile.Bool, Doc: "Whether every success is 200, whatever the operation does."},
	},
	Requires: check.Needs{absence.Record},
	Applies: func(c *check.Case) bool {
		return c.Op.Method != http.MethodOptions && (c.Setting.Bool(always200) || c.Setting.IsSet(roleOf(c.Op)) || mayCreate(c))
	},
	Run:     provokeSuccess,
	Observe: observeSuccess,
}

func roleOf(op *model.Operation) string {
	switch {
	case op.Effect == model.Read && op.Method == http.MethodGet:
		return "read"
	case op.CreatesOne():
		return "create"
	case op.Effect == model.Update && op.Method == http.MethodPut && op.Route.IsItem():
		return "replace"
	case op.Effect == model.Update && op.Method == http.MethodPatch:
		return "patch"
	case op.Removes() && op.Effect == model.Delete:
		return "delete"
	}
	return ""
}

func mayCreate(c *check.Case) bool {
	return roleOf(c.Op) == "replace" && c.Setting.IsSet("create") && absence.NamesRecord(c.Op, c.Op.Route.Resource)
}

// provokeSuccess also looks at a PUT to an absent id, whose acceptance observers do not see.
func provokeSuccess(c *check.Case) {
	if _, ok := c.Control(); !ok || !mayCreate(c) || !c.Op.MayCreateByID() {
		return
	}
	if p := absence.Record.Result(c); len(p.Made) > 0 {
		observeSuccess(c, p)
	}
}

// statusSet is a profile.StatusSet, or only200.
type statusSet interface {
	Has(status int) bool
	String() string
}

type only200 struct{}

func (only200) Has(status int) bool { return status == http.StatusOK }
func (only200) String() string      { return "200" }

// successStatuses says what a request did, and which statuses a setting gives to that.
func successStatuses(op *model.Operation, setting profile.Setting, p *check.Probe) (role string, wanted statusSet, judged bool) {
	if op == nil || !p.OK() || p.Request.Method != op.Method {
		return "", nil, false
	}
	if setting.Bool(always200) {
		return "request", only200{}, true
	}
	role = roleOf(op)
	made := len(p.Made) > 0 && !p.Made[0].Repeated
	switch {
	case role == "replace" && made:
		role = "create"
	case role == "create" && !made && (p.Intent != check.Valid || op.MayUpsert()):
		// A retry, or an upsert that met an existing record.
		return "", nil, false
	case role == "replace" && p.Status == http.StatusCreated && p.Target.Guessed:
		return "", nil, false
	}
	return role, setting.Statuses(role), setting.IsSet(role)
}

func observeSuccess(c *check.Case, p *check.Probe) {
	role, wanted, judged := successStatuses(c.Op, c.Setting, p)
	switch {
	case !judged:
	case wanted.Has(p.Status):
		c.Pass()
	default:
		c.Report(check.Finding{
			Cause: fmt.Sprint(p.Status, " for a ", role), Message: fmt.Sprintf("answered %d to a %s", p.Status, role),
			Expected: wanted.String(), Probe: p,
		})
	}
}
