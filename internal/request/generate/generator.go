// Package generate makes requests from an operation's schemas: valid ones, and
// ones that differ from a valid request in exactly one respect.
//
// Each value derives from the seed, the operation, the salt and the value's
// place, so that no result depends on what was generated before it.
package generate

import (
	"cmp"
	"sync"
	"time"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Generator is safe for concurrent use.
type Generator struct {
	// Times may be set before the first use.
	Times Times

	seed  int64
	token string
	// today is the midnight, in UTC, from which dates are counted.
	today    time.Time
	samplers sync.Map // pattern source to *sampler
	grids    sync.Map // gridKey to grid
}

// Times says how points in time are written. The zero value is RFC 3339 in UTC, and Unix seconds for a number.
type Times struct {
	// Layout is one of the package time, and Unit that of Unix time. At most one is set.
	Layout string
	Unit   time.Duration
	Zone   *time.Location
}

func (t Times) unix(at time.Time) int64 {
	return at.UnixMilli() / cmp.Or(t.Unit, time.Second).Milliseconds()
}

// New returns a generator. The run token is about six lower-case letters and
// digits that no other run has.
func New(seed int64, runToken string) *Generator {
	return &Generator{seed: seed, token: runToken, today: time.Now().UTC().Truncate(24 * time.Hour)}
}

// Options steer the making of one request.
type Options struct {
	// Salt tells apart requests to the same operation.
	Salt string
	// Unique is for writes: names and ids are unique to the run and the salt,
	// and never an example's, because a create can be an upsert.
	Unique bool
	// Media is the body's representation. Nil means JSON, or else the first that is supported.
	Media *spec.Media
	// Value pins a slot's value, which is then sent even if its schema disagrees.
	// It is asked for containers before their contents, and may be asked repeatedly.
	Value func(Slot) (any, bool)
	// Omit keeps an optional slot out of every input and change.
	Omit func(Slot) bool
	// Admit vets each value of an example that would be sent as it stands.
	Admit func(Slot, any) bool
	// Include lists optional slots that are sent all the same. The schema need not declare them.
	Include []Slot
	// Items says how many items a list has at least, whatever its schema asks for.
	Items func(Slot) int
	// Body is the user's own body, or nil. It is sent as it is, and added to where needed.
	Body any
}

// Slot is a place for a value in a request.
type Slot struct {
	// Param is nil in the body.
	Param *spec.Parameter
	// Name is the parameter's or the property's. Items carry their array's.
	Name string
	// Path leads from the top of the body or parameter; an item appears as its index.
	Path []string
	// Required says whether the slot's own parent demands it.
	Required bool
	// Schema is never nil.
	Schema *schema.Schema
}

// Minimal returns a valid request with the required parts only. A documented
// body is sent even when optional, and an object that would be empty gets one property.
func (g *Generator) Minimal(op *spec.Operation, opts Options) (wire.Input, error) {
	_, in, err := g.minimal(op, opts)
	return in, err
}

// Full returns a valid request with the optional parts too, as far as they are
// finite and agree with each other.
func (g *Generator) Full(op *spec.Operation, opts Options) (wire.Input, error) {
	base, minimal, err := g.minimal(op, opts)
	if err != nil {
		return wire.Input{}, err
	}
	b := base.fresh()
	b.full = true
	full, err := b.request()
	if err == nil && b.verify(full) == nil {
		return full, nil
	}
	return b.addWhatFits(minimal, full), nil
}

// addWhatFits moves into a valid request each part of another that leaves it valid.
func (b *builder) addWhatFits(valid, more wire.Input) wire.Input {
	for _, p := range b.op.Parameters {
		if v, sent := more.Params[p]; sent {
			grown := valid.Clone()
			if grown.Params[p] = v; b.verify(grown) == nil {
				valid = grown
			}
		}
	}
	if grown := valid; more.Media != nil {
		if grown.Body = more.Body; b.verify(grown) == nil {
			return grown
		}
	}
	return valid
}

// Value returns one valid value for a schema. The name guides its choice.
func (g *Generator) Value(s *schema.Schema, name string, opts Options) (any, error) {
	b := g.builder(&spec.Operation{}, opts)
	p := newPlace(Slot{Name: name, Required: true, Schema: s}, "the value")
	if name != "" {
		p.where = name
	}
	v, err := b.value(p)
	if err != nil {
		return nil, err
	}
	if err := b.check(p, s, v); err != nil {
		return nil, err
	}
	return v, nil
}
