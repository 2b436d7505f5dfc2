package lifecycle

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

func lastVariable(op *model.Operation) *spec.Parameter { return op.Variables[len(op.Variables)-1] }

// idList finds the array of ids in a JSON body. Its name is "" where that is the body itself.
func idList(op *model.Operation) (schema.Property, bool) {
	body := op.Body.JSON().Schema
	if body.Kind() == schema.Array {
		return schema.Property{Schema: body}, body.Flat().Items.Kind() != schema.Object
	}
	for _, p := range body.Flat().Properties {
		if p.Schema.Kind() == schema.Array && model.IsID(p.Name) && op.Resource.IsKey(words.Noun(p.Name)) {
			return p, true
		}
	}
	return schema.Property{}, false
}

func takesIDs(op *model.Operation) bool {
	_, ok := idList(op)
	return ok
}

// withIDs is the control with these ids, in the body or else in the path.
func withIDs(c *check.Case, ids []string) check.Attempt {
	typed := func(list *schema.Schema) []any {
		values := make([]any, len(ids))
		for i, id := range ids {
			values[i] = model.Typed(list.Flat().Items, id)
		}
		return values
	}
	return check.Attempt{Sent: fmt.Sprintf("%d ids", len(ids)), Input: func(in *wire.Input) {
		if c.Op.Route.IsItem() {
			in.Params[lastVariable(c.Op)] = typed(lastVariable(c.Op).Schema)
			return
		}
		list, _ := idList(c.Op)
		if body, ok := in.Body.(map[string]any); ok {
			body[list.Name] = typed(list.Schema)
			return
		}
		in.Body = typed(list.Schema)
	}}
}

// liveIDs returns up to n ids from the resource's list, as it is at present.
func liveIDs(c *check.Case, r *model.Resource, under model.Ref, n int) []string {
	if r.List == nil || r.List == c.Op || r.List.Target != under.Resource {
		return nil
	}
	rows, _ := c.Records().Rows(r.List, under, 1)
	var ids []string
	for _, row := range rows {
		if found := r.List.Row(under, row); len(found) > 0 && len(ids) < n {
			ids = append(ids, found[0].Ref.ID())
		}
	}
	return ids
}

func judgeListByIDs(c *check.Case, control *check.Probe) {
	judgeSeveral(c, c.Op.Resource, control.Target.Ref, liveIDs(c, c.Op.Resource, control.Target.Ref, 2))
}

func judgeJoinedIDs(c *check.Case, control *check.Probe) {
	r, parent, most := c.Op.Target, control.Target.Parent(), c.Setting.Int("most-ids")
	ids := liveIDs(c, r, parent, max(2, most+1))
	judgeSeveral(c, r, parent, ids[:min(2, len(ids))])
	// A limit that the spec states is for request/parameter to hold the service to.
	if stated := lastVariable(c.Op).Schema.Flat().MaxItems; most == 0 || len(ids) <= most || stated != nil && *stated <= most {
		return
	}
	a := withIDs(c, ids)
	a.Intent = check.Negotiated
	if p := c.Send(a); c.Answered(p, "too many ids") && p.Succeeded() {
		c.Report(check.Finding{
			Cause: "accepted: too many ids", Message: fmt.Sprintf("%s to more than %d ids in the path", p.Describe(), most),
			Expected: "a refusal, and a batch route for more", Probe: p, Spec: lastVariable(c.Op).Position,
		})
	}
}

// judgeSeveral asks for two records, and wants both.
func judgeSeveral(c *check.Case, r *model.Resource, under model.Ref, ids []string) {
	if len(ids) < 2 {
		c.Omit("no list shows two records to ask for", "a list with two records or more")
		return
	}
	p := c.Send(withIDs(c, ids))
	if !c.Answered(p, "several ids") || !c.Readable(p) {
		return
	}
	rows := listIn(p.Payload())
	if c.Op.List != nil {
		rows, _ = c.Op.List.Rows(p.Exchange)
	}
	var got []string
	for _, row := range rows {
		for _, s := range r.Locate(r.Scope(under), row) {
			got = append(got, s.Ref.ID())
		}
	}
	switch {
	case !p.Succeeded():
		c.Report(check.Finding{Cause: "refused: several ids", Message: p.Describe() + " to the ids of two records that exist", Actual: p.Excerpt(), Probe: p})
	case slices.ContainsFunc(rows, func(row any) bool { return envelope.Fields(row) == nil }):
		wrongForm(c, p, "a list of resources")
	case !slices.Contains(got, ids[0]) || !slices.Contains(got, ids[1]):
		wrongForm(c, p, "both records that were asked for")
	default:
		c.Pass()
	}
}
