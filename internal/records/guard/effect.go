package guard

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// claimSideEffect covers an action, or a wrong method, whose answer names a copy or a job that it made.
func (g *Guard) claimSideEffect(a resolvedRequest, x *client.Exchange) {
	ref, ok := g.offspring(a, x)
	if !ok || !g.Policy.Undoable(ref.Resource) {
		return
	}
	g.mu.Lock()
	known := g.owns(ref) || g.kind(ref.Resource).foreign(ref) || ref.Key() == a.target.Key()
	g.mu.Unlock()
	if known {
		return
	}
	back := g.readBack(bookkeeping, ref, false)
	if back == nil || !back.OK() {
		return
	}
	stored := g.Graph.Envelope.Of(back)
	if !predates(stored, back) && (g.bearsToken(stored) || g.Owns(ref.Parent()) || g.mentions(stored, a.target)) {
		g.enter(&pendingCreate{resolvedRequest: a}, records.Record{Ref: ref, Data: stored, Sent: stored})
	}
}

// offspring reads which record an answer announces: by Location, or as a copy of the target in its body.
func (g *Guard) offspring(a resolvedRequest, x *client.Exchange) (model.Ref, bool) {
	if x.Status == http.StatusCreated || x.Status == http.StatusAccepted {
		for _, m := range g.Graph.Follow(x.URL, x.Header.Get("Location")) {
			if m.Route.IsItem() {
				return m.Ref, true
			}
		}
	}
	r := a.target.Resource
	if r == nil || !x.OK() || a.op != nil && a.op.Effect != model.Action {
		return model.Ref{}, false
	}
	payload := g.Graph.Envelope.Of(x)
	if found := r.Locate(a.target.Values, payload); len(found) > 0 && g.wrote(r, payload) {
		return found[0].Ref, true
	}
	return model.Ref{}, false
}

// mentions reports a record, such as a job, that refers to an own record as bookId or the like.
func (g *Guard) mentions(record any, own model.Ref) bool {
	if own.Resource == nil || !g.Owns(own) {
		return false
	}
	found := own.Resource.Locate(own.Values, record)
	return slices.ContainsFunc(found, func(s model.Sighting) bool {
		return s.Ref.Key() == own.Key() && len(s.Via) > len(own.Resource.Noun)
	})
}
