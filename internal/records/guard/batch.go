package guard

import (
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// legible reports a body that is JSON throughout, or XML where the operation takes no JSON, and says so.
func (a resolvedRequest) legible() bool {
	if s := xmlSchema(a.Operation); s != nil && spec.IsXML(a.Header.Get("Content-Type")) {
		_, err := wire.ReadXML(a.Body, s)
		return err == nil && a.Operation.Body.JSON() == nil
	}
	_, err := schema.Decode(a.Body)
	return err == nil && (a.op.Body.JSON() != nil || a.op.Body.Data() == nil) && strings.Contains(strings.ToLower(a.Header.Get("Content-Type")), "json")
}

// judgeLegible holds back a bulk write whose body a service might fail to read, and then carry out without its filter.
func judgeLegible(a resolvedRequest) *records.Held {
	if a.op.Effect == model.Bulk && a.op.Body.Data() != nil && len(a.Body) > 0 && !a.legible() {
		return hold("a bulk write with a body that cannot be read could change any record", records.LiftByAll)
	}
	return nil
}

// batchRefs returns the records that a batch names. ok is false where it names
// none, or has anything beside ids that could widen it.
func (g *Guard) batchRefs(a resolvedRequest) (refs []model.Ref, ok bool) {
	if !a.legible() {
		return nil, false
	}
	for name := range envelope.Fields(g.Graph.Envelope.Unwrap(a.body())) {
		if vocabulary.Inputs.Inverse.In(name) || a.op.Removes() && !model.ListsKeys(name) && !a.op.Config.Allow {
			return nil, false
		}
	}
	r := a.op.Resource
	for _, record := range g.described(a) {
		found := r.Locate(r.Scope(a.target), record)
		if len(found) == 0 || found[0].Via != "value" && !r.IsKey(found[0].Via) {
			return nil, false
		}
		refs = append(refs, found[0].Ref)
	}
	return refs, len(refs) > 0
}

// judgeBatch goes by the ids in the body.
func (g *Guard) judgeBatch(a resolvedRequest) *records.Held {
	if g.Policy.Mode == records.All {
		return nil
	}
	if a.op.Config.Allow && !a.op.TakesList() {
		return g.judgeFilter(a)
	}
	refs, ok := g.batchRefs(a)
	if ok && !slices.ContainsFunc(refs, func(ref model.Ref) bool { return !g.spares(a.op, ref) }) {
		return nil
	}
	held := hold("a batch that does not name just the run's own records could change any", records.LiftByConsentOrAll)
	if a.op.Config.Allow {
		held.Remedy = records.LiftByAll
	}
	return held
}

var unfiltered = hold("without its filter it could change any record", records.LiftByAll)

// judgeFilter admits an allowed bulk write without keys: under a record of the run's own, or with all that the config narrows it by.
func (g *Guard) judgeFilter(a resolvedRequest) *records.Held {
	if a.target.Resource != nil && g.owns(a.target) {
		return g.judgeBodyKey(a)
	}
	query, _ := url.ParseQuery(a.Query)
	sent := []any{a.body()}
	for name := range query {
		sent = append(sent, query.Get(name))
	}
	filter := scalars([]any{a.op.Config.Body, a.op.Config.Values})
	kept := !slices.ContainsFunc(filter, func(text string) bool {
		return !holds(sent, text) && !slices.Contains(a.target.Values, text) && !strings.Contains(text, "{unique}")
	})
	switch {
	case !kept, lacksKeys(a):
		return unfiltered
	case a.target.Resource != nil && !g.consented(a.op, a.target):
		return notOwn
	}
	return g.judgeBodyKey(a)
}

// lacksKeys reports a write whose list of ids is missing, empty or garbled, which many services take for all records. It goes by
// a list that is just called ids, unless that is optional and the config has a filter; and in a bulk write by any that is required.
func lacksKeys(a resolvedRequest) bool {
	query, _ := url.ParseQuery(a.Query)
	filtered := a.op.Config.Body != nil || len(a.op.Config.Values) > 0
	return slices.ContainsFunc(paging.Inputs(a.op.Operation), func(in *paging.Input) bool {
		required, bare := in.Required && len(in.Path) <= 1, len(words.Split(in.Leaf)) == 1
		selects := bare && (required || !filtered) || required && a.op.Effect == model.Bulk
		if !selects || !model.IsID(in.Leaf) || in.Schema.Kind() != schema.Array || in.Param != nil && in.Param.In != spec.InQuery {
			return false
		}
		value, _ := model.ValueOf(in, query, a.body())
		_, isList := value.([]any)
		garbled := in.Param == nil && a.op.Body.JSON() != nil && (!isList || !a.legible())
		return garbled || strings.Join(scalars(value), "") == ""
	})
}
