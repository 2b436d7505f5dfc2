package client

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/spec"
)

const maxWitnesses = 3

// witnesses are requests that worked. Repeating one tells a fault of one
// operation from a fault of the whole service or of the credentials.
type witnesses struct {
	mu sync.Mutex
	// best are of different kinds, in falling order of merit.
	best []*Request
	// worked has the kinds of request that have succeeded with the primary credentials.
	worked map[string]bool
	// accepted is the generation of the latest token with which a request succeeded.
	accepted int
	// greeting is what Wait got an answer to, if it was called.
	greeting *Request
}

func (w *witnesses) consider(x *Exchange) {
	r := x.Request
	if !x.OK() || r.Identity != Primary {
		return
	}
	kind := r.kind()
	w.mu.Lock()
	defer w.mu.Unlock()
	mark(&w.worked, kind)
	w.accepted = max(w.accepted, x.generation)
	if r.Method != http.MethodGet || r.Writes || !x.Whole() || r.ExpectRefusal || r.Edit != nil || r.Tamper.Nonce != "" ||
		len(w.best) == maxWitnesses && merit(r) <= merit(w.best[maxWitnesses-1]) ||
		slices.ContainsFunc(w.best, func(other *Request) bool { return other.kind() == kind }) {
		return
	}
	witness := &Request{Method: r.Method, Path: r.Path, Query: r.Query, Header: r.Header.Clone(), Operation: r.Operation}
	best := append(slices.Clone(w.best), witness)
	slices.SortStableFunc(best, func(a, b *Request) int { return merit(b) - merit(a) })
	w.best = best[:min(len(best), maxWitnesses)]
}

// forget drops what seemed to work before the business codes were known.
func (w *witnesses) forget() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.worked, w.accepted = nil, 0
}

// mark adds to a set that may not have been made yet.
func mark(set *map[string]bool, key string) {
	if *set == nil {
		*set = map[string]bool{}
	}
	(*set)[key] = true
}

// merit prefers a request that needs credentials, and then one whose resource nobody can delete.
func merit(r *Request) int {
	merit := 0
	if needsCredentials(r.Operation) {
		merit += 2
	}
	if r.Operation != nil && !strings.Contains(r.Operation.Path, "{") {
		merit++
	}
	return merit
}

func needsCredentials(op *spec.Operation) bool {
	return op != nil && len(op.Security) > 0 &&
		!slices.ContainsFunc(op.Security, func(alternative []*spec.SecurityScheme) bool { return len(alternative) == 0 })
}

// list is shared: do not change it.
func (w *witnesses) list() []*Request {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.best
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

func (w *witnesses) greeted(r *Request) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.greeting = r
}

// besides returns the requests that were answered before and are of another
// kind than r, or else those of its own kind.
func (w *witnesses) besides(r *Request) []*Request {
	w.mu.Lock()
	defer w.mu.Unlock()
	others := slices.DeleteFunc(slices.Clone(w.best), func(other *Request) bool { return other.kind() == r.kind() })
	switch {
	case len(others) > 0:
		return others
	case w.greeting != nil:
		return []*Request{w.greeting}
	}
	return w.best
}

// recall sends a witness ahead of the queue, on a connection that cannot be stale.
func (c *Client) recall(ctx context.Context, witness *Request) *Exchange {
	j := c.newJob(witness)
	j.urgent, j.fresh = true, true
	return c.attempt(ctx, j)
}
