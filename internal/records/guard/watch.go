package guard

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/records"
)

// watchWrite journals an admitted write before it goes, and returns what books its answer.
func (g *Guard) watchWrite(a resolvedRequest) (func(*client.Exchange), error) {
	g.mu.Lock()
	// Under a parent that is not there, the id of an own record is that of an absent one.
	// So it is under another parent of the run's, for a create whose client chooses the id.
	parent := a.target.Parent()
	beside := a.op != nil && a.op.Target != nil && a.op.Target.Create == a.op && g.owns(parent)
	absent := (g.absent[a.target.Key()] || g.absent[parent.Key()] || beside) && !g.owns(a.target)
	touched := g.touched(a)
	g.mu.Unlock()
	bookEmbedded, err := g.expectEmbedded(a)
	if err != nil {
		return nil, err
	}
	var book func(*client.Exchange)
	switch {
	case a.op != nil && a.op.Effect == model.Create:
		book, err = g.expect(a, g.claim)
	case a.deletes():
		g.countDeleting(touched, 1)
		book = func(x *client.Exchange) {
			g.bookDelete(a, touched, x)
			g.countDeleting(touched, -1)
		}
	case a.isCopy() && len(touched) == 1:
		book, err = g.expectCopy(a, touched[0])
	case absent && a.onRecord():
		book, err = g.expect(a, g.claimByID)
	case absent && a.setsSomeLinks():
		// A service may link a record that is not there, and no delete would take that back.
		book = func(x *client.Exchange) {
			if x.OK() {
				g.unlink(a.op, a.target)
			}
		}
	default:
		book, err = g.watchChange(a, touched)
	}
	if err != nil {
		return nil, err
	}
	return func(x *client.Exchange) {
		book(x)
		bookEmbedded(x)
	}, nil
}

// setsSomeLinks reports a request that sets a list of links which is not empty.
func (a resolvedRequest) setsSomeLinks() bool {
	return a.op != nil && a.op.SetsLinks() && slices.ContainsFunc(a.op.KeyLists(), func(list *paging.Input) bool {
		value, _ := model.ValueOf(list, nil, a.body())
		return len(scalars(value)) > 0
	})
}

// watchChange journals the values of an update first, since they replace those by which the record is recognised.
func (g *Guard) watchChange(a resolvedRequest, touched []*entry) (func(*client.Exchange), error) {
	described := g.described(a)
	if len(a.Body) == 0 {
		described = []any{g.inputsOf(a)}
	}
	for _, record := range described {
		if err := g.remember(touched, func(e *entry) map[string]string { return g.written(e, record) }); err != nil {
			return nil, err
		}
	}
	return func(x *client.Exchange) {
		if x.Outcome().IsRefusal() || x.Failure == client.Unreachable {
			return
		}
		g.mu.Lock()
		for _, e := range touched {
			if a.op != nil && (a.op.Undo != nil && !a.op.OnRecord() || a.op.SetsLinks()) && !slices.Contains(e.actions, a.op) {
				e.actions = append(e.actions, a.op)
			}
		}
		g.mu.Unlock()
		if len(touched) == 1 {
			g.follow(touched[0], a, x)
		}
		if !x.OK() {
			return
		}
		if a.onRecord() {
			// Should the journal fail, `clean` leaves the record alone and lists it.
			_ = g.remember(touched, func(e *entry) map[string]string { return substitutes(e.undo.Marks, g.RunID, g.Graph.Envelope.Of(x)) })
		}
		g.claimOffspring(a, x)
	}, nil
}

// touched returns the own records that a write names, and uses up the leave for a second DELETE.
func (g *Guard) touched(a resolvedRequest) []*entry {
	refs := a.targets()
	if a.op != nil && a.op.ChangesListed() && a.op.Key == nil {
		refs, _ = g.batchRefs(a)
	}
	var found []*entry
	for _, ref := range refs {
		if e := g.own[ref.Key()]; e != nil {
			e.again = false
			found = append(found, e)
			continue
		}
		// Under the wrong parent, a DELETE may or may not reach the record.
		for _, e := range g.kind(ref.Resource).entries {
			if a.deletes() && e.ref.ID() == ref.ID() {
				e.doubt()
			}
		}
		for _, e := range g.lenders(ref) {
			if a.deletes() {
				e.doubt()
			}
		}
	}
	return found
}

// remember journals further values by which records can be recognised.
func (g *Guard) remember(entries []*entry, marksFor func(*entry) map[string]string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range entries {
		marks := g.remark(e.ref.Resource, e.undo.Marks, marksFor(e))
		if len(marks) == len(e.undo.Marks) || !e.owned() {
			continue
		}
		e.undo.Marks = marks
		if err := g.write(e, 0); err != nil {
			return unjournalled(err)
		}
	}
	return nil
}

func (g *Guard) countDeleting(entries []*entry, n int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range entries {
		e.deleting += n
	}
}

// bookDelete notes what a delete did. Its records stay in the journal until they are seen to be gone.
func (g *Guard) bookDelete(a resolvedRequest, touched []*entry, x *client.Exchange) {
	if outcome := x.Outcome(); outcome.IsRefusal() && outcome != client.Absent || outcome == client.Redirected {
		return
	}
	// A batch or an undocumented route may answer 2xx and delete nothing.
	sure := a.op != nil && a.op.Effect == model.Delete && x.OK()
	g.mu.Lock()
	defer g.mu.Unlock()
	for _, e := range touched {
		if e.doubt(); sure && e.state != gone && e.state != survived {
			e.state, e.slow = deleted, x.Status == http.StatusAccepted
		}
		g.doubtBelow(e)
	}
}

// doubtBelow marks the own records that may have gone with a deleted one.
func (g *Guard) doubtBelow(e *entry) {
	for _, dependent := range e.dependents {
		dependent.doubt()
		g.doubtBelow(dependent)
	}
}

// watchRead learns from a read: that a kind can be read, and whether an own record has appeared or gone.
func (g *Guard) watchRead(a resolvedRequest) func(*client.Exchange) {
	ofRecord := a.onRecord() && a.op == a.target.Resource.Read
	g.mu.Lock()
	e := g.own[a.target.Key()]
	wasDeleted := e != nil && e.state == deleted
	g.mu.Unlock()
	return func(x *client.Exchange) {
		g.mu.Lock()
		defer g.mu.Unlock()
		switch {
		case a.Identity != client.Primary || a.Edit != nil:
		case ofRecord && records.Missing(x) && a.Method == a.op.Method:
			if g.firstAbsent = cmp.Or(g.firstAbsent, x); wasDeleted {
				g.strike(e)
			}
		case !x.OK():
		case ofRecord:
			g.kind(a.target.Resource).readable = true
			if e != nil && e.state == unconfirmed && bears(e.undo.Marks, g.Graph.Envelope.Of(x)) {
				e.state = live
			}
		case a.target.Resource == nil && g.witness == nil:
			g.witness = a.op
		}
	}
}

// Survived notes a record that is still there after its DELETE succeeded.
func (g *Guard) Survived(ref model.Ref) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if e := g.own[ref.Key()]; e != nil && e.state == deleted {
		e.state = survived
	}
}
