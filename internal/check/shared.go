package check

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"sync"
)

// Prerequisite is what a check can require: a *Shared, a *SharedBy, or Needs.
type Prerequisite interface{ needs() Needs }

// Needs lists prerequisites. Whoever requires one may also use what that one requires.
type Needs []Prerequisite

func (n Needs) needs() Needs { return n }

func (n Needs) include(work Prerequisite) bool {
	return slices.ContainsFunc(n, func(p Prerequisite) bool { return p == work || p.needs().include(work) })
}

// Frequency says how often shared work is done.
type Frequency int

// The frequencies.
const (
	// OncePerOperation work is shared by all cases of an operation.
	OncePerOperation Frequency = iota
	// OncePerRound work is shared like that, but done again for each Round of the checks that compare.
	OncePerRound
	// OncePerRun work is shared by all cases. The Case that it gets has a nil Op.
	OncePerRun
)

// Shared is work that several cases need, and that is done once, for the first
// that asks. Declare it at package level, and list it in the Requires of whoever uses it.
type Shared[T any] struct {
	// Name is for messages. It also seeds the values that the work generates.
	Name     string
	Done     Frequency
	Requires Needs
	// Kept results stay to the end of the run. Others are freed once their operation's reads are over.
	Kept bool
	// Run gets a Case that can send. What it reports there is dropped.
	Run func(*Case) T
}

func (s *Shared[T]) needs() Needs { return s.Requires }

// Result returns what the work gave. All cases get the same value, and must not change it without a lock.
func (s *Shared[T]) Result(c *Case) T {
	return share(c, task{work: s, name: s.Name, done: s.Done, kept: s.Kept}, s.Run)
}

// SharedBy is Shared work that takes an argument, and is done once for each.
type SharedBy[A, T any] struct {
	Name     string
	Done     Frequency
	Requires Needs
	// Key tells arguments apart. It seeds generated values, so it must be the same in every run.
	Key func(A) string
	Run func(*Case, A) T
}

func (s *SharedBy[A, T]) needs() Needs { return s.Requires }

// Result returns what the work gave for an argument.
func (s *SharedBy[A, T]) Result(c *Case, argument A) T {
	return share(c, task{work: s, name: s.Name, done: s.Done, key: s.Key(argument)}, func(c *Case) T { return s.Run(c, argument) })
}

// task identifies one doing of shared work.
type task struct {
	work      Prerequisite
	name, key string
	done      Frequency
	kept      bool
	round     int
}

func (t task) label() string {
	label := t.name
	if t.key != "" {
		label += " " + t.key
	}
	if t.round > 0 {
		label += " round " + strconv.Itoa(t.round)
	}
	return label
}

func share[T any](c *Case, t task, run func(*Case) T) T {
	if !c.declared.include(t.work) {
		panic(fmt.Sprintf("%q uses the shared work %q, but does not list it in Requires", c.label, t.name))
	}
	if t.done == OncePerRound {
		t.round = c.Round
	}
	store := &c.operation.results
	if t.done == OncePerRun {
		store = &c.service.results
	}
	done := resultOf[outcome[T]](store, t).get(func() outcome[T] {
		operation := c.operation
		if t.done == OncePerRun {
			operation = c.service.Operation(nil)
		}
		worker := operation.sender(c.ctx, t.label())
		worker.Round, worker.declared = t.round, t.work.needs()
		value := run(worker)
		return outcome[T]{value, worker.history.all()}
	})
	if len(done.steps) > 0 {
		c.history.add(done.steps...)
	}
	return done.value
}

// outcome is what shared work gave, with its steps. Those become steps of each case that uses it.
type outcome[T any] struct {
	value T
	steps []step
}

// results holds a *once for each task, of that task's type.
type results struct {
	mu     sync.Mutex
	byTask map[task]result
}

type result interface{ isResult() }

func resultOf[T any](r *results, t task) *once[T] {
	r.mu.Lock()
	defer r.mu.Unlock()
	o, ok := r.byTask[t].(*once[T])
	if !ok {
		if o = new(once[T]); r.byTask == nil {
			r.byTask = map[task]result{}
		}
		r.byTask[t] = o
	}
	return o
}

func (r *results) forget() {
	r.mu.Lock()
	defer r.mu.Unlock()
	old := r.byTask
	maps.DeleteFunc(old, func(t task, _ result) bool { return !t.kept })
	// A map keeps its size when entries are deleted.
	r.byTask = maps.Collect(maps.All(old))
}

// once is like sync.OnceValue, but the first caller supplies the work. If that panics, every caller panics.
type once[T any] struct {
	first    sync.Once
	value    T
	panicked error
}

func (*once[T]) isResult() {}

func (o *once[T]) get(work func() T) T {
	o.first.Do(func() {
		defer func() {
			if cause := recover(); cause != nil {
				o.panicked = fmt.Errorf("%v", cause)
			}
		}()
		o.value = work()
	})
	if o.panicked != nil {
		panic(o.panicked)
	}
	return o.value
}
