package guard

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// failure says why a record stays. The zero failure means that it is gone.
type failure struct {
	reason string
	// passing is set where waiting may help: the service is away or busy, or is still deleting.
	passing bool
}

const (
	notOurs      = "the record at this address holds nothing that the run wrote, so it was left alone"
	stillThere   = "it is still there after its delete reported success"
	nothingFound = "it is not found, but neither is anything else" + tryLater
	tryLater     = "; `apiconform clean` tries again"
)

func failed(doing string, x *client.Exchange) failure {
	outcome := x.Outcome()
	passing := outcome == client.NotFromService || outcome == client.Limited || x.Status == 0
	return failure{doing + " it " + x.Describe() + tryLater, passing}
}

// Discard deletes a record of the run's own that is no longer needed, unless another depends on it.
// Where records of a kind refuse to go, the run creates no more.
func (g *Guard) Discard(ref model.Ref) {
	e := g.entryAt(ref)
	g.mu.Lock()
	skip := e == nil || e.undo.Path == "" || !e.owned() || e.state == unconfirmed || e.failure.reason != "" ||
		slices.ContainsFunc(e.dependents, (*entry).owned) || g.Client.Stopped() != nil
	g.mu.Unlock()
	if skip {
		return
	}
	f := g.remove(e)
	g.mu.Lock()
	k := g.kind(ref.Resource)
	if f.reason != "" && !f.passing {
		k.stranded++
	}
	enough := k.stranded >= tolerated
	g.mu.Unlock()
	if enough {
		g.Halt(ref.Resource, unremovable(ref.Resource, f))
	}
}

// Prove deletes the first record of a kind and sees it gone. If that fails, the run creates no more of the kind.
func (g *Guard) Prove(ref model.Ref) bool {
	e := g.entryAt(ref)
	if e == nil || e.undo.Path == "" {
		return true
	}
	f := g.remove(e)
	for wait := g.patience(); f.passing && f.reason != stillThere && g.Client.Stopped() == nil && wait(); {
		f = g.remove(e)
	}
	if f.reason == "" && ref.Resource.Read == nil && g.stillListed(e) {
		f = failure{reason: stillThere}
	}
	if f.reason == "" || f.passing && f.reason == stillThere {
		g.change(e, func(*entry) { g.kind(ref.Resource).proven = f.reason == "" })
		return true
	}
	if f.reason == stillThere {
		g.noteSurvival(ref)
	}
	g.Halt(ref.Resource, unremovable(ref.Resource, f))
	return false
}

func unremovable(r *model.Resource, f failure) *records.Held {
	return hold(
		fmt.Sprintf("the run stopped creating what %s does not remove: %s", r.Delete.Name(), strings.TrimSuffix(cmp.Or(f.reason, "records stay"), tryLater)),
		"a delete that works with these credentials, or `allow: true` for the create in apiconform.yaml",
	)
}

// patience returns a function that pauses, longer each time, and reports false once --outage-wait is over.
func (g *Guard) patience() func() bool {
	end, pause := time.Now().Add(g.OutageWait), 100*time.Millisecond
	return func() bool {
		left := time.Until(end)
		time.Sleep(min(pause, left))
		pause = min(2*pause, 2*time.Second)
		return left > 0
	}
}

func (g *Guard) entryAt(ref model.Ref) *entry {
	ref = g.Current(ref)
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.own[ref.Key()]
}

// snapshot is a copy of an entry, to be read without the lock.
func (g *Guard) snapshot(e *entry) entry {
	g.mu.Lock()
	defer g.mu.Unlock()
	return *e
}

// remove deletes a record and sees it gone, and notes why if that fails.
func (g *Guard) remove(e *entry) failure {
	g.change(e, func(e *entry) { e.deleting++ })
	f := g.erase(e)
	g.change(e, func(e *entry) { e.failure, e.deleting = f, e.deleting-1 })
	return f
}

