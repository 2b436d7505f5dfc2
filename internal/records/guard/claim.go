package guard

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// claim works out which record a create made. A record is the run's own only on
// evidence that it is new, for a create may answer with one that already existed.
func (g *Guard) claim(by caller, d *pendingCreate, x *client.Exchange) string {
	switch {
	case x.FailedUnder2xx():
		return ""
	case d.op.Resource == nil:
		g.leave(Leftover{Resource: d.op.Name(), Reason: noUndo, anonymous: 1})
		return ""
	case d.op.CreatesMany():
		return g.claimBatch(by, d, x)
	}
	record := records.Record{Data: g.Graph.Envelope.Of(x), Sent: g.Graph.Envelope.Unwrap(d.body())}
	foreign := false
	for i, s := range g.Graph.Created(d.op, d.target, d.body(), x) {
		record.Ref = s.Ref
		switch w := g.weigh(by, d, x, s, record.Data, i == 0); w {
		case isNew:
			g.enter(d, record)
			return ""
		case unseen, altered:
			return g.claimUncertain(by, d, record, w)
		case isOwn:
			return g.claimRepeated(by, d, x, record)
		case isForeign:
			foreign = foreign || i == 0
		case unknown:
		}
	}
	return g.claimUnnamed(by, d, x, foreign)
}

// claimUncertain takes an answer's word for the id only if the list has the record under no other.
func (g *Guard) claimUncertain(by caller, d *pendingCreate, record records.Record, w weight) string {
	if found, _ := g.search(by, d); found {
		return ""
	}
	e := g.enter(d, record)
	if w == altered {
		return ""
	}
	g.mu.Lock()
	d.entry, e.unseen, e.doubtful = e, true, true
	g.mu.Unlock()
	// With a list, the sweep will tell whether there is such a record.
	if record.Resource.List == nil && g.open(d.op) >= tolerated {
		g.Halt(record.Resource, untraceable(d.op))
	}
	return "no record was found under the id that it answered with"
}

// claimRepeated covers an answer that names an earlier record of the run's own.
func (g *Guard) claimRepeated(by caller, d *pendingCreate, x *client.Exchange, record records.Record) string {
	if !d.unique && x.Status == http.StatusCreated {
		if found, _ := g.search(by, d); found {
			return ""
		}
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if x.Status == http.StatusCreated && !sameMarks(g.own[record.Key()], d.marks) && agrees(d.marks, record.Data) {
		return "it answered 201 with its own values, under the id of another record"
	}
	record.Repeated = true
	g.claims[d.Request] = []records.Record{record}
	return ""
}

// claimUnnamed covers an answer that names no new record, or with foreign one that already existed.
func (g *Guard) claimUnnamed(by caller, d *pendingCreate, x *client.Exchange, foreign bool) string {
	r := d.op.Resource
	deferred := x.Status == http.StatusAccepted
	announced := deferred || x.Status == http.StatusCreated
	var found, complete bool
	g.await(r, deferred, func() bool {
		found, complete = g.search(by, d)
		// A 201 that names an existing record has made none to wait for.
		return found || !complete || !announced || foreign && !deferred
	})
	switch {
	case found:
		g.calibrate(d, x)
		return ""
	case !foreign && complete && d.unique && !announced:
		// Nothing was made.
		return ""
	case !foreign || deferred:
		return g.unidentified(d)
	case d.unique && bears(d.marks, g.Graph.Envelope.Of(x)):
		g.Halt(r, hold(d.op.Name()+" may have overwritten a record that already existed, so the run stopped creating", records.LiftByConsentOrAll))
		return "it answered with the run's values under the id of a record that already existed; that record was not deleted"
	case !g.calibrated(r):
		g.Halt(r, hold(d.op.Name()+" answered with a record that already existed, so the run stopped creating", records.LiftByConsentOrAll))
	}
	return ""
}

// viaList is the source of ids for a create whose answer has none that is right.
const viaList = "the list"

// calibrate notes which part of an answer, if any, named the record that a search has just found.
func (g *Guard) calibrate(d *pendingCreate, x *client.Exchange) {
	sightings := g.Graph.Created(d.op, d.target, d.body(), x)
	g.mu.Lock()
	defer g.mu.Unlock()
	k, made := g.kind(d.op.Resource), g.claims[d.Request]
	k.via = viaList
	for _, s := range sightings {
		if s.Ref.Key() == made[len(made)-1].Key() {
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

// tolerated is how many creates of an operation may stay unaccounted for before the next one stops the rest.
const tolerated = 2

// unidentified stops creating before unknown records pile up.
func (g *Guard) unidentified(d *pendingCreate) string {
	if !g.calibrated(d.op.Resource) || g.open(d.op) >= tolerated {
		g.Halt(d.op.Resource, untraceable(d.op))
	}
	return "its answer does not show which record it created"
}

func untraceable(op *model.Operation) *records.Held {
	return hold(
		"the run cannot tell which record "+op.Name()+" creates, so it stopped creating",
		"a gjson path as `id` for that operation in apiconform.yaml",
	)
}

// open counts an operation's creates whose fate is not known.
func (g *Guard) open(op *model.Operation) (n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, d := range g.pending {
		if d.op == op && d.open() {
			n++
		}
	}
	return n
}

// claimBatch reads each returned id back, and leaves the rest to the sweep.
func (g *Guard) claimBatch(by caller, d *pendingCreate, x *client.Exchange) string {
	r, sent := d.op.Resource, g.described(d.resolvedRequest)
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
		one.marks, one.unique = marksOf(sent[i], g.RunID)
		if found := r.Locate(r.Scope(d.target), row); len(found) > 0 && g.weigh(by, &one, x, found[0], row, true) == isNew {
			g.enter(d, records.Record{Ref: found[0].Ref, Data: row, Sent: sent[i]})
			claimed++
		}
	}
	if claimed < len(sent) {
		return g.unidentified(d)
	}
	return ""
}

// claimByID covers a write to an id that was shown absent: if something is there now, it is the run's.
func (g *Guard) claimByID(by caller, d *pendingCreate, x *client.Exchange) string {
	if x.Status != http.StatusCreated {
		if back := g.ask(by, d.target.Resource.Read, d.target, nil); back != nil && !back.OK() && back.Status != 0 {
			return ""
		}
	}
	g.enter(d, records.Record{Ref: d.target, Data: g.Graph.Envelope.Of(x), Sent: g.Graph.Envelope.Unwrap(d.body())})
	return ""
}
