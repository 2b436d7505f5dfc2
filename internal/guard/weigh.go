package guard

import (
	"context"
	"math/big"
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/resources"
)

// weight is what the evidence says about a record that a create named.
type weight int

const (
	unknown weight = iota
	isNew
	// unconfirmed records seem new, but cannot be read where they should be.
	unconfirmed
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
	// young: it was not there before the run wrote, whoever made it.
	young bool
	// announced: the status says that something was made.
	announced bool
	// calibrated: ids from this source have led to the right record before.
	calibrated bool
}

func (g *Guard) gather(d *doubt, x *client.Exchange, s resources.Sighting, payload any) evidence {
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
	e.repeated = g.owns(s.Ref) && (!e.echoed || sameMarks(g.own[s.Ref.Key()], d.marks))
	e.old = (k.listed[s.Ref.Key()] || k.given[s.Ref.Key()]) && (!e.echoed || !k.reused(d, x, s.Ref)) ||
		!e.echoed && (predates(payload, x) || sequence < 0 && r.Parent == nil)
	e.young = g.owns(s.Ref.Parent()) || k.scope(g.listTarget(r, d.target)).complete || justBorn(payload, x) || sequence > 0
	e.calibrated = k.via == s.Via
	return e
}

// weigh judges one candidate. The first record of a kind is read back, since
// the wrong member taken for the id would name someone else's record.
func (g *Guard) weigh(ctx context.Context, d *doubt, x *client.Exchange, s resources.Sighting, payload any, likeliest bool) weight {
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
	back := g.readBack(ctx, s.Ref, x.Status == http.StatusAccepted)
	if back == nil || !g.Graph.Envelope.Succeeded(back) {
		if !likeliest || !vouched {
			return unknown
		}
		return weighUnread(d, x, s, e, back != nil)
	}
	stored := g.Graph.Envelope.Of(back)
	switch {
	case d.unique && bears(d.marks, stored):
	case predates(stored, x):
		return isForeign
	case d.unique && g.contradicts(d.marks, stored):
		// Either the service lost what it was sent, or this is another record.
		if e.echoed && likeliest && e.young {
			return isNew
		}
		return isForeign
	case !vouched && !justBorn(stored, back):
		return unknown
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.kind(s.Ref.Resource).via = s.Via
	return isNew
}

// weighUnread judges the likeliest candidate where the spec offers no read, or the read found nothing.
func weighUnread(d *doubt, x *client.Exchange, s resources.Sighting, e evidence, readable bool) weight {
	r := s.Ref.Resource
	switch {
	case !readable && r.List != nil && d.unique && !e.calibrated:
		// The list can confirm it.
		return unknown
	case !readable, e.echoed && (s.Via == "Location" || r.IsKey(s.Via)):
		return isNew
	case x.Status == http.StatusAccepted && !e.echoed:
		// The id may be that of a job.
		return unknown
	}
	return unconfirmed
}

func sameMarks(e *entry, marks map[string]string) bool {
	for name, mark := range marks {
		if e.undo.Marks[name] != mark {
			return false
		}
	}
	return true
}

// recent is how far concurrent creates may overtake each other's ids.
const recent = 20

// sinceFirstOwn says whether a counter gave an id out after (1) or well before
// (-1) the run's first record. It is 0 where ids are not counted.
func (k *kind) sinceFirstOwn(id string) int {
	n, numeric := new(big.Int).SetString(id, 10)
	switch {
	case !numeric || k.firstOwn == nil || k.random():
		return 0
	case n.Cmp(k.firstOwn) >= 0:
		return 1
	case n.Add(n, big.NewInt(recent)).Cmp(k.firstOwn) < 0:
		return -1
	}
	return 0
}

// reused reports a listed id that a service which counts on from its highest
// has given out again, after another client deleted the record.
func (k *kind) reused(d *doubt, x *client.Exchange, ref resources.Ref) bool {
	n, numeric := new(big.Int).SetString(ref.ID(), 10)
	return numeric && x.Status == http.StatusCreated && !d.op.MayUpsert() && (k.via != "" || len(k.listed) > recent) &&
		(n.Add(n, big.NewInt(recent)).Cmp(k.highest) > 0 || k.sinceFirstOwn(ref.ID()) > 0)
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
