package lifecycle

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

var returns = check.Check{
	ID:     "lifecycle/returns",
	Impact: reports.BrokenContract,
	Doc: `A create, an update and a DELETE each answer with what the guideline asks for.

Each parameter lists the answers that are allowed, as seen inside the profile's envelope; one that is unset allows any. With none set, a create must return an id. "resource" has every member that a GET of the record shows. "id" is the record's id, alone or in an object, so a resource will do. "ids" is a list with that id, alone or in an object. "nothing" is no body at all. "empty" is {}, [], "", null or an envelope without a payload. "job" has a job id, or an id and a state under 202. "marked" is the record, marked as deleted.`,
	Params: []profile.Param{
		{Name: "create", Kind: profile.Texts, Choices: answerKinds, Doc: "What a create may answer with."},
		{Name: "created", Kind: profile.Texts, Choices: answerKinds, Doc: "What a create may answer with under 201, in place of create."},
		{Name: "update", Kind: profile.Texts, Choices: answerKinds, Doc: "What a PUT or PATCH of a record may answer with."},
		{Name: "delete", Kind: profile.Texts, Choices: answerKinds, Doc: "What a DELETE of a record may answer with."},
		{Name: "accepted", Kind: profile.Texts, Choices: answerKinds, Doc: "What any of them may answer with under 202, in place of the others."},
	},
	Requires: check.Needs{recordRemoval},
	Applies: func(c *check.Case) bool {
		stage := stageOf(c.Op)
		return stage != "" && len(allowedAnswers(c, stage, 0))+len(allowedAnswers(c, stage, http.StatusCreated))+len(allowedAnswers(c, stage, http.StatusAccepted)) > 0
	},
	Unseen: "the profile asks nothing of an answer with this status",
	Run:    checkReturns,
}

var answerKinds = []string{"resource", "id", "ids", "nothing", "empty", "job", "marked"}

var answerPhrases = map[string]string{
	"resource": "the whole resource", "id": "the id", "ids": "a list of ids", "nothing": "no body",
	"empty": "an empty payload", "job": "a job", "marked": "the resource, marked as deleted",
}

// stageOf names the parameter that speaks of an operation, or is "".
func stageOf(op *model.Operation) string {
	switch {
	case op.CreatesOne() && op.Resource != nil:
		return "create"
	case op.Effect == model.Update && op.OnRecord() && op.Target.IDSource == nil:
		return "update"
	case op.Effect == model.Delete && op.Removes() && op.Target.IDSource == nil:
		return "delete"
	}
	return ""
}

func allowedAnswers(c *check.Case, stage string, status int) []string {
	switch {
	case status == http.StatusAccepted:
		return c.Setting.Texts("accepted")
	case status == http.StatusCreated && stage == "create" && c.Setting.IsSet("created"):
		return c.Setting.Texts("created")
	case stage == "create" && !slices.ContainsFunc(c.Check.Params, func(p profile.Param) bool { return c.Setting.IsSet(p.Name) }):
		return []string{"id"}
	}
	return c.Setting.Texts(stage)
}

func checkReturns(c *check.Case) {
	control, ok := c.Control()
	stage := stageOf(c.Op)
	if !ok || len(allowedAnswers(c, stage, control.Status)) == 0 {
		return
	}
	a, ok := answerOf(c, stage, control)
	if !ok || !c.Readable(a.Probe) {
		return
	}
	allowed := allowedAnswers(c, stage, a.Status)
	if len(allowed) == 0 || slices.ContainsFunc(allowed, a.is) {
		c.Pass()
		return
	}
	var phrases []string
	for _, kind := range allowed {
		phrases = append(phrases, answerPhrases[kind])
	}
	f := check.Finding{Cause: "other answer", Expected: strings.Join(phrases, " or "), Actual: a.Excerpt(), Probe: a.Probe}
	f.Message = a.Describe() + " with something other than " + f.Expected
	if lacks := a.lacks(); slices.Contains(allowed, "resource") && a.is("id") && len(lacks) > 0 {
		f.Message = a.Describe() + " with a part of the resource, which lacks " + strings.Join(lacks, ", ")
	}
	c.Report(f)
}

