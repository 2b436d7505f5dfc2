package run

import (
	"context"
	"runtime"
	"slices"

	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/reports"
)

// Preview is what a run would do.
type Preview struct {
	Run reports.Run
	// Format is the spec's, such as "OpenAPI 3.0.3".
	Format, BasePath string
	Writes           records.Mode
	Cases            int
	Operations       []OperationPreview
	Defects          []reports.Defect
	Notices          []string
}

// NewPreview says what a run would send and skip. It contacts no service.
func NewPreview(ctx context.Context, options Options) (*Preview, error) {
	p, err := offlinePlan(ctx, options, "plan")
	// A spec without operations has an empty preview, which still lists its defects.
	if err != nil && (p == nil || p.service.Graph == nil || len(p.service.Graph.Operations) > 0) {
		return nil, err
	}
	operations := slices.DeleteFunc(slices.Clone(p.operations), func(o *OperationCases) bool { return o.Op == nil })
	preview := &Preview{
		Run: p.About(), Format: p.service.Graph.Document.Format, BasePath: p.service.Graph.Prefix, Writes: p.options.Writes,
		Operations: make([]OperationPreview, len(operations)), Defects: p.defects(), Notices: p.notices(),
	}
	_, preview.Cases = p.Progress()
	parallel.Each(len(operations), runtime.GOMAXPROCS(0), func(i int) {
		if ctx.Err() == nil {
			preview.Operations[i] = p.outline(operations[i])
		}
	})
	return masked(p.setup, preview), ctx.Err()
}
