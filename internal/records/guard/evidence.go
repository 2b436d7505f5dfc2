package guard

import (
	"net/http"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
)

// This file gathers the evidence that ownershipOf judges.

// candidate is a record that a create may have made, and whose it is.
type candidate struct {
	model.Sighting
	ownership
	// stored is the record as it was read, or nil.
	stored any
	// missing is set where the read found nothing.
	missing bool
}

// examine judges one record that an answer names. The first record of each create is read back.
func (g *Guard) examine(p *pendingCreate, x *client.Exchange, s model.Sighting, payload any, likeliest bool) candidate {
	c, e := candidate{Sighting: s}, g.gather(p, x, s, payload)
	e.likeliest = likeliest
	if c.ownership = ownershipOf(e); c.ownership != mustRead {
		return c
	}
	e.stored, c.stored = g.readBack(p, e, s.Ref, payload)
	c.ownership = ownershipOf(e)
	c.missing = e.stored == notFound && c.ownership != ownOvertaken
	g.mu.Lock()
	defer g.mu.Unlock()
	if k := g.kind(s.Ref.Resource); c.ownership == own && c.stored != nil && (p.unique || !k.marked) {
		k.via, k.confirmed[p.op] = s.Via, true
	}
	return c
}

func (g *Guard) gather(p *pendingCreate, x *client.Exchange, s model.Sighting, payload any) evidence {
	r := s.Ref.Resource
	e := evidence{marked: p.unique, echoed: p.unique && bears(p.marks, payload), deferred: x.Status == http.StatusAccepted}
	e.announced = x.Status == http.StatusCreated || e.deferred && (s.Via == "Location" || r.IsKey(s.Via))
	e.contradicted = e.marked && !e.echoed && g.contradicts(p.marks, payload)
	e.sharedID = r.Parent != nil && !g.unique(s.Ref.ID())
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(r)
	sequence := k.sinceFirstOwn(s.Ref.ID())
	// The id in a 202 may be that of a job, which matches a record's by chance.
	mayBeJob := e.deferred && s.Via != "Location" && !e.echoed
	earlier := g.own[s.Ref.Key()]
	e.repeated = g.owns(s.Ref) && (!e.echoed && !mayBeJob && earlier.state != uncertain && earlier.deleting == 0 || sameMarks(earlier, p.marks))
	e.shadowed = g.owns(s.Ref) && !e.repeated
	if e.echoed {
		e.old = k.foreign(s.Ref) && !k.reused(p, x, s.Ref)
	} else {
		e.old = k.foreign(s.Ref) || predates(payload, x) || sequence < 0 && r.Parent == nil
	}
	e.young = g.owns(s.Ref.Parent()) || g.censused(r, p.target) || justBorn(payload, x) || sequence > 0
	// Where other creates of this kind carry a unique value, one without it is always read back.
	k.marked = k.marked || p.unique
	e.trusted = k.confirmed[p.op] && k.via == s.Via && !k.lags && !e.shadowed && !mayBeJob && (p.unique || !k.marked || r.Read == nil)
	e.revisited = earlier != nil && k.confirmed[p.op] && k.via == s.Via && !k.lags && !e.deferred
	e.searchable = g.searchable(p)
	return e
}

// readBack reads a new record, and says how it compares with the create.
func (g *Guard) readBack(p *pendingCreate, e evidence, ref model.Ref, payload any) (storedRecord, any) {
	x := g.ask(bookkeeping, ref.Resource.Read, ref, nil)
	switch {
	case x == nil || x.Failure == client.Held || x.Outcome() == client.Forbidden:
		return unreadable, nil
	case !x.OK():
		return notFound, nil
	}
	stored := g.Graph.Envelope.Of(x)
	switch {
	case e.marked && bears(p.marks, stored):
		return holdsMark, stored
	case e.marked && g.holdsRunID(stored) && (e.deferred && !e.echoed || disagree(payload, stored)),
		!e.marked && (disagree(payload, stored) || g.wrote(ref.Resource, stored)):
		return ofAnotherCreate, stored
	case predates(stored, x):
		return predating, stored
	case e.marked && g.contradicts(p.marks, stored):
		return holdsOtherValue, stored
	case justBorn(stored, x):
		return justCreated, stored
	}
	return silent, stored
}

func sameMarks(e *entry, marks map[string]string) bool {
	for name, mark := range marks {
		if e.undo.Marks[name] != mark {
			return false
		}
	}
	return true
}

// reused reports a listed id that the service has given out again after another client
// deleted its record. Some databases count on from the highest id that is left.
func (k *kind) reused(p *pendingCreate, x *client.Exchange, ref model.Ref) bool {
	// In a short list every id is near the top, so there the create must have shown that it makes records.
	telling := k.via != "" || len(k.listed) > recent
	return telling && x.Status == http.StatusCreated && !p.op.MayUpsert() && k.nearTop(ref.ID())
}

// await gives a new record a moment to appear: a longer one where it is the first of its kind, or is expected to be slow.
func (g *Guard) await(r *model.Resource, slow bool, appeared func() bool) {
	if appeared() {
		return
	}
	pauses := []time.Duration{50 * time.Millisecond, 200 * time.Millisecond}
	g.mu.Lock()
	k := g.kind(r)
	if slow || k.lags || !k.awaited {
		pauses, k.awaited = append(pauses, 500*time.Millisecond, time.Second), true
	}
	g.mu.Unlock()
	for _, pause := range pauses {
		if time.Sleep(pause); appeared() {
			g.mu.Lock()
			k.lags = true
			g.mu.Unlock()
			return
		}
	}
}

// wrote reports a record with the run id in a member that its create takes.
func (g *Guard) wrote(r *model.Resource, record any) bool {
	body := g.bodySchema(r.Create)
	for name, value := range envelope.Fields(record) {
		if p := body.Property(name); p != nil && !p.Flat().ReadOnly && strings.Contains(comparedAs(value), g.RunID) {
			return true
		}
	}
	return false
}