// answer is what a write returned, beside the record that it was about.
type answer struct {
	*check.Probe
	of *check.Case
	// ref is the zero Ref for a create that did not show its record.
	ref model.Ref
	// record is as a GET showed it, or nil.
	record any
}

// answerOf uses the control where no other write can have touched its record.
func answerOf(c *check.Case, stage string, control *check.Probe) (answer, bool) {
	a := answer{Probe: control, of: c, ref: control.Target.Ref}
	switch {
	case stage == "create":
		if a.ref = (model.Ref{}); len(control.Made) > 0 {
			a.ref, a.record = control.Made[0].Ref, current(c, records.Target{Record: control.Made[0]})
		}
	case readable(c) == nil:
	case stage == "delete":
		r, ok := removed(c)
		if !ok {
			return a, false
		}
		a.Probe, a.ref, a.record = r.request, r.target.Ref, r.before.Payload()
	default:
		target, ok := fresh(c)
		if !ok {
			return a, false
		}
		a.Probe = c.Send(check.Attempt{Target: &target})
		a.ref, a.record = target.Ref, current(c, target)
	}
	return a, worked(c, a.Probe)
}

// current is a record as it stands, or nil. A job gains members while it runs, so an earlier answer cannot be compared with it.
func current(c *check.Case, target records.Target) any {
	if target.Resource.Read == nil || isJob(c, target.Resource) {
		return nil
	}
	if read := fetch(c, target); read.Succeeded() {
		return read.Payload()
	}
	return nil
}

func (a answer) is(kind string) bool {
	switch kind {
	case "nothing":
		return len(strings.TrimSpace(string(a.Body))) == 0
	case "empty":
		return emptyPayload(a.of, a.Probe)
	case "id":
		return a.names(a.Payload())
	case "ids":
		return slices.ContainsFunc(listIn(a.Payload()), func(item any) bool { return envelope.Text(item) != "" && a.names(item) })
	case "job":
		return text(a.Probe, "jobId")+text(a.Probe, "taskId") != "" || deferred(a.Probe) && text(a.Probe, "id") != "" && stateOf(a.of, a.Probe) != ""
	case "marked":
		return a.names(a.Payload()) && (model.MarkedDeleted(a.Payload()) || a.record != nil && marked(a.record, a.Payload()))
	}
	if a.record == nil {
		return len(names(a.Payload())) > 1
	}
	return len(a.lacks()) == 0
}

// names reports a value that is, or holds, the record's id.
func (a answer) names(value any) bool {
	r := cmp.Or(a.of.Op.Acts(), a.of.Op.Target)
	known := r.Scope(a.Target.Ref)
	if a.ref.Resource != nil {
		known = a.ref.Values
	}
	return slices.ContainsFunc(r.Locate(known, value), func(s model.Sighting) bool {
		return (s.Via == "value" || r.IsKey(s.Via) || model.IsID(s.Via)) && (a.ref.Resource == nil || model.IsID(s.Via) || s.Ref.ID() == a.ref.ID())
	})
}

// lacks lists the members with a value that a GET shows and the answer does not.
func (a answer) lacks() []string {
	return slices.DeleteFunc(names(a.record), func(name string) bool {
		return holds(a.Payload(), name) || blank(envelope.Fields(a.record)[name])
	})
}

func emptyPayload(c *check.Case, p *check.Probe) bool {
	body, err := p.JSON()
	if err != nil {
		return false
	}
	if path := c.Graph.Envelope.Data; path != "" {
		body, _ = envelope.At(body, path)
		return blank(body)
	}
	return blank(p.Payload())
}

// listIn returns a list, or the only list among an object's members.
func listIn(value any) []any {
	if items, ok := value.([]any); ok {
		return items
	}
	var lists [][]any
	for _, inner := range envelope.Fields(value) {
		if items, ok := inner.([]any); ok && len(items) > 0 {
			lists = append(lists, items)
		}
	}
	if len(lists) != 1 {
		return nil
	}
	return lists[0]
}
