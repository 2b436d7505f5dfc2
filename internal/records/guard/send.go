package guard

import (
	"context"
	"net/http"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// Send is the one way for a request to reach the service. It first tries to show that
// ids which are not the run's own are absent, and returns what the request created.
func (g *Guard) Send(ctx context.Context, req *client.Request) (*client.Exchange, []records.Record) {
	a := g.resolve(req)
	if a.op != nil && a.op.Effect != model.Read && g.Policy.Permits(a.op) == nil {
		g.prepare(ctx, a)
	}
	x := g.send(ctx, a)
	if a.Writes && x.Status == http.StatusAccepted {
		g.noteJob(a, x)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	made := g.claims[req]
	delete(g.claims, req)
	return x, made
}

func (g *Guard) send(ctx context.Context, a resolvedRequest) *client.Exchange {
	a.Writes = a.op != nil && a.op.Effect != model.Read
	return g.Client.Do(ctx, a.Request, func() (func(*client.Exchange), error) { return g.admit(a) })
}

// admit judges one try of a request, and returns what books its answer.
func (g *Guard) admit(a resolvedRequest) (func(*client.Exchange), error) {
	if held := g.judge(a); held != nil {
		return nil, held
	}
	switch {
	case a.op != nil && a.op.Effect == model.Read:
		return g.watchRead(a), nil
	case a.op == nil && client.SafeMethod(a.Method):
		return g.watchStray(a), nil
	}
	return g.watchWrite(a)
}

// caller is whoever has the guard send a request of its own.
type caller struct {
	ctx context.Context
	// cleansUp is set where the request must go out even after the run was stopped.
	cleansUp bool
}

// bookkeeping finds out what a write did, and takes it back. Nothing ends it early.
var bookkeeping = caller{context.Background(), true}

// ask sends a request of the guard's own. It returns nil where op is nil, or no request can be built.
func (g *Guard) ask(by caller, op *model.Operation, ref model.Ref, edit func(*wire.Input)) *client.Exchange {
	if op == nil {
		return nil
	}
	req, err := g.build(op, ref, edit)
	if err != nil {
		return nil
	}
	if req.CleanUp = by.cleansUp; g.unanswered.Load() >= mostUnanswered {
		return &client.Exchange{Request: req, Failure: client.Unreachable}
	}
	return g.counting(g.send(by.ctx, g.resolve(req)))
}

// counting notes whether the clean-up still gets answers.
func (g *Guard) counting(x *client.Exchange) *client.Exchange {
	if x.Status != 0 {
		g.unanswered.Store(0)
	} else if g.cleaning.Load() && x.Failure != client.Held {
		g.unanswered.Add(1)
	}
	return x
}

func (g *Guard) build(op *model.Operation, ref model.Ref, edit func(*wire.Input)) (*client.Request, error) {
	target := records.Target{Record: records.Record{Ref: ref}}
	if ref.Resource != nil {
		g.mu.Lock()
		target.Existing = g.kind(ref.Resource).foreign(ref)
		g.mu.Unlock()
	}
	return g.Builder.Build(op, target, edit)
}

// Fetch reads a record. It returns nil where the spec offers no way to.
func (g *Guard) Fetch(ctx context.Context, ref model.Ref) *client.Exchange {
	return g.ask(caller{ctx: ctx}, ref.Resource.Read, g.Current(ref), nil)
}
