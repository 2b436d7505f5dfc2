package guard

import (
	"fmt"
	"maps"
	"math/big"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// pendingCreate is a request that may make a record, from before it is sent until the clean-up.
// A record is the run's only if one of these accounts for it.
type pendingCreate struct {
	resolvedRequest
	// resource is the kind of record that it may make, or nil.
	resource *model.Resource
	// ticket is its number in the journal while that is not settled, or 0.
	ticket int
	marks  map[string]string
	// unique is set where the marks hold the run id.
	unique bool
	// why says what leaves its fate open. It is empty once that is known.
	why string
	// late is set where the service may carry it out after the run.
	late bool
	// aside is set for a record that the request only embeds or names.
	aside bool
	// copies is set for an action that copies a record. Its marks are those of the original.
	copies bool
	// unlisted is set where it reported success, and the list that shows its like does not show its record.
	unlisted bool
	// failed is set where it is over, and the run has not seen it succeed.
	failed bool
	// crashed is set where its answer, or the lack of one, does not say whether it made a record.
	crashed bool
	// sent is when it was admitted, and began when the service got it, by the service's own clock.
	sent, began time.Time
	// onTime is set where it answered with a record whose time of creation agrees with that clock.
	onTime bool
	// after is the highest numeric id of its kind that was known when it was sent.
	after *big.Int
	// entry is the last record that it made, and made has all of them.
	entry *entry
	made  []records.Record
}

func (p *pendingCreate) open() bool {
	return p.why != "" && (p.entry == nil || p.entry.state == unconfirmed || p.op != nil && p.op.Batch)
}

// expect journals a create, and returns what books its answer. claim returns why its fate stays open, or "".
func (g *Guard) expect(a resolvedRequest, claim func(*pendingCreate, *client.Exchange) string) (func(*client.Exchange), error) {
	p := &pendingCreate{resolvedRequest: a, resource: a.target.Resource}
	if a.op != nil {
		p.resource = a.op.Acts()
	}
	p.marks, p.unique = g.ownMarks(a)
	return g.track(p, claim)
}

// expectCopy is expect for an action that copies a record of the run's own.
func (g *Guard) expectCopy(a resolvedRequest, original *entry) (func(*client.Exchange), error) {
	now := g.snapshot(original)
	p := &pendingCreate{resolvedRequest: a, resource: now.ref.Resource, marks: uniqueMarks(now.undo.Marks, g.RunID), copies: true}
	p.unique = len(p.marks) > 0
	return g.track(p, func(p *pendingCreate, x *client.Exchange) string {
		if e := g.claimOffspring(a, x); e != nil {
			g.change(e, func(e *entry) { p.entry = e })
		} else if found, _ := g.search(p); !found {
			return unnamed
		}
		return ""
	})
}

func (g *Guard) track(p *pendingCreate, claim func(*pendingCreate, *client.Exchange) string) (func(*client.Exchange), error) {
	if err := g.intend(p); err != nil {
		return nil, err
	}
	g.count(p.resolvedRequest, 1)
	return func(x *client.Exchange) {
		why, outcome := "", x.Outcome()
		succeeded := outcome == client.Succeeded || x.Status == http.StatusSeeOther || x.Status == http.StatusFound
		g.mu.Lock()
		p.failed, p.onTime = !succeeded, succeeded && justBorn(g.Graph.Envelope.Of(x), x)
		if x.Status != 0 {
			p.began = answeredAt(x).Add(-x.Duration)
		}
		g.mu.Unlock()
		switch {
		case succeeded:
			why = claim(p, x)
		case x.Failure == client.Unreachable, outcome.IsRefusal(), outcome == client.Redirected:
			g.count(p.resolvedRequest, -1)
		default:
			why = "it " + x.Describe()
			// Such answers come by chance, and must not decide which probes --max-creates leaves out.
			if x.Status == http.StatusServiceUnavailable {
				g.count(p.resolvedRequest, -1)
			}
		}
		g.conclude(p, x, why)
	}, nil
}

// ownMarks are the marks of what a request describes. The unique value of a record
// that it embeds or refers to is none, since others may refer to that record too.
func (g *Guard) ownMarks(a resolvedRequest) (map[string]string, bool) {
	inputs := g.inputsOf(a)
	if members, ok := inputs.(map[string]any); ok {
		own, newNames := maps.Clone(members), map[string]any{}
		for _, e := range g.embeddedIn(a) {
			if _, isObject := e.value.(map[string]any); isObject || g.holdsRunID(e.value) {
				delete(own, e.member)
				if value, isMember := members[e.member]; isMember && g.namesNew(e) {
					newNames[e.member] = value
				}
			}
		}
		// A new name that is all the request has, as the tag of a release is, marks both records.
		if !g.holdsRunID(own) {
			maps.Copy(own, newNames)
		}
		inputs = own
	}
	marks, unique := marksOf(inputs, g.RunID)
	if !unique {
		return marks, false
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	fresh := maps.Clone(marks)
	maps.DeleteFunc(fresh, func(_, mark string) bool { return g.marks[mark] })
	if len(fresh) == 0 {
		return marks, true
	}
	return fresh, true
}

// inputsOf is the record that a request describes: in its body or, without one, in its query.
func (g *Guard) inputsOf(a resolvedRequest) any {
	if len(a.Body) > 0 {
		return g.Graph.Envelope.Unwrap(a.body())
	}
	fields := map[string]any{}
	query, _ := url.ParseQuery(a.Query)
	for name := range query {
		fields[name] = query.Get(name)
	}
	return fields
}

// intend journals a pending create, and has the sweep read the list in which its record would show.
func (g *Guard) intend(p *pendingCreate) error {
	intent := journal.Intent{Operation: p.Method + " " + p.Path, Path: p.Path, Marks: g.journalled(p.marks)}
	if p.op != nil {
		intent.Operation = p.op.Name()
	}
	if p.aside {
		intent.Marks[markOfResource] = p.resource.Template
	}
	if p.late {
		intent.Marks[markOfLate] = strconv.FormatInt(time.Now().Unix(), 10)
	}
	ticket, err := g.Journal.Intend(intent)
	if err != nil {
		return unjournalled(err)
	}
	if p.ticket != 0 {
		g.settle(p)
	} else {
		g.file(p)
	}
	p.ticket = ticket
	return nil
}

func (g *Guard) file(p *pendingCreate) {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(p.resource)
	k.creates, p.after, p.sent = append(k.creates, p), k.highest, time.Now()
	if target, ok := listOf(p.resource, p.target); ok {
		k.scope(target).written = true
	}
}

// conclude settles a create whose fate is known. Any other stays in the journal, and is left to the sweep.
func (g *Guard) conclude(p *pendingCreate, x *client.Exchange, why string) {
	// A timeout ends the request, but not the work.
	late := why != "" && (x.Status == http.StatusAccepted || x.Failure == client.TimedOut || x.Status == http.StatusGatewayTimeout)
	g.mu.Lock()
	if p.why, p.late, p.crashed = why, late, why != "" && p.failed; !p.copies {
		g.claims[p.Request] = p.made
	}
	if why == "" {
		p.shrink()
	}
	g.mu.Unlock()
	switch {
	case why == "":
		g.settle(p)
	case late:
		_ = g.intend(p) // If this fails, the first intent stays, without the time.
	}
}

// shrink lets go of what a settled create no longer needs, since a large run has many thousands. One that
// was refused keeps its body as bytes, for the sweep may yet find that it made a record.
func (p *pendingCreate) shrink() {
	bare := client.Request{Method: p.Method, Path: p.Path, Query: p.Query, Operation: p.Operation}
	if p.entry == nil {
		bare.Body = p.Body
	}
	req, media := &bare, p.Header.Get("Content-Type")
	p.Request, p.made = req, nil
	p.body = func() any {
		typed := *req
		typed.Header = http.Header{"Content-Type": {media}}
		return readBody(&typed)
	}
}

// settle closes a ticket. Should that fail, `clean` looks for one create too many, which is harmless.
func (g *Guard) settle(p *pendingCreate) {
	_ = g.Journal.Settled(p.ticket)
	p.ticket = 0
}

func (g *Guard) count(a resolvedRequest, n int) {
	if a.op == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	g.creates[a.op.Group()] += n
}

// watchStray covers a safe method on a collection whose handler takes any method for a create.
func (g *Guard) watchStray(a resolvedRequest) func(*client.Exchange) {
	create := a.route.Operation(http.MethodPost)
	if create == nil || !create.CreatesOne() {
		return nil
	}
	return func(x *client.Exchange) {
		if x.Status != http.StatusCreated {
			return
		}
		a.op = create
		p := &pendingCreate{resolvedRequest: a, resource: create.Resource}
		g.file(p)
		g.count(a, 1)
		g.conclude(p, x, g.claim(p, x))
	}
}

func unjournalled(err error) *records.Held {
	return hold(fmt.Sprintf("the journal cannot be written (%v)", err), "run from a folder that can be written to")
}
