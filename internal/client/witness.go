package client

import (
	"bytes"
	"context"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/spec"
)

const (
	maxWitnesses = 3
	// lightWitness is the size of body up to which a witness costs little.
	lightWitness = 64 << 10
)

// witnesses are requests that worked. Repeating one tells a fault of one
// operation from a fault of the whole service or of the credentials.
type witnesses struct {
	mu sync.Mutex
	// best are of different kinds, in falling order of merit.
	best []witness
	// worked has the kinds of request that have succeeded with the primary credentials.
	worked map[string]bool
	// accepted is the generation of the latest token with which a request succeeded.
	accepted int
	// greeted is set once the greeting has been answered without a failure.
	greeted bool
}

type witness struct {
	*Request
	merit int
	// outline is that of its answer when it worked.
	outline []string
}

func (w *witnesses) consider(x *Exchange) {
	r := x.Request
	if !x.OK() || r.Identity != Primary {
		return
	}
	w.mu.Lock()
	mark(&w.worked, r.kind())
	w.accepted = max(w.accepted, x.generation)
	w.mu.Unlock()
	if !r.ExpectRefusal {
		w.enlist(x)
	}
}

// enlist makes a witness of a request that succeeded, if it can be sent again as it was, and there are not enough better ones.
func (w *witnesses) enlist(x *Exchange) {
	r := x.Request
	if r.Method != http.MethodGet || r.Writes || !x.Whole() || isDiverted(x) || r.Edit != nil || r.Tamper.Nonce != "" {
		return
	}
	// A handler that ignores the method takes this GET for its own write, and a witness does not pass the guard.
	if r.Operation != nil && r.Operation.Method != r.Method {
		return
	}
	merit := meritOf(x)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.accepted = max(w.accepted, x.generation)
	if len(w.best) == maxWitnesses && merit <= w.best[maxWitnesses-1].merit ||
		slices.ContainsFunc(w.best, func(other witness) bool { return other.kind() == r.kind() }) {
		return
	}
	w.best = append(w.best, witness{&Request{Method: r.Method, Path: r.Path, Query: r.Query, Header: r.Header.Clone(), Operation: r.Operation, isWitness: true}, merit, outlineOf(x, true)})
	slices.SortStableFunc(w.best, func(a, b witness) int { return b.merit - a.merit })
	w.best = w.best[:min(len(w.best), maxWitnesses)]
}

// dismiss drops a witness that fails while the service does not.
func (w *witnesses) dismiss(r *Request) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.best = slices.DeleteFunc(w.best, func(other witness) bool { return other.Request == r })
}

// forget drops what seemed to work before the business codes were known.
func (w *witnesses) forget() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.best, w.worked, w.accepted = nil, nil, 0
}

// mark adds to a set that may not have been made yet.
func mark(set *map[string]bool, key string) {
	if *set == nil {
		*set = map[string]bool{}
	}
	(*set)[key] = true
}

// meritOf prefers a request that needs credentials, then one whose resource nobody can delete, and then
// a light one with rows. Rows take the service's database, which a version or a health check may do without.
func meritOf(x *Exchange) int {
	merit, light := 0, len(x.Body) <= lightWitness
	for _, good := range []bool{needsCredentials(x.Request.Operation), !namesRecord(x.Request), light, light && bytes.IndexByte(x.Body, '[') >= 0} {
		if merit *= 2; good {
			merit++
		}
	}
	return merit
}

// namesRecord reports a request that may be about one record, which may have gone since it worked.
func namesRecord(r *Request) bool {
	return r.Operation != nil && (strings.Contains(r.Operation.Path, "{") ||
		slices.ContainsFunc(r.Operation.Parameters, func(p *spec.Parameter) bool { return p.Required && p.In == spec.InQuery }))
}

func needsCredentials(op *spec.Operation) bool {
	return op != nil && len(op.Security) > 0 &&
		!slices.ContainsFunc(op.Security, func(alternative []*spec.SecurityScheme) bool { return len(alternative) == 0 })
}

func (w *witnesses) all() []witness {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.best)
}

func (w *witnesses) list() []*Request {
	w.mu.Lock()
	defer w.mu.Unlock()
	requests := make([]*Request, len(w.best))
	for i, witness := range w.best {
		requests[i] = witness.Request
	}
	return requests
}

func (w *witnesses) hasWorked(r *Request) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.worked[r.kind()]
}

func (w *witnesses) hasAccepted(generation int) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return generation <= w.accepted
}

func (w *witnesses) noteGreeting() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.greeted = true
}

func (w *witnesses) wasGreeted() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.greeted
}

// besides returns the witnesses of another kind than r.
func (w *witnesses) besides(r *Request) []*Request {
	return slices.DeleteFunc(w.list(), func(other *Request) bool { return other.kind() == r.kind() })
}

// recall sends a witness ahead of the queue, on a connection that cannot be stale.
func (c *Client) recall(ctx context.Context, witness *Request, p precedence) *Exchange {
	j := c.newJob(witness)
	j.precedence, j.fresh = p, true
	return c.attempt(ctx, j)
}
