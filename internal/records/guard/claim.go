package guard

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// claim works out which record a create made. It returns why that stays open, or "".
func (g *Guard) claim(p *pendingCreate, x *client.Exchange) string {
	switch {
	case p.op.Resource == nil:
		g.leave(Leftover{Resource: p.op.Name(), Reason: noUndo, anonymous: 1})
		return ""
	case p.op.CreatesMany():
		return g.claimBatch(p, x)
	}
	// Some creates take one record or a list of them.
	if _, sentList := p.body().([]any); sentList && g.claimRows(p, x) {
		return ""
	}
	record := records.Record{Data: g.Graph.Envelope.Of(x), Sent: g.Graph.Envelope.Unwrap(p.body())}
	if g.claimByJob(p, x, record) {
		return ""
	}
	var best candidate
	g.await(p.op.Resource, x.Status == http.StatusAccepted, func() bool {
		best = g.bestCandidate(p, x, record.Data)
		return !best.missing
	})
	record.Ref = best.Ref
	switch best.ownership {
	case own:
		g.enter(p, record, best.stored)
		return ""
	case ownUnconfirmed, ownAltered:
		return g.claimUncertain(p, x, record, best)
	case ownEarlier:
		return g.claimRepeated(p, x, record)
	case ownOvertaken:
		// With a list, the sweep still looks for its values.
		return ""
	default:
		return g.claimUnnamed(p, x, best)
	}
}

// bestCandidate tries each record that the answer may name, since only a read shows which member is the key.
// Without a sure one, it returns the verdict on the likeliest.
func (g *Guard) bestCandidate(p *pendingCreate, x *client.Exchange, payload any) candidate {
	var likeliest candidate
	for i, s := range g.knownKeyFirst(p.op.Resource, g.Graph.Created(p.op, p.target, p.body(), x)) {
		c := g.examine(p, x, s, payload, i == 0)
		if c.ownership == own || c.ownership == ownEarlier {
			return c
		}
		if i == 0 {
			likeliest = c
		}
	}
	return likeliest
}

// knownKeyFirst puts first the sighting by the member that has addressed a record of this kind.
func (g *Guard) knownKeyFirst(r *model.Resource, sightings []model.Sighting) []model.Sighting {
	g.mu.Lock()
	defer g.mu.Unlock()
	via := g.kind(r).via
	if i := slices.IndexFunc(sightings, func(s model.Sighting) bool { return s.Via == via }); i > 0 {
		sightings[0], sightings[i] = sightings[i], sightings[0]
	}
	return sightings
}

// claimUncertain takes an answer's word for the id only if the list has the record under no other.
func (g *Guard) claimUncertain(p *pendingCreate, x *client.Exchange, record records.Record, c candidate) string {
	if found, _ := g.search(p); found {
		g.calibrate(p, x)
		return ""
	}
	e := g.enter(p, record, c.stored)
	if c.ownership == ownAltered {
		return ""
	}
	g.mu.Lock()
	e.state = unconfirmed
	g.mu.Unlock()
	if !g.calibrated(record.Resource) || g.open(p.op) >= tolerated {
		g.Halt(record.Resource, untraceable(p.op))
	}
	return "no record was found under the id that it answered with"
}

