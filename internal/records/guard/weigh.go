package guard

import (
	"math/big"
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// weight is what the evidence says about a record that a create named.
type weight int

const (
	unknown weight = iota
	isNew
	// unseen records seem new, but cannot be read where they should be.
	unseen
	// altered records seem new, but hold other values than those sent.
	altered
	// isOwn records were made by an earlier create of the run.
	isOwn
	isForeign
)

// evidence is what a create's answer, and the ledger, say about a record.
type evidence struct {
	// echoed: the answer holds a value that is unique to this create. contradicted: it has another in that place.
	echoed, contradicted bool
	// repeated: the ledger has it. old: it was there before the run wrote.
	repeated, old bool
	// shadowed: the ledger has another record by that id.
	shadowed bool
	// young: it was not there before the run wrote, whoever made it.
	young bool
	// announced: the status says that something was made.
	announced bool
	// calibrated: ids from this source have led to the right record before, and at once.
	calibrated bool
	// searchable: the list can tell which record it is.
	searchable bool
}

func (g *Guard) gather(d *pendingCreate, x *client.Exchange, s model.Sighting, payload any) evidence {
	r := s.Ref.Resource
	e := evidence{
		echoed:    d.unique && bears(d.marks, payload),
		announced: x.Status == http.StatusCreated || x.Status == http.StatusAccepted && (s.Via == "Location" || r.IsKey(s.Via)),
	}
	e.contradicted = d.unique && !e.echoed && g.contradicts(d.marks, payload)
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(r)
	sequence := k.sinceFirstOwn(s.Ref.ID())
	// The id in a 202 may be that of a job, which matches a record's by chance.
	mayBeJob := x.Status == http.StatusAccepted && s.Via != "Location" && !e.echoed
	e.repeated = g.owns(s.Ref) && (!e.echoed && !mayBeJob || sameMarks(g.own[s.Ref.Key()], d.marks))
	e.shadowed = g.owns(s.Ref) && !e.repeated
	if e.echoed {
		e.old = k.foreign(s.Ref) && !k.reused(d, x, s.Ref)
	} else {
		e.old = k.foreign(s.Ref) || predates(payload, x) || sequence < 0 && r.Parent == nil
	}
	e.young = g.owns(s.Ref.Parent()) || g.censused(r, d.target) || justBorn(payload, x) || sequence > 0
	// A create without the unique value that its like have could pass for any of them, so it is read back if it can be.
	k.marked = k.marked || d.unique
	e.calibrated = k.via == s.Via && !k.lags && !e.shadowed && !mayBeJob && (d.unique || !k.marked || r.Read == nil)
	e.searchable = g.searchable(d)
	return e
}

// weigh judges one candidate. The first record of a kind is read back, since
// the wrong member taken for the id would name someone else's record.
func (g *Guard) weigh(by caller, d *pendingCreate, x *client.Exchange, s model.Sighting, payload any, likeliest bool) weight {
	e := g.gather(d, x, s, payload)
	switch {
	case e.repeated && likeliest:
		return isOwn
	case e.old:
		return isForeign
	case e.calibrated && (e.echoed || e.announced && e.young):
		return isNew
	case e.contradicted:
		return isForeign
	}
	vouched := e.echoed || e.announced || e.young
	back := g.readBack(by, s.Ref, x.Status == http.StatusAccepted)
	if back == nil || !back.OK() {
		if !likeliest || !vouched {
			return unknown
		}
		return weighUnread(x, e, back != nil)
	}
	stored := g.Graph.Envelope.Of(back)
	switch {
	case d.unique && bears(d.marks, stored):
	case e.shadowed, d.unique && !e.echoed && x.Status == http.StatusAccepted && g.bearsToken(stored),
		d.unique && g.bearsToken(stored) && disagree(payload, stored),
		!d.unique && (disagree(payload, stored) || g.wrote(s.Ref.Resource, stored)):
		// It is the record of another create of the run's.
		return unknown
	case predates(stored, x):
		return isForeign
	case d.unique && g.contradicts(d.marks, stored):
		// Either the service lost what it was sent, or this is another record: a short
		// id under an own parent may be that of someone else's, if the service ignores the parent.
		if e.echoed && likeliest && e.young && (s.Ref.Resource.Parent == nil || g.unique(s.Ref.ID())) {
			return altered
		}
		return isForeign
	case !vouched && !justBorn(stored, back):
		return unknown
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if k := g.kind(s.Ref.Resource); d.unique || !k.marked {
		k.via = s.Via
	}
	return isNew
}

// weighUnread judges the likeliest candidate where the spec offers no read, or the read found nothing.
func weighUnread(x *client.Exchange, e evidence, readable bool) weight {
	switch {
	case !readable && e.searchable && !e.calibrated:
		return unknown
	case !readable:
		return isNew
	case x.Status == http.StatusAccepted && !e.echoed:
		// The id may be that of a job.
		return unknown
	}
	return unseen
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
func (k *kind) reused(d *pendingCreate, x *client.Exchange, ref model.Ref) bool {
	n, numeric := number(ref.ID())
	if !numeric || x.Status != http.StatusCreated || d.op.MayUpsert() {
		return false
	}
	// In a short list, every id is near the top; so the create must have shown that it makes records.
	telling := k.via != "" || len(k.listed) > recent
	nearTop := n.Add(n, big.NewInt(recent)).Cmp(k.highest) > 0 || k.sinceFirstOwn(ref.ID()) > 0
	return telling && nearTop
}

// readBack reads a new record. It returns nil where the run cannot read the resource.
func (g *Guard) readBack(by caller, ref model.Ref, slow bool) (x *client.Exchange) {
	if ref.Resource.Read == nil {
		return nil
	}
	g.await(ref.Resource, slow, func() bool {
		x = g.ask(by, ref.Resource.Read, ref, nil)
		return x == nil || !records.Missing(x)
	})
	if x != nil && (x.Failure == client.Held || x.Status == http.StatusForbidden) {
		return nil
	}
	return x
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
