package guard

import (
	"context"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/resources"
)

// claim works out which record a create made. A record is the run's own only on
// evidence that it is new, for a create may answer with one that already existed.
func (g *Guard) claim(ctx context.Context, d *doubt, x *client.Exchange) string {
	r := d.op.Subject
	if x.OK() && !g.Graph.Envelope.Succeeded(x) {
		return ""
	}
	if r == nil {
		g.leave(Leftover{Resource: d.op.Name(), Reason: "no DELETE undoes it", anonymous: 1})
		return ""
	}
	if d.op.Role == resources.BatchCreate {
		return g.claimBatch(ctx, d, x)
	}
	sent := g.Graph.Envelope.Unwrap(d.body())
	payload := g.Graph.Envelope.Of(x)
	foreign := false
	for i, s := range g.Graph.Created(d.op, d.target, d.body(), x) {
		switch g.weigh(ctx, d, x, s, payload, i == 0) {
		case isNew:
			g.enter(d, Record{Ref: s.Ref, Data: payload, Sent: sent}, false)
			return ""
		case unconfirmed:
			g.enter(d, Record{Ref: s.Ref, Data: payload, Sent: sent}, true)
			return ""
		case isOwn:
			g.mu.Lock()
			defer g.mu.Unlock()
			g.claims[d.Request] = []Record{{Ref: s.Ref, Data: payload, Sent: sent, Repeated: true}}
			return ""
		case isForeign:
			foreign = foreign || i == 0
		case unknown:
		}
	}
	found, complete := g.search(ctx, d)
	switch {
	case found, !foreign && complete && d.unique && x.Status != http.StatusAccepted && x.Status != http.StatusCreated:
		return ""
	case foreign && d.unique && bears(d.marks, payload):
		g.Halt(r, &Held{d.op.Name() + " overwrote a record that already existed, so the run stopped creating", consentOr})
		return "it answered with a record that already existed, now holding the run's values; that record was not deleted"
	case foreign:
		if !g.calibrated(r) {
			g.Halt(r, &Held{d.op.Name() + " answered with a record that already existed, so the run stopped creating", consentOr})
		}
		return ""
	}
	return g.unidentified(d)
}

// calibrated reports whether a create has been seen to make a new record, where the run expected it.
func (g *Guard) calibrated(r *resources.Resource) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.kind(r).via != ""
}

// unidentified stops creating before unknown records pile up.
func (g *Guard) unidentified(d *doubt) string {
	g.mu.Lock()
	open := 0
	for _, other := range g.doubts {
		if other.op == d.op {
			open++
		}
	}
	g.mu.Unlock()
	if !g.calibrated(d.op.Subject) || open >= 2 {
		g.Halt(d.op.Subject, &Held{
			"the run cannot tell which record " + d.op.Name() + " creates, so it stopped creating",
			"a gjson path as `id` for that operation in apiconform.yaml",
		})
	}
	return "its answer does not show which record it created"
}

// claimBatch reads each returned id back, and leaves the rest to the sweep.
func (g *Guard) claimBatch(ctx context.Context, d *doubt, x *client.Exchange) string {
	r, sent := d.op.Subject, g.records(d.aim)
	payload := g.Graph.Envelope.Of(x)
	rows, _ := payload.([]any)
	if object, ok := payload.(map[string]any); ok {
		for _, value := range object {
			if inner, ok := value.([]any); ok && len(inner) > len(rows) {
				rows = inner
			}
		}
	}
	claimed := 0
	for i, row := range rows[:min(len(rows), len(sent))] {
		one := *d
		one.marks, one.unique = marksOf(sent[i], g.Token)
		for _, s := range r.Locate(r.Scope(d.target), row) {
			if g.weigh(ctx, &one, x, s, row, true) == isNew {
				g.enter(d, Record{Ref: s.Ref, Data: row, Sent: sent[i]}, false)
				claimed++
			}
			break
		}
	}
	if claimed < len(sent) {
		return g.unidentified(d)
	}
	return ""
}

// claimByID covers a write to an id that was shown absent: if something is there now, it is the run's.
func (g *Guard) claimByID(ctx context.Context, d *doubt, x *client.Exchange) string {
	if x.Status != http.StatusCreated {
		if back := g.ask(ctx, d.target.Resource.Read, d.target, nil); back != nil && !back.OK() && back.Status != 0 {
			return ""
		}
	}
	g.enter(d, Record{Ref: d.target, Data: g.Graph.Envelope.Of(x), Sent: g.Graph.Envelope.Unwrap(d.body())}, false)
	return ""
}

// claimSideEffect covers an action, or a wrong method, whose Location names a copy or a job that it made.
func (g *Guard) claimSideEffect(a aim, x *client.Exchange) {
	if x.Status != http.StatusCreated && x.Status != http.StatusAccepted {
		return
	}
	matches := g.Graph.Follow(x.URL, x.Header.Get("Location"))
	i := slices.IndexFunc(matches, func(m resources.Match) bool { return m.Route.IsItem() })
	if i < 0 || !g.Policy.Undoable(matches[i].Ref.Resource) {
		return
	}
	ref := matches[i].Ref
	g.mu.Lock()
	known := g.own[ref.Key()] != nil || g.kind(ref.Resource).listed[ref.Key()] || ref.Key() == a.target.Key()
	g.mu.Unlock()
	if known {
		return
	}
	back := g.readBack(context.Background(), ref, false)
	if back == nil || !back.OK() {
		return
	}
	if stored := g.Graph.Envelope.Of(back); g.bearsToken(stored) || g.Owns(ref.Parent()) || g.mentions(stored, a.target) {
		g.enter(&doubt{aim: a}, Record{Ref: ref, Data: stored, Sent: stored}, false)
	}
}

// mentions reports a record, such as a job, that refers to an own record as bookId or the like.
func (g *Guard) mentions(record any, own resources.Ref) bool {
	if own.Resource == nil || !g.Owns(own) {
		return false
	}
	found := own.Resource.Locate(own.Values, record)
	return slices.ContainsFunc(found, func(s resources.Sighting) bool {
		return s.Ref.Key() == own.Key() && len(s.Via) > len(own.Resource.Noun)
	})
}
