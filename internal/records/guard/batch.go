package guard

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// batchRefs returns the records that a batch names. ok is false where it names
// none, or has anything beside ids that could widen it.
func (g *Guard) batchRefs(a resolvedRequest) (refs []model.Ref, ok bool) {
	if _, err := schema.Decode(a.Body); err != nil || !strings.Contains(strings.ToLower(a.Header.Get("Content-Type")), "json") {
		return nil, false
	}
	for name := range envelope.Fields(g.Graph.Envelope.Unwrap(a.body())) {
		if a.op.Removes() && !listsKeys(name) && !a.op.Config.Allow {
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

// judgeBatch goes by the ids in the body. Only a batch that cannot name any is sent on consent alone.
func (g *Guard) judgeBatch(a resolvedRequest) *records.Held {
	if g.Policy.Mode == records.All || a.op.Config.Allow && !takesList(a.op) {
		return nil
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

func takesList(op *model.Operation) bool {
	media := op.Body.JSON()
	if media == nil {
		return false
	}
	return media.Schema.Kind() == schema.Array || slices.ContainsFunc(media.Schema.Flat().Properties, func(p schema.Property) bool {
		return p.Schema.Kind() == schema.Array && (listsKeys(p.Name) || words.Noun(p.Name) == op.Resource.Noun)
	})
}

func listsKeys(name string) bool { return model.IsID(name) || words.Noun(name) == "key" }
