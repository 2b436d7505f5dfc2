package suites

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/reports"
)

// Outline is what a run would do. As JSON, it is the output of `plan --json`.
type Outline struct {
	Version    int                `json:"version"`
	Spec       string             `json:"spec"`
	Format     string             `json:"format"`
	BasePath   string             `json:"basePath"`
	Profile    string             `json:"profile"`
	Writes     string             `json:"writes"`
	Summary    OutlineSummary     `json:"summary"`
	Operations []OutlineOperation `json:"operations"`
	Defects    []reports.Defect   `json:"defects,omitempty"`
	Notices    []string           `json:"notices,omitempty"`
}

// OutlineSummary counts an outline's operations and cases.
type OutlineSummary struct {
	Operations int `json:"operations"`
	// Skipped operations would get no valid request.
	Skipped int `json:"skipped"`
	// Defective operations are touched by a defect of the spec.
	Defective int `json:"defective"`
	Cases     int `json:"cases"`
}

// OutlineOperation is what a run would do with one operation.
type OutlineOperation struct {
	Name   string   `json:"name"`
	Checks []string `json:"checks"`
	// Request is the minimal valid one, with made-up ids where a run would find real ones.
	Request string `json:"request,omitempty"`
	// Uses says which records it would be sent to.
	Uses      string            `json:"uses,omitempty"`
	Skipped   *reports.Omission `json:"skipped,omitempty"`
	Defective bool              `json:"defective,omitempty"`
}

// Preview says what a run would send and skip. It contacts no service.
func Preview(ctx context.Context, c Config) (*Outline, error) {
	p, err := offlinePlan(ctx, c, false)
	if err != nil && (p == nil || p.service.Graph == nil || len(p.service.Graph.Operations) > 0) {
		return nil, err
	}
	about, doc := p.About(), p.service.Graph.Document
	o := &Outline{
		Version: reports.Version, Spec: about.Spec, Format: doc.Format, BasePath: p.service.Graph.Prefix,
		Profile: about.Profile, Writes: p.config.Writes, Notices: p.notices(), Defects: p.defects(),
		Operations: make([]OutlineOperation, 0, len(p.subjects)),
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, s := range p.subjects {
		if o.Summary.Cases += len(s.cases); s.Op != nil {
			o.Operations = append(o.Operations, OutlineOperation{})
			slot := &o.Operations[len(o.Operations)-1]
			group.Go(func() error {
				*slot = p.outline(ctx, s)
				return ctx.Err()
			})
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	o.Summary.Operations = len(o.Operations)
	for _, op := range o.Operations {
		if op.Skipped != nil {
			o.Summary.Skipped++
		}
		if op.Defective {
			o.Summary.Defective++
		}
	}
	return o, nil
}

// mostExamples is how many bad examples are named; checking every one of a huge spec is not worth its time.
const mostExamples = 10

func (p *Plan) notices() []string {
	notices := slices.Concat(p.config.file.Notices, p.catalogue.Profile.Notices, p.service.Graph.Document.Notices)
	named := 0
	for _, s := range p.subjects {
		if s.Op == nil || named == mostExamples || p.command == "lint" {
			continue
		}
		if bad := generate.BadExamples(s.Op.Operation); len(bad) > 0 {
			named++
			notices = append(notices, p.service.Tidy(s.Name()+": "+bad[0]+"; a generated value is used instead"))
		}
	}
	return notices
}

func (p *Plan) defects() []reports.Defect {
	var defects []reports.Defect
	for _, defect := range p.service.Graph.Document.Defects {
		defects = append(defects, reports.Defect{Message: defect.Message, Spec: reports.Position(defect.Position)})
	}
	return defects
}

func (p *Plan) outline(ctx context.Context, s *subject) OutlineOperation {
	out := OutlineOperation{Name: s.Name(), Defective: len(s.Op.Defects) > 0, Checks: make([]string, len(s.cases))}
	for i, c := range s.cases {
		out.Checks[i] = c.Check.ID
	}
	if held := s.Policy.Reaches(s.Op); held != nil {
		out.Skipped = &reports.Omission{Reason: held.Reason, Remedy: held.Remedy}
		return out
	}
	req, err := s.Stock.Draft(ctx, s.Op, s.Stock.Guess(ctx, s.Op), "plan").Plain(nil)
	if err != nil {
		out.Skipped = &reports.Omission{Reason: "no valid request can be made: " + err.Error(), Remedy: "a `body` or `values` for the operation in apiconform.yaml"}
		return out
	}
	out.Request = req.Method + " " + req.Path
	if req.Query != "" {
		out.Request += "?" + req.Query
	}
	if len(req.Body) > 0 {
		out.Request += " " + string(req.Body)
	}
	out.Request, out.Uses = s.Tidy(out.Request), uses(s)
	return out
}

func uses(s *subject) string {
	r := s.Op.Target
	switch {
	case s.Op.CreatesOne() && s.Policy.Undoable(s.Op.Resource):
		return "creates records, which " + s.Op.Resource.Delete.Name() + " removes"
	case s.Op.CreatesOne():
		return "creates records that stay"
	case r == nil:
		return ""
	case s.Op.Effect == model.Read && r.List != nil:
		return "takes an id from " + r.List.Name()
	case r.Create != nil && s.Policy.Creates(r) == nil:
		return "uses a record made by " + r.Create.Name()
	case r.IDSource != nil:
		return "takes an id from " + r.IDSource.Template
	}
	return "takes its id from `values` in apiconform.yaml, or else from the spec"
}
