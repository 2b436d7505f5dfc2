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
	Name string `json:"name"`
	// Effect is what the operation is taken for: read, create, update, delete, action, bulk, session or unknown.
	Effect string `json:"effect"`
	// Evidence says why, the surest first.
	Evidence []OutlineEvidence `json:"evidence"`
	Consumes []OutlineSlot     `json:"consumes,omitempty"`
	Produces *OutlineProduct   `json:"produces,omitempty"`
	// Undo names the operation that takes it back.
	Undo   string   `json:"undo,omitempty"`
	Checks []string `json:"checks"`
	// Request is the minimal valid one, with made-up ids where a run would find real ones.
	Request string `json:"request,omitempty"`
	// Uses says which records it would be sent to.
	Uses string `json:"uses,omitempty"`
	// Consent says what `allow` or --writes all lets it do, where it would otherwise be held back.
	Consent   string            `json:"consent,omitempty"`
	Skipped   *reports.Omission `json:"skipped,omitempty"`
	Defective bool              `json:"defective,omitempty"`
}

// OutlineEvidence is one reason for an operation's effect.
type OutlineEvidence = struct {
	// Source is config, links, structure or words.
	Source string `json:"source"`
	Detail string `json:"detail"`
}

// OutlineSlot is an input that takes the key of a record.
type OutlineSlot = struct {
	// Resource is the path of such a record.
	Resource string `json:"resource"`
	// In is path, query, header or body. Name is empty where the input is the whole body.
	In   string `json:"in"`
	Name string `json:"name"`
	// Many is set where it takes a list of keys.
	Many bool `json:"many,omitempty"`
}

// OutlineProduct is the kind of record that an operation creates or lists.
type OutlineProduct = struct {
	Resource string `json:"resource"`
	// Keys are the members of the answer that may be a record's key, the likeliest first.
	Keys []string `json:"keys,omitempty"`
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
