package suites

import (
	"context"

	"github.com/apiconform/apiconform/internal/run"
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
	p, err := run.NewPreview(ctx, c.options())
	if err != nil {
		return nil, err
	}
	o := &Outline{
		Version: reports.Version, Spec: p.Run.Spec, Format: p.Format, BasePath: p.BasePath,
		Profile: p.Run.Profile, Writes: string(p.Writes), Notices: p.Notices, Defects: p.Defects,
		Summary:    OutlineSummary{Operations: len(p.Operations), Cases: p.Cases},
		Operations: make([]OutlineOperation, len(p.Operations)),
	}
	for i, op := range p.Operations {
		o.Operations[i] = OutlineOperation(op)
		if op.Skipped != nil {
			o.Summary.Skipped++
		}
		if op.Defective {
			o.Summary.Defective++
		}
	}
	return o, nil
}
