package run

import (
	"errors"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

// OperationPreview is what a run would do with one operation. It has the fields of
// suites.OutlineOperation, which documents them and is converted from it.
type OperationPreview struct {
	Name      string `mask:"-"`
	Effect    string
	Evidence  []Evidence
	Consumes  []Slot
	Produces  *Product
	Undo      string
	Checks    []string `mask:"-"`
	Request   string
	Uses      string
	Consent   string
	Skipped   *reports.Omission
	Defective bool
}

// These are the types of suites.OutlineEvidence, OutlineSlot and OutlineProduct, without their tags.
type (
	Evidence = struct{ Source, Detail string }
	Slot     = struct {
		Resource, In, Name string
		Many               bool
	}
	Product = struct {
		Resource string
		Keys     []string
	}
)

// describe adds what the model says about the operation.
func (out *OperationPreview) describe(g *model.Graph, op *model.Operation) {
	out.Effect = op.Effect.String()
	for _, e := range op.Evidence {
		out.Evidence = append(out.Evidence, Evidence{e.Source.String(), e.Detail})
	}
	for _, slot := range g.Consumes(op) {
		out.Consumes = append(out.Consumes, Slot{slot.Resource.Template, string(slot.In()), slot.String(), slot.Many()})
	}
	if r, keys := g.Produces(op); r != nil {
		out.Produces = &Product{r.Template, keys}
	}
	if op.Undo != nil {
		out.Undo = op.Undo.Name()
	}
}

func (p *Plan) outline(o *OperationCases) OperationPreview {
	out := OperationPreview{Name: o.Name(), Defective: len(o.Op.Defects) > 0, Checks: make([]string, len(o.Cases))}
	for i, c := range o.Cases {
		out.Checks[i] = c.Check.ID
	}
	out.describe(p.service.Graph, o.Op)
	if held := p.service.Policy.Reaches(o.Op); held != nil {
		out.Skipped = &reports.Omission{Reason: held.Reason, Remedy: held.Remedy}
		return out
	}
	out.Consent = p.service.Policy.Lifted(o.Op)
	req, err := p.service.Builder.Offline().Draft(o.Op, p.service.Builder.Offline().Guess(o.Op), "plan").Plain(nil)
	if held, ok := errors.AsType[*records.Held](err); ok {
		out.Skipped = &reports.Omission{Reason: held.Reason, Remedy: held.Remedy}
		return out
	}
	if err != nil {
		out.Skipped = &reports.Omission{Reason: "no valid request can be made: " + err.Error(), Remedy: "a `body` or `values` for the operation in apiconform.yaml"}
		return out
	}
	out.Request = req.Method + " " + req.Path
	if req.Query != "" {
		out.Request += "?" + req.Query
	}
	if len(req.Body) > 0 && !p.options.Files.NoBodies {
		out.Request += " " + string(req.Body)
	}
	out.Request, out.Uses = p.service.Tidy(out.Request), p.uses(o)
	return out
}

func (p *Plan) uses(o *OperationCases) string {
	r := o.Op.Target
	switch {
	case o.Op.CreatesOne() && p.service.Policy.Undoable(o.Op.Resource):
		return "creates records, which " + o.Op.Resource.Delete.Name() + " removes"
	case o.Op.CreatesOne():
		return "creates records that stay"
	case r == nil:
		return ""
	case o.Op.Effect == model.Read && r.List != nil:
		return "takes an id from " + r.List.Name()
	case r.Create != nil && p.service.Policy.Creates(r) == nil:
		return "uses a record made by " + r.Create.Name()
	case r.IDSource != nil:
		return "takes an id from " + r.IDSource.Template
	}
	return "takes its id from `values` in apiconform.yaml, or else from the spec"
}