// claimRepeated covers an answer that names an earlier record of the run's own.
func (g *Guard) claimRepeated(p *pendingCreate, x *client.Exchange, record records.Record) string {
	// Some services store a second record of one name, and then answer with the first.
	if x.Status == http.StatusCreated && (!p.unique || !bears(p.marks, record.Data)) {
		if found, _ := g.search(p); found {
			return ""
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	e := g.own[record.Key()]
	if x.Status == http.StatusCreated && !sameMarks(e, p.marks) && agrees(p.marks, record.Data) {
		return "it answered 201 with its own values, under the id of another record"
	}
	record.Repeated, p.entry = true, e
	p.made = []records.Record{record}
	return ""
}

// claimUnnamed covers an answer that names no new record, or one that already existed.
func (g *Guard) claimUnnamed(p *pendingCreate, x *client.Exchange, named candidate) string {
	r, foreign := p.op.Resource, named.ownership == someoneElses
	deferred := x.Status == http.StatusAccepted
	announced := deferred || x.Status == http.StatusCreated
	var found, complete bool
	g.await(r, deferred, func() bool {
		found, complete = g.search(p)
		// A 201 that names an existing record has made none to wait for. A record without a mark needs
		// a whole list, which other writes may have disturbed, and no later sweep would find it.
		return found || !complete && p.unique || !announced || foreign && !deferred
	})
	found = found || !foreign && g.searchAsDuplicate(p)
	switch {
	case found:
		g.calibrate(p, x)
	case !foreign && complete && p.unique && p.op.Anonymous && g.calibrated(r):
		// This is how it answers when it makes a record, and a list may hide some, as a tree does those without a parent.
		g.mu.Lock()
		p.unlisted = true
		g.mu.Unlock()
		g.unidentified(p)
		return "it reported success, but its list does not show the record"
	case !foreign && complete && p.unique && !announced:
		// Nothing was made.
	case !foreign || deferred:
		return g.unidentified(p)
	case p.unique && bears(p.marks, g.Graph.Envelope.Of(x)):
		g.overwrote(named.Ref, p.op, true)
	case !g.calibrated(r):
		g.Halt(r, hold(p.op.Name()+" answered with a record that already existed, so the run stopped creating", records.LiftByConsentOrAll))
	}
	return ""
}

// overwrote reports an existing record that has the values of a create, and stops further ones.
func (g *Guard) overwrote(ref model.Ref, op *model.Operation, possible bool) {
	g.Halt(ref.Resource, hold(op.Name()+" may have overwritten a record that already existed, so the run stopped creating", records.LiftByConsentOrAll))
	g.leave(Leftover{Resource: g.name(ref), Reason: "it existed before, and has the values that " + op.Name() + " was sent", Changed: true, Possible: possible})
}

// viaList is the source of ids for a create whose answer has none that is right.
const viaList = "the list"

// calibrate notes which part of an answer, if any, named the record that a search has just found.
func (g *Guard) calibrate(p *pendingCreate, x *client.Exchange) {
	sightings := g.Graph.Created(p.op, p.target, p.body(), x)
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(p.op.Resource)
	k.via, k.confirmed[p.op], k.marked = cmp.Or(k.via, viaList), true, k.marked || p.unique
	for _, s := range sightings {
		if s.Ref.Key() == p.entry.ref.Key() {
			k.via = s.Via
		}
	}
}

// calibrated reports whether a create has been seen to make a new record, where the run expected it.
func (g *Guard) calibrated(r *model.Resource) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.kind(r).via != ""
}

// tolerated is how many records of a kind may be unaccounted for, or refuse to go, before the run creates no more.
const tolerated = 2

// unidentified stops creating before unknown records pile up.
func (g *Guard) unidentified(p *pendingCreate) string {
	if !g.calibrated(p.op.Resource) || g.open(p.op) >= tolerated {
		g.Halt(p.op.Resource, untraceable(p.op))
	}
	return unnamed
}

const unnamed = "its answer does not show which record it created"

func untraceable(op *model.Operation) *records.Held {
	return hold("the run cannot tell which record "+op.Name()+" creates, so it stopped creating", "a gjson path as `id` for that operation in apiconform.yaml")
}

// open counts an operation's creates whose fate is not known.
func (g *Guard) open(op *model.Operation) (n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, p := range g.kind(op.Acts()).creates {
		if p.op == op && p.open() {
			n++
		}
	}
	return n
}

// claimBatch leaves to the sweep what the answer does not name.
func (g *Guard) claimBatch(p *pendingCreate, x *client.Exchange) string {
	if g.claimRows(p, x) || len(g.described(p.resolvedRequest)) == 0 {
		return ""
	}
	return g.unidentified(p)
}

// claimRows reads back each id in the answer to a list of records. It reports whether that has found all of them.
func (g *Guard) claimRows(p *pendingCreate, x *client.Exchange) bool {
	r, sent := p.op.Resource, g.described(p.resolvedRequest)
	payload := g.Graph.Envelope.Of(x)
	rows, _ := payload.([]any)
	if object, ok := payload.(map[string]any); ok {
		for _, value := range object {
			if inner, ok := value.([]any); ok && len(inner) > len(rows) {
				rows = inner
			}
		}
	}
	for i, row := range rows[:min(len(rows), len(sent))] {
		one := *p
		one.marks, one.unique = marksOf(sent[i], g.RunID)
		if found := g.knownKeyFirst(r, r.Locate(r.Scope(p.target), row)); len(found) > 0 {
			if c := g.examine(&one, x, found[0], row, true); c.ownership == own {
				g.enter(p, records.Record{Ref: c.Ref, Data: row, Sent: sent[i]}, c.stored)
			}
		}
	}
	return len(sent) > 0 && len(p.made) >= len(sent)
}

// claimByID covers a write to an id that was shown absent: if something is there now, it is the run's.
func (g *Guard) claimByID(p *pendingCreate, x *client.Exchange) string {
	if x.Status != http.StatusCreated {
		switch back := g.ask(bookkeeping, p.target.Resource.Read, p.target, nil); {
		case back == nil, back.OK(), back.Failure == client.Held:
		case failed("", back).passing, !g.healthy(p.target):
			return "it succeeded, and reading its record " + back.Describe()
		default:
			return ""
		}
	}
	g.enter(p, records.Record{Ref: p.target, Data: g.Graph.Envelope.Of(x), Sent: g.Graph.Envelope.Unwrap(p.body())}, nil)
	return ""
}
