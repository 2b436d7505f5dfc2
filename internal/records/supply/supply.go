// Package supply gets real records for requests: it finds existing ones to read, and creates the run's own to change.
package supply

import (
	"context"
	"errors"
	"maps"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/guard"
)

// Store holds what a run has fetched and made for all its cases. It is safe for concurrent use.
type Store struct {
	builder *draft.Builder
	guard   *guard.Guard
	// These are sets of resources.
	crowded, givenUp sync.Map
	// keyMembers has, by resource, the member that a read has shown to be the key.
	keyMembers sync.Map

	mu      sync.Mutex
	tasks   map[taskKey]*task
	fillers []model.Ref
	// taken holds the existing records that --writes all has given to a DELETE.
	taken map[string]bool
}

// NewStore returns an empty store.
func NewStore(builder *draft.Builder, g *guard.Guard) *Store {
	return &Store{builder: builder, guard: g, tasks: map[taskKey]*task{}, taken: map[string]bool{}}
}

// Reconsider offers the values that the service has shown so far to repairs, and forgets which records could not be made,
// so that they are tried again. Nothing else may use the store meanwhile.
func (s *Store) Reconsider() {
	s.builder.Repairs.Shown.Open()
	maps.DeleteFunc(s.tasks, func(key taskKey, t *task) bool { return t.err != nil && !s.GaveUp(key.resource) })
}

// GaveUp reports a resource whose first create failed in a way that may have left a record, so that it gets no second try.
func (s *Store) GaveUp(r *model.Resource) bool {
	_, failed := s.givenUp.Load(r)
	return failed
}

// Supply is one caller's use of a store. It is the draft.Source that asks the service.
type Supply struct {
	*Store
	ctx context.Context
	// task is the shared work that the caller is doing, or nil.
	task *task
}

// Supply returns a supply whose requests end with ctx.
func (s *Store) Supply(ctx context.Context) Supply { return Supply{Store: s, ctx: ctx} }

// Finder builds requests with records from this supply.
func (s Supply) Finder() draft.Finder {
	if s.task != nil {
		return s.builder.From(s, draft.Supplying)
	}
	return s.builder.From(s, draft.Probing)
}

// task is work that is done once, however many ask for it.
type task struct {
	done chan struct{}
	// waitsFor is the task whose result this one needs just now.
	waitsFor *task
	targets  []records.Target
	err      error
}

type taskKey struct {
	job      job
	resource *model.Resource
	// under is the Key of a list's target.
	under string
}

type job int

const (
	readList job = iota
	makeShared
	tryCanary
)

var (
	errCycle = errors.New("records of this kind need each other to be created")
	// errBroken stays where the work panics.
	errBroken = errors.New("apiconform broke while it looked for a record")
)

// once runs work the first time that key is asked for. Foreign keys can form a
// cycle, so a task that would wait for itself gets errCycle instead.
func (s Supply) once(key taskKey, work func(Supply) ([]records.Target, error)) ([]records.Target, error) {
	s.mu.Lock()
	t, started := s.tasks[key]
	if !started {
		t = &task{done: make(chan struct{}), err: errBroken}
		s.tasks[key] = t
	}
	for other := t; s.task != nil && other != nil; other = other.waitsFor {
		if other == s.task {
			s.mu.Unlock()
			return nil, errCycle
		}
	}
	if s.task != nil {
		s.task.waitsFor = t
		defer func() {
			s.mu.Lock()
			defer s.mu.Unlock()
			s.task.waitsFor = nil
		}()
	}
	s.mu.Unlock()
	if !started {
		func() {
			defer close(t.done)
			t.targets, t.err = work(Supply{s.Store, s.ctx, t})
		}()
	}
	<-t.done
	return t.targets, t.err
}

// NoteGiven implements draft.Source.
func (s Supply) NoteGiven(ref model.Ref, consenting *model.Operation) { s.guard.Given(ref, consenting) }

// MayUse implements draft.Source.
func (s Supply) MayUse(ref model.Ref) bool { return s.guard.MayUse(s.ctx, ref) }

// Callers implements draft.Source.
func (s Supply) Callers(r *model.Resource) []records.Target { return s.guard.Callers(s.ctx, r) }

// Taken implements draft.Source.
func (s Supply) Taken(op *model.Operation, name string) func(any) bool {
	return s.guard.Taken(op, name)
}

// Fetch implements draft.Source.
func (s Supply) Fetch(ref model.Ref) *client.Exchange { return s.guard.Fetch(s.ctx, ref) }
