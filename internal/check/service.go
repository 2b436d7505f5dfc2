package check

import (
	"context"
	"fmt"
	"net/url"
	"sync"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

// Service is what all cases of a run share.
type Service struct {
	Graph   *model.Graph
	Profile *profile.Profile
	// Config is never nil.
	Config *config.File
	Policy records.Policy
	// Origins are those that the user gave.
	Origins []string
	// Unselected are the checks that are on, and not excluded, but that --checks leaves out.
	Unselected []*Check
	// Against is the released spec, or nil.
	Against *spec.Document
	Stock   *supply.Stock
	Secrets *secret.Vault

	// These are nil in a plan and in a lint.
	BaseURL *url.URL
	Client  *client.Client
	Guard   *guard.Guard

	mu       sync.Mutex
	subjects map[*model.Operation]*Subject
	memo     memo
	reached  atomic.Bool
	// heavy lets the observers judge one large body at a time.
	heavy sync.Mutex
}

// Subject is an operation under test, or with a nil Op the service as a whole.
type Subject struct {
	*Service
	Op *model.Operation

	name      string
	memo      memo
	observers []*Case
	lanes     [2]lane

	mu        sync.Mutex
	durations []time.Duration
	succeeded bool
}

// Subject returns the one Subject of an operation.
func (s *Service) Subject(op *model.Operation) *Subject {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.subjects == nil {
		s.subjects = map[*model.Operation]*Subject{}
	}
	if s.subjects[op] == nil {
		name := reports.Service
		if op != nil {
			name = op.Name()
		}
		s.subjects[op] = &Subject{Service: s, Op: op, name: name}
	}
	return s.subjects[op]
}

// AnyReached reports whether some operation has answered a valid request with a 2xx.
func (s *Service) AnyReached() bool { return s.reached.Load() }

// Reached reports whether the operation has answered a valid request with a 2xx.
func (s *Subject) Reached() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.succeeded
}

// Durations are those of the probes that were sent to the operation.
func (s *Subject) Durations() []time.Duration {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.durations
}

// Enlist makes a case part of the run, and lets its check observe the
// operation's answers. One that observes must be enlisted before anything is sent.
func (c *Case) Enlist(ctx context.Context) {
	if c.ctx = ctx; c.Check.Observe != nil {
		c.observers = append(c.observers, c)
	}
}

// Forget drops the probes that the operation's cases have shared, but for the control and
// the fact that errors were provoked. No case of the operation may be running.
func (s *Subject) Forget() { s.memo.keep(controlKey, provokedKey) }

// Release lets go of the operation's cases, once they are all over.
func (s *Subject) Release() {
	s.Forget()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.observers = nil
}

// memo holds work that is done once, for whoever asks first.
type memo struct {
	mu      sync.Mutex
	entries map[string]remembered
}

// remembered is a once of whatever type its key stands for.
type remembered interface{ isOnce() }

// once is sync.OnceValue, but for taking its work when it is asked: most who ask find it done, and need no closure.
type once[T any] struct {
	sync.Once
	value T
	// broke is what the work panicked with.
	broke error
}

func (*once[T]) isOnce() {}

func (o *once[T]) get(work func() T) T {
	o.Do(func() {
		defer func() {
			if cause := recover(); cause != nil {
				o.broke = fmt.Errorf("%v", cause)
			}
		}()
		o.value = work()
	})
	if o.broke != nil {
		panic(o.broke)
	}
	return o.value
}

func remember[T any](m *memo, key string, work func() T) T {
	m.mu.Lock()
	o, ok := m.entries[key].(*once[T])
	if !ok {
		if o = new(once[T]); m.entries == nil {
			m.entries = map[string]remembered{}
		}
		m.entries[key] = o
	}
	m.mu.Unlock()
	return o.get(work)
}

func (m *memo) keep(keys ...string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	kept := map[string]remembered{}
	for _, key := range keys {
		kept[key] = m.entries[key]
	}
	m.entries = kept
}

// Shared does work once for all cases of an operation, so that they share its
// requests. The Case that work gets can send; what it reports is dropped.
func Shared[T any](c *Case, key string, work func(*Case) T) T {
	return remember(&c.memo, key, func() T { return work(c.scratch(c.ctx, key)) })
}

// Global does work once for the whole run, on a Case whose Op is nil.
func Global[T any](c *Case, key string, work func(*Case) T) T {
	return remember(&c.Service.memo, key, func() T { return work(c.Service.Subject(nil).scratch(c.ctx, key)) })
}

// On returns a Case for probing another operation. What it reports is dropped,
// and its probes count towards neither operation's verdicts.
func (c *Case) On(op *model.Operation) *Case {
	other := c.Service.Subject(op).scratch(c.ctx, c.salt())
	other.aside = true
	return other
}

func (s *Subject) scratch(ctx context.Context, label string) *Case {
	return &Case{Subject: s, Check: &Check{}, ctx: ctx, label: label}
}
