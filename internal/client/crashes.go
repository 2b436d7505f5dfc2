package client

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/apiconform/apiconform/internal/words"
)

// CrashKind is what crashes have in common that a report need not tell apart.
type CrashKind struct {
	// Request is the method and the operation's path.
	Request string
	// Answer is what came of it.
	Answer string
}

// CrashKind is meant for an exchange that Crashed.
func (x *Exchange) CrashKind() CrashKind { return CrashKind{x.Request.kind(), x.Describe()} }

// Crashed reports a 5xx, a crash under a 2xx, or a connection that broke off.
func (x *Exchange) Crashed() bool { return x.Outcome() == Crashed || x.Outcome() == NotFromService }

// Crash stands for the crashes of one kind that were met while the witnesses were healthy.
type Crash struct {
	// Exchange is the plainest of them.
	*Exchange
	// Passing is set where nothing shows that the request would crash again.
	Passing bool
}

// keptCrashes is how many crashes of one kind are kept.
const keptCrashes = 8

// crashes has every crash that the service itself was not out for, whoever sent the request.
type crashes struct {
	mu     sync.Mutex
	byKind map[CrashKind]*crashesOfKind
	// confirmed has the kinds that came back when their request was sent alone.
	confirmed map[CrashKind]bool
	// passed counts the crashes that did not come back.
	passed int
}

type crashesOfKind struct {
	standing []*Exchange
	// passing is one that did not come back, or nil.
	passing *Exchange
}

// add notes an exchange, if it crashed. confirmed is set where it was a repeat, and was sent alone.
func (s *crashes) add(x *Exchange, confirmed bool) {
	if !x.Crashed() {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byKind == nil {
		s.byKind, s.confirmed = map[CrashKind]*crashesOfKind{}, map[CrashKind]bool{}
	}
	kind := x.CrashKind()
	if s.byKind[kind] == nil {
		s.byKind[kind] = &crashesOfKind{}
	}
	if k := s.byKind[kind]; len(k.standing) < keptCrashes {
		k.standing = append(k.standing, x)
	}
	s.confirmed[kind] = s.confirmed[kind] || confirmed
}

// pass notes that a crash did not come back.
func (s *crashes) pass(x *Exchange) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if k := s.byKind[x.CrashKind()]; k != nil {
		k.standing = slices.DeleteFunc(k.standing, func(other *Exchange) bool { return other == x })
		k.passing = cmp.Or(k.passing, x)
		s.passed++
	}
}

// usual reports a crash that needs no confirming: its like came back, and so has every other so far.
func (s *crashes) usual(x *Exchange) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.confirmed[x.CrashKind()] && s.passed == 0
}

// ComesAndGoes reports a failure such as a 503, of a sort that this service has also given to a request which worked when
// it was sent again. To get it twice in a row then says little about a request.
func (c *Client) ComesAndGoes(x *Exchange) bool {
	if !x.Crashed() || !isTrouble(x) {
		return false
	}
	s, answer := &c.crashes, x.CrashKind().Answer
	s.mu.Lock()
	defer s.mu.Unlock()
	for kind, k := range s.byKind {
		if k.passing != nil && kind.Answer == answer {
			return true
		}
	}
	return false
}

// repeatedBy returns the crash in doubt whose very request r is, or nil. Only the latest of its kind counts.
func (s *crashes) repeatedBy(r *Request) *Exchange {
	s.mu.Lock()
	defer s.mu.Unlock()
	for kind, k := range s.byKind {
		if kind.Request != r.kind() {
			continue
		}
		last := len(k.standing) - 1
		if last < 0 {
			continue
		}
		if x := k.standing[last]; x.doubt != noDoubt && x.Request.Path == r.Path && x.Request.Query == r.Query && bytes.Equal(x.Request.Body, r.Body) {
			return x
		}
	}
	return nil
}

// Crashes returns one crash of each kind, in a stable order. Those of an overloaded service, and those of a gateway or a busy
// store that did not come back, are left to Notices.
func (c *Client) Crashes() []Crash {
	s := &c.crashes
	s.mu.Lock()
	defer s.mu.Unlock()
	overloaded := s.overloaded()
	var all []Crash
	for _, kind := range s.kinds() {
		switch k := s.byKind[kind]; {
		case len(k.standing) > 0:
			x := slices.MinFunc(k.standing, func(a, b *Exchange) int {
				return cmp.Or(cmp.Compare(len(a.Request.About), len(b.Request.About)), cmp.Compare(a.Request.About, b.Request.About))
			})
			unproven := len(k.standing) == 1 && isTrouble(x) || s.passed > 0 && !slices.ContainsFunc(k.standing, func(x *Exchange) bool { return !x.crowded })
			all = append(all, Crash{x, unproven && !s.confirmed[kind]})
		case !overloaded && !k.passing.Flaky():
			all = append(all, Crash{k.passing, true})
		}
	}
	return all
}

func (s *crashes) kinds() []CrashKind {
	return slices.SortedFunc(maps.Keys(s.byKind), func(a, b CrashKind) int {
		return cmp.Or(cmp.Compare(a.Request, b.Request), cmp.Compare(a.Answer, b.Answer))
	})
}

// passing describes the kinds of which a crash did not come back.
func (s *crashes) passing() (lines []string) {
	for _, kind := range s.kinds() {
		if s.byKind[kind].passing != nil {
			lines = append(lines, kind.Request+" "+kind.Answer)
		}
	}
	return lines
}

// overloaded reports passing crashes of several kinds, which are no single operation's fault.
func (s *crashes) overloaded() bool { return len(s.passing()) > 1 }

// Notices say what trouble the service had that is no request's fault, and what the run did about it.
func (c *Client) Notices() (notices []string) {
	if count, length := c.health.outages(); count > 0 {
		notices = append(notices, fmt.Sprintf(
			"The service had %s, %s in all, in which it failed even reads that had worked. The run waited, and blames no request for that.",
			words.Count(count, "outage"), length.Round(10*time.Millisecond)))
	}
	s := &c.crashes
	s.mu.Lock()
	defer s.mu.Unlock()
	if lines := s.passing(); len(lines) > 0 {
		const named = 5
		if len(lines) > named {
			lines = append(lines[:named], fmt.Sprintf("and %d more", len(lines)-named))
		}
		notices = append(notices, fmt.Sprintf("%s failed once, and not when sent again: %s.", words.Count(s.passed, "request"), strings.Join(lines, "; ")))
	}
	if fewest := c.lanes.fewest(); fewest < c.options.Workers {
		notices = append(notices, fmt.Sprintf("The run went down to %s to spare the service; --workers %d starts there.", words.Count(fewest, "worker"), fewest))
	}
	return notices
}