func (g *Guard) erase(e *entry) failure {
	// A record that outlived a probe's delete gets the run's own once.
	if f, done := g.look(e); done && (f != failure{reason: stillThere} || g.snapshot(e).erased) {
		return f
	}
	for _, action := range g.snapshot(e).actions {
		g.unlink(action, g.snapshot(e).ref)
	}
	x := g.delete(e)
	if x.Outcome() == client.Crashed {
		// The record may have gone all the same, and its id to another.
		g.change(e, (*entry).doubt)
		if f, done := g.look(e); done {
			return f
		}
		x = g.delete(e)
	}
	for _, op := range g.releases(e) {
		if outcome := x.Outcome(); x.OK() || outcome == client.Absent || outcome == client.NoLogin || failed("", x).passing {
			break
		}
		if released := g.ask(bookkeeping, op, g.snapshot(e).ref, nil); released != nil && released.OK() {
			x = g.delete(e)
		}
	}
	if x.OK() {
		g.change(e, func(e *entry) {
			if e.erased = true; e.state != gone {
				e.state, e.slow = deleted, x.Status == http.StatusAccepted
			}
			g.kind(e.ref.Resource).lastDelete = x
			g.doubtBelow(e)
		})
		f, _ := g.look(e)
		// Once the run has been stopped, a login page may be what answers.
		if f == (failure{reason: stillThere}) && g.Client.Stopped() == nil {
			g.change(e, func(e *entry) { e.outlived = x })
		}
		return f
	}
	// Some services answer 400 or 500 for a record that went with another.
	g.change(e, (*entry).doubt)
	switch read := readOf(g.snapshot(e).undo); {
	case !records.Missing(x):
	case read == nil && g.renamed(e):
		return g.erase(e)
	case read == nil:
		return g.absence(e, func() *client.Exchange { return x })
	case model.MarkedDeleted(g.Graph.Envelope.Of(g.transmit(*read, false))):
		g.change(e, g.strike)
	}
	tried := g.snapshot(e).ref
	if f, done := g.look(e); done {
		return f
	}
	if g.snapshot(e).ref.Key() != tried.Key() {
		return g.erase(e)
	}
	return failed("deleting", x)
}

func (g *Guard) change(e *entry, edit func(*entry)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	edit(e)
}

// look reads a record where that is needed. done is false if it is there, is the run's, and is yet to be deleted.
func (g *Guard) look(e *entry) (f failure, done bool) {
	now := g.snapshot(e)
	read := readOf(now.undo)
	switch {
	case now.state == gone:
		return failure{}, true
	case now.state == replaced:
		return failure{reason: notOurs}, true
	case now.state == deleted && read == nil:
		// The audit looks for it in its list.
		g.change(e, g.strike)
		return failure{}, true
	case now.state == survived && read == nil:
		return failure{reason: stillThere}, true
	case now.state == deleted || now.state == survived:
		return g.lookAfterDelete(e, *read), true
	case now.state == live && (now.listed || g.unique(now.ref.IDOrEmpty())):
		return failure{}, false
	case read == nil && g.listsAnother(now):
		g.change(e, func(e *entry) { g.forget(e, replaced) })
		return failure{reason: notOurs}, true
	case read == nil:
		return g.withoutProof(now, "nothing shows that it is still the run's record, so it was left alone")
	}
	x := g.transmit(*read, false)
	switch stored := g.Graph.Envelope.Of(x); {
	case records.Missing(x) && g.renamed(e):
		return failure{}, false
	case records.Missing(x):
		return g.absence(e, func() *client.Exchange { return g.transmit(*read, false) }), true
	case x.Outcome() == client.Redirected && g.followRedirect(e, x):
		return failure{}, false
	case failed("reading", x).passing, x.Outcome() == client.NoLogin:
		return failed("reading", x), true
	case !x.OK():
		return g.withoutProof(now, failed("reading", x).reason)
	case recognise(now.undo.Marks, g.RunID, stored) == otherRecord:
		g.change(e, func(e *entry) { g.forget(e, replaced) })
		return failure{reason: notOurs}, true
	case recognise(now.undo.Marks, g.RunID, stored) == unknownRecord:
		return g.withoutProof(now, "it holds no value that tells it from others' records, so it was left alone")
	}
	return failure{}, false
}

// listsAnother reports a record that may be gone, as after a delete whose answer was lost, and whose list has another under its id.
func (g *Guard) listsAnother(e entry) bool {
	if e.state != uncertain || e.journalledAs != "" || g.unique(e.ref.ID()) {
		return false
	}
	row, listed := g.recordAt(e.ref)
	return listed && recognise(e.undo.Marks, g.RunID, row) == otherRecord
}

// withoutProof decides on a record whose data cannot show whose it is. An id that cannot pass to another record
// shows it, and so does its list. Any other id is trusted only by the run that saw the record made.
func (g *Guard) withoutProof(e entry, reason string) (f failure, done bool) {
	if e.listed || g.unique(cmp.Or(e.ref.IDOrEmpty(), path.Base(e.undo.Path))) || e.journalledAs == "" && e.state != unconfirmed {
		return failure{}, false
	}
	return failure{reason: reason}, true
}

