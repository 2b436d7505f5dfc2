package provoke

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// NoRows asks a list for a text that no row has, so that the observers see how it writes an empty answer.
var NoRows = &check.Shared[struct{}]{
	Name: "no rows", Kept: true,
	Run: func(c *check.Case) struct{} {
		if c.Op.List == nil || c.Op.Effect != model.Read {
			return struct{}{}
		}
		const mostFilters = 2
		text, filters := "no"+c.Records().Marker(), paging.Inputs(c.Op.Operation)
		filters = slices.DeleteFunc(filters, func(in *paging.Input) bool { return !filtersByText(c, in, text) })
		for _, in := range filters[:min(len(filters), mostFilters)] {
			p := c.Send(check.Attempt{Sent: in.String() + " that matches no row", Input: func(request *wire.Input) { in.Set(request, text) }})
			if rows, _ := c.Op.List.Rows(p.Exchange); p.Succeeded() && len(rows) == 0 {
				break
			}
		}
		return struct{}{}
	},
}

// filtersByText reports an input that takes the text, and is a search or is named like a member of the rows.
func filtersByText(c *check.Case, in *paging.Input, text string) bool {
	slot := generate.Slot{Param: in.Param, Name: in.Name, Path: in.Path, Schema: in.Schema}
	return (in.Param == nil || in.Param.In == spec.InQuery && !c.Caller().Supplies(in.Param)) && !model.IsID(in.Leaf) &&
		in.Schema.Kind() == schema.String && len(in.Schema.Validate(text, schema.Request)) == 0 && !c.Requests().Unsure(slot) &&
		(c.Op.List.Row.Property(in.Leaf) != nil || vocabulary.Records.Name.Ends(in.Leaf) || vocabulary.Queries.NoFilter.Has(in.Leaf) && in.Schema.Flat().Default == nil)
}
