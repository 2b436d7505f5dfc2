// Package supply supplies requests with real records: existing ones to read,
// the run's own to change, and ids that are absent.
package supply

import (
	"context"
	"errors"
	"net/http"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/request/generate"
)

// Stock is safe for concurrent use.
type Stock struct {
	Graph     *model.Graph
	Generator *generate.Generator
	Client    *client.Client
	// Guard and Client are nil in a plan, which finds and creates nothing.
	Guard  *guard.Guard
	Policy records.Policy
	// Values are the config's, by name.
	Values map[string]any
	Token  string
	// Privileged headers go with the operations that the config marks so.
	Privileged http.Header

	// rich holds the operations that Enrich was told of.
	rich sync.Map

	mu      sync.Mutex
	flights map[string]*flight
	// taken holds existing records that --writes all has given to a write.
	taken map[string]bool
}

// flight is work that is done once, however many ask for it.
type flight struct {
	done    chan struct{}
	waits   *flight
	targets []records.Target
	err     error
}

type (
	flightKey struct{}
	// errandKey marks a request that is built in the middle of a create or a
	// clean-up. It uses the records that are at hand, and waits for none.
	errandKey struct{}
)

var (
	errCycle     = errors.New("records of this kind need each other to be created")
	errNotAtHand = errors.New("no such record is at hand")
	// errBroken stays where the work panics.
	errBroken = errors.New("apiconform broke while it looked for a record")
)

// landed returns what a flight gave, if it is over and succeeded.
func (s *Stock) landed(key string) []records.Target {
	s.mu.Lock()
	f := s.flights[key]
	s.mu.Unlock()
	if f == nil {
		return nil
	}
	select {
	case <-f.done:
		if f.err == nil {
			return f.targets
		}
	default:
	}
	return nil
}

// once runs work the first time that key is asked for. Foreign keys can form a
// cycle, so a flight that would wait for itself gets errCycle instead.
func (s *Stock) once(ctx context.Context, key string, work func(context.Context) ([]records.Target, error)) ([]records.Target, error) {
	if ctx.Value(errandKey{}) != nil {
		if targets := s.landed(key); len(targets) > 0 {
			return targets, nil
		}
		return nil, errNotAtHand
	}
	asker, _ := ctx.Value(flightKey{}).(*flight)
	s.mu.Lock()
	f, started := s.flights[key]
	if !started {
		if f = (&flight{done: make(chan struct{}), err: errBroken}); s.flights == nil {
			s.flights = map[string]*flight{}
		}
		s.flights[key] = f
	}
	for other := f; asker != nil && other != nil; other = other.waits {
		if other == asker {
			s.mu.Unlock()
			return nil, errCycle
		}
	}
	if asker != nil {
		asker.waits = f
		defer func() {
			s.mu.Lock()
			defer s.mu.Unlock()
			asker.waits = nil
		}()
	}
	s.mu.Unlock()
	if !started {
		func() {
			defer close(f.done)
			f.targets, f.err = work(context.WithValue(ctx, flightKey{}, f))
		}()
	}
	<-f.done
	return f.targets, f.err
}