// lookAfterDelete gives a deletion a second to show.
func (g *Guard) lookAfterDelete(e *entry, read journal.Request) failure {
	pauses := []time.Duration{100 * time.Millisecond, 900 * time.Millisecond}
	for try := 0; ; try++ {
		x := g.transmit(read, false)
		now, stored := g.snapshot(e), g.Graph.Envelope.Of(x)
		switch {
		case failed("reading", x).passing, x.Outcome() == client.NoLogin:
			return failed("reading", x)
		case now.state == survived && records.Missing(x):
			return g.absence(e, func() *client.Exchange { return g.transmit(read, false) })
		case now.state == survived && (x.Crashed() || x.Outcome() == client.Redirected):
			return failed("reading", x)
		// The record was there a moment ago, or the answer is unlike the service's own: it may be a gateway's.
		case records.Missing(x) && now.state != gone && (try > 0 || !g.saysAbsentSo(x)) && !g.healthy(now.ref):
			return failure{nothingFound, true}
		case now.state == gone, !x.OK(), model.MarkedDeleted(stored), !now.isIn(stored, g.RunID):
			g.change(e, func(e *entry) {
				if g.strike(e); records.Missing(x) {
					g.firstAbsent = cmp.Or(g.firstAbsent, x)
				}
			})
			return failure{}
		case now.slow:
			return failure{stillThere, true}
		case now.state == survived || try == len(pauses):
			g.change(e, func(e *entry) { e.state = survived })
			return failure{reason: stillThere}
		}
		time.Sleep(pauses[try])
	}
}

// followRedirect moves a record to the address that its old one leads to.
func (g *Guard) followRedirect(e *entry, x *client.Exchange) bool {
	now := g.snapshot(e)
	for _, m := range g.Graph.Follow(x.URL, x.Header.Get("Location")) {
		if m.Route.IsItem() && m.Ref.Resource == now.ref.Resource && g.stands(m.Ref, now.undo.Marks) {
			g.move(e, m.Ref)
			return true
		}
	}
	return false
}

// unlink empties the lists of links that an operation has set, if it sets any. They may block a delete, or outlive it.
func (g *Guard) unlink(op *model.Operation, ref model.Ref) {
	if !op.SetsLinks() {
		return
	}
	g.ask(bookkeeping, op, ref, func(in *wire.Input) {
		for _, list := range op.KeyLists() {
			list.Set(in, []any{})
		}
	})
}

// releases lists what may lift a state that blocks a delete: the opposites of the run's actions, then any action such as stop.
func (g *Guard) releases(e *entry) []*model.Operation {
	now := g.snapshot(e)
	var ops []*model.Operation
	for _, action := range slices.Backward(now.actions) {
		if action.Undo != nil {
			ops = append(ops, action.Undo)
		}
	}
	if now.ref.Resource != nil {
		ops = append(ops, slices.DeleteFunc(slices.Clone(now.ref.Resource.Releases), func(op *model.Operation) bool { return slices.Contains(ops, op) })...)
	}
	return ops
}

func (g *Guard) delete(e *entry) *client.Exchange {
	undo := g.snapshot(e).undo
	remove := deletion(undo)
	x := g.transmit(remove, true)
	if read := readOf(undo); read != nil && (x.Status == http.StatusPreconditionFailed || x.Status == http.StatusPreconditionRequired) {
		remove.Header = map[string]string{}
		maps.Copy(remove.Header, undo.Header)
		remove.Header["If-Match"] = g.transmit(*read, false).Header.Get("ETag")
		x = g.transmit(remove, true)
	}
	if read := readOf(undo); read != nil && x.Outcome().IsRefusal() && x.Outcome() != client.Absent {
		if current, differs := g.withStoredValues(remove, *read); differs {
			x = g.transmit(current, true)
		}
	}
	return x
}

// readOf returns the request that reads a journalled record, or nil.
func readOf(undo journal.Resource) *journal.Request {
	if undo.Read != nil || undo.Marks[markOfUnread] != "" || undo.Marks[markOfVersion1] == "" {
		return undo.Read
	}
	read := deletion(undo)
	read.Operation, read.Header = http.MethodGet, maps.Clone(read.Header)
	delete(read.Header, "If-Match")
	for _, verb := range []string{"/delete", ":delete"} {
		if strings.HasSuffix(undo.Operation, verb) {
			read.Path = strings.TrimSuffix(read.Path, verb)
		}
	}
	return &read
}

// mostUnanswered is how many requests in a row may go unanswered before the rest of a round is not tried.
const mostUnanswered = 6

// transmit sends a request from the journal. The guard does not judge it: the entry is what admits it.
func (g *Guard) transmit(stored journal.Request, writes bool) *client.Exchange {
	method, _, _ := strings.Cut(stored.Operation, " ")
	req := &client.Request{
		Method: cmp.Or(method, http.MethodDelete), Path: stored.Path, Query: stored.Query, Header: http.Header{}, Body: []byte(stored.Body),
		Writes: writes, CleanUp: true,
	}
	for name, value := range stored.Header {
		req.Header.Set(name, value)
	}
	if op := g.resolve(req).op; op != nil {
		req.Operation = op.Operation
	}
	if g.unanswered.Load() >= mostUnanswered {
		return &client.Exchange{Request: req, Failure: client.Unreachable}
	}
	return g.counting(g.Client.Do(bookkeeping.ctx, req, func() (func(*client.Exchange), error) { return nil, nil }))
}
