package guard

import (
	"maps"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// embedded is a value in a write that describes or names a record of another kind, which the service may then create.
type embedded struct {
	resource *model.Resource
	member   string
	value    any
	required bool
}

// embeddedIn finds them by the names of members, such as role and labels, or by the names of their schemas.
func (g *Guard) embeddedIn(a resolvedRequest) []embedded {
	if a.op == nil || a.deletes() {
		return nil
	}
	var found []embedded
	for _, record := range g.described(a) {
		for name, value := range envelope.Fields(record) {
			items, many := value.([]any)
			if !many {
				items = []any{value}
			}
			for _, item := range items {
				if r := g.kindEmbedded(a.op, name, item); r != nil && r.List != nil && r.Create != nil {
					found = append(found, embedded{r, name, item, slices.Contains(g.bodySchema(a.op).Flat().Required, name)})
				}
			}
		}
	}
	return found
}

// kindEmbedded returns the resource that a member's value, or an item of it, describes or names; or nil.
func (g *Guard) kindEmbedded(op *model.Operation, member string, value any) *model.Resource {
	r := g.Graph.Named(op, member)
	if _, isObject := value.(map[string]any); r == nil && isObject {
		s := g.bodySchema(op).Property(member)
		r = g.Graph.NewRecordIn(op, member, s)
		if whole := model.WholeRecordIn(s); r == nil && whole != nil {
			r = g.Graph.Named(op, whole.Name)
		}
	}
	if r == op.Acts() {
		return nil
	}
	return r
}

// judgeEmbedded holds back an optional embedded record that nothing could tell from others' afterwards.
func (g *Guard) judgeEmbedded(a resolvedRequest) *records.Held {
	for _, e := range g.embeddedIn(a) {
		object, isObject := e.value.(map[string]any)
		refers := slices.ContainsFunc(schema.Names(object), model.IsID)
		if isObject && !e.required && !refers && !g.holdsRunID(object) {
			return hold("it embeds a record that the run could not recognise afterwards", records.LiftByAll)
		}
	}
	return nil
}

// expectEmbedded journals the records that a write embeds, for the sweep to look for. It returns what forgets them if the write is refused.
func (g *Guard) expectEmbedded(a resolvedRequest) (func(*client.Exchange), error) {
	var expected []*pendingCreate
	described := g.embeddedIn(a)
	// If the answer is lost, the name that the request gives a copy is all that tells it from its original.
	if a.isCopy() {
		described = append(described, embedded{resource: a.target.Resource, value: a.body()})
	}
	for _, e := range described {
		p := &pendingCreate{resolvedRequest: a, resource: e.resource, aside: true}
		p.marks, p.unique = marksOf(e.value, g.RunID)
		g.mu.Lock()
		maps.DeleteFunc(p.marks, func(_, mark string) bool { return g.marks[mark] })
		g.mu.Unlock()
		if _, listed := listOf(e.resource, a.target); !listed || !p.unique || len(p.marks) == 0 {
			continue
		}
		if err := g.intend(p); err != nil {
			return nil, err
		}
		expected = append(expected, p)
	}
	return func(x *client.Exchange) {
		for _, p := range expected {
			if x.Outcome().IsRefusal() {
				g.settle(p)
			}
		}
	}, nil
}

// claimOffspring covers an action, or a wrong method, whose answer names a copy of its record or a job. It returns that one's entry, or nil.
func (g *Guard) claimOffspring(a resolvedRequest, x *client.Exchange) *entry {
	ref, ok := g.offspring(a, x)
	if !ok || !g.Policy.Undoable(ref.Resource) {
		return nil
	}
	g.mu.Lock()
	known := g.owns(ref) || g.kind(ref.Resource).foreign(ref) || ref.Key() == a.target.Key()
	g.mu.Unlock()
	if known {
		return nil
	}
	var back *client.Exchange
	g.await(ref.Resource, false, func() bool {
		back = g.ask(bookkeeping, ref.Resource.Read, ref, nil)
		return back == nil || !records.Missing(back)
	})
	if back == nil && a.isCopy() {
		// Without a read, the answer must show the copy.
		back = x
	}
	if back == nil || !back.OK() {
		return nil
	}
	stored := g.Graph.Envelope.Of(back)
	if predates(stored, back) || !g.holdsRunID(stored) && !g.Owns(ref.Parent()) && !g.mentions(stored, a.target) {
		return nil
	}
	return g.enter(&pendingCreate{resolvedRequest: a}, records.Record{Ref: ref, Data: stored, Sent: stored}, nil)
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
	if r == nil || a.op != nil && a.op.Effect != model.Action {
		return model.Ref{}, false
	}
	payload := g.Graph.Envelope.Of(x)
	// A copy may stand under another parent, which its own data names.
	found := r.Locate(nil, payload)
	if len(found) == 0 {
		found = r.Locate(a.target.Values, payload)
	}
	if found = g.knownKeyFirst(r, found); len(found) > 0 && g.wrote(r, payload) {
		return found[0].Ref, true
	}
	return model.Ref{}, false
}

// mentions reports a record, such as a job, that refers to an own record as bookId or the like.
func (g *Guard) mentions(record any, own model.Ref) bool {
	if own.Resource == nil || !g.Owns(own) {
		return false
	}
	return slices.ContainsFunc(own.Resource.Locate(own.Values, record), func(s model.Sighting) bool {
		return s.Ref.Key() == own.Key() && len(s.Via) > len(own.Resource.Noun)
	})
}
