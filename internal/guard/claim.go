package guard

import (
	"context"
	"math/big"
	"net/http"
	"slices"
	"time"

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
	if found, complete := g.search(ctx, d); found {
		return ""
	} else if !foreign && complete && d.unique && x.Status != http.StatusAccepted && x.Status != http.StatusCreated {
		return ""
	}
	if foreign {
		g.Halt(r, &Held{d.op.Name() + " answered with a record that already existed, so the run stopped creating", consentOr})
		return ""
	}
	return g.unidentified(d)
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
	worked := g.kind(d.op.Subject).via != ""
	g.mu.Unlock()
	if !worked || open >= 2 {
		g.Halt(d.op.Subject, &Held{
			"the run cannot tell which record " + d.op.Name() + " creates, so it stopped creating",
			"a gjson path as `id` for that operation in apiconform.yaml",
		})
	}
	return "its answer does not show which record it created"
}

type weight int

const (
	unknown weight = iota
	isNew
	// unconfirmed records echo what was sent, but cannot be read where they should be.
	unconfirmed
	isOwn
	isForeign
)

// weigh judges one candidate. The first record of a kind is read back, since
// the wrong member taken for the id would name someone else's record.
func (g *Guard) weigh(ctx context.Context, d *doubt, x *client.Exchange, s resources.Sighting, payload any, likeliest bool) weight {
	echoed := d.unique && bears(d.marks, payload)
	g.mu.Lock()
	k := g.kind(s.Ref.Resource)
	repeated := g.owns(s.Ref) && (!echoed || sameMarks(g.own[s.Ref.Key()], d.marks))
	listed := (k.listed[s.Ref.Key()] || k.given[s.Ref.Key()]) && (!echoed || !k.reused(d, x, s.Ref))
	calibrated, unseen := k.via == s.Via, g.unseen(d, s.Ref)
	g.mu.Unlock()
	switch {
	case repeated && likeliest:
		return isOwn
	case listed, predates(payload, x) && !echoed, d.unique && g.contradicts(d.marks, payload) && !likeliest:
		return isForeign
	case calibrated && echoed:
		return isNew
	}
	announced := x.Status == http.StatusCreated || x.Status == http.StatusAccepted && (s.Via == "Location" || d.op.Subject.IsKey(s.Via))
	vouched := echoed || (announced || unseen || justBorn(payload, x)) && (!d.unique || !g.contradicts(d.marks, payload))
	back := g.readBack(ctx, s.Ref, x.Status == http.StatusAccepted)
	if back == nil || !g.Graph.Envelope.Succeeded(back) {
		switch {
		case !likeliest || !vouched || x.Status == http.StatusAccepted && back != nil && !echoed:
			return unknown
		case back == nil && s.Ref.Resource.List != nil && d.unique && !calibrated:
			return unknown
		case back == nil, echoed && (s.Via == "Location" || s.Ref.Resource.IsKey(s.Via)):
			return isNew
		}
		return unconfirmed
	}
	stored := g.Graph.Envelope.Of(back)
	switch {
	case d.unique && bears(d.marks, stored):
	case predates(stored, x):
		return isForeign
	case d.unique && g.contradicts(d.marks, stored):
		// Either the service lost what it was sent, or this is another record.
		if !echoed || !likeliest || !unseen {
			return isForeign
		}
		return isNew
	case !vouched:
		return unknown
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	k.via = s.Via
	return isNew
}

func sameMarks(e *entry, marks map[string]string) bool {
	for name, mark := range marks {
		if e.undo.Marks[name] != mark {
			return false
		}
	}
	return true
}

// reused reports a listed id that a service which counts on from its highest
// has given out again, after another client deleted the record.
func (k *kind) reused(d *doubt, x *client.Exchange, ref resources.Ref) bool {
	const recent = 20
	n, numeric := new(big.Int).SetString(ref.ID(), 10)
	return numeric && x.Status == http.StatusCreated && !d.op.MayUpsert() && (k.via != "" || len(k.listed) > recent) &&
		n.Add(n, big.NewInt(recent)).Cmp(k.highest) > 0
}

// unseen reports evidence, short of a mark, that a record was not there before.
func (g *Guard) unseen(d *doubt, ref resources.Ref) bool {
	k := g.kind(ref.Resource)
	return g.owns(ref.Parent()) || k.scope(g.listTarget(ref.Resource, d.target)).complete || ref.Resource.List == nil && k.via != ""
}

// readBack gives a new record a moment to appear. It returns nil where the run cannot read the resource.
func (g *Guard) readBack(ctx context.Context, ref resources.Ref, slow bool) *client.Exchange {
	pauses := []time.Duration{50 * time.Millisecond, 200 * time.Millisecond}
	if slow {
		pauses = append(pauses, time.Second)
	}
	x := g.ask(ctx, ref.Resource.Read, ref, nil)
	for _, pause := range pauses {
		if x == nil || !Missing(x) {
			break
		}
		time.Sleep(pause)
		x = g.ask(ctx, ref.Resource.Read, ref, nil)
	}
	if x != nil && (x.Failure == client.Held || x.Status == http.StatusForbidden) {
		return nil
	}
	return x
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
