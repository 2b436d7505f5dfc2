package generate

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// The Keywords of edge values.
const (
	EdgeEmpty    = "empty"
	EdgeLong     = "long"
	EdgeZero     = "zero"
	EdgeNegative = "negative"
	EdgeLarge    = "large"
	// EdgeUnknown is a word that names nothing, for an input that may take the name of a field.
	EdgeUnknown = "unknown"
	EdgeExample = "example"
)

const (
	// longText is past the 255 characters of the usual database column.
	longText = 300
	// largeNumber is past 32 bits, signed or not. Cut down to them, it is still far from 0.
	largeNumber = json.Number("5000000000")
	maxEdges    = 80
)

// Edge is a value that the schema allows without stating it as a bound, and that code often forgets.
type Edge struct {
	Change
	// Naming is set in a write for a text that the service may find the record by.
	Naming bool
	// Marking is set for the likeliest of the texts that hold the run's token.
	Marking bool
	// Spare is another place that is sent along, and that keeps the token. It is nil where there is none.
	Spare *Slot
}

// Edges lists the edge values of an operation's inputs, shallow ones first. A write gets none
// where a value could name a record. Whether one is harmless beyond that is for the caller to say.
func (g *Generator) Edges(op *spec.Operation, opts Options) []Edge {
	s, sites := g.survey(op, opts)
	marks := s.marks(sites)
	var edges []Edge
	for _, at := range sites {
		for _, c := range slices.Concat(at.edges(opts.Unique), at.exampleEdges()) {
			if len(edges) == maxEdges || s.waste >= maxWaste {
				return edges
			}
			e := at.edge(c, marks, opts.Unique)
			if s.admit(&e.Change) && (e.Kind != Overflow || e.Lawful) {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

// marks finds two texts of a write that hold the run's token, names first.
func (s *survey) marks(sites []*site) []*site {
	const enough = 2
	rank := func(at *site) int { return plainness(schema.Property{Name: at.Name, Schema: at.flat}) }
	texts := slices.DeleteFunc(slices.Clone(sites), func(at *site) bool {
		return !s.base.opts.Unique || at.inPath() || at.flat.Kind() != schema.String || at.flat.WriteOnly || at.sense() == passwordText || len(at.route) > 0
	})
	slices.SortStableFunc(texts, func(a, b *site) int { return (len(a.Path)-len(b.Path))*(lastRank+1) + rank(a) - rank(b) })
	var marks []*site
	for _, at := range texts[:min(len(texts), maxBranches)] {
		if ctl := s.control(Change{site: at}); ctl != nil && !ctl.isPinned(at.where) && len(marks) < enough {
			if v, _ := lookup(ctl.input, at.Slot); s.base.holdsToken(v) {
				marks = append(marks, at)
			}
		}
	}
	return marks
}

func (s *site) edge(c Change, marks []*site, write bool) Edge {
	n := nameOf(s.Name)
	e := Edge{Change: c}
	if !write || c.Keyword != EdgeEmpty && c.Keyword != EdgeLong {
		return e
	}
	e.Marking = len(marks) > 0 && marks[0] == s
	e.Naming = e.Marking || n.isLabel() || n.isHandle()
	if i := slices.IndexFunc(marks, func(other *site) bool { return other != s }); i >= 0 {
		e.Spare, e.companion = &marks[i].Slot, marks[i].where
	}
	return e
}

func (s *site) edges(write bool) []Change {
	if s.isTag() || s.unsure || len(s.flat.Branches())+len(s.flat.Enum) > 0 || s.isBody() {
		return nil
	}
	switch kind := s.flat.Kind(); {
	case write && (s.inPath() || nameOf(s.Name).isID() || kind != schema.String && identifies(s.place)):
	case kind == schema.Integer, kind == schema.Number:
		return s.numberEdges()
	case kind == schema.String && !s.inPath():
		return s.textEdges(write)
	case kind == schema.Array && !write && s.flat.MinItems == nil:
		return []Change{s.change(Boundary, EdgeEmpty, "is an empty list", fixed([]any{}))}
	}
	return nil
}

func (s *site) numberEdges() []Change {
	changes := []Change{
		s.change(Boundary, EdgeNegative, "is -1", fixed(json.Number("-1"))),
		s.change(Boundary, EdgeLarge, "is "+string(largeNumber)+", past 32 bits", fixed(largeNumber)),
	}
	if s.inPath() {
		// The id in a path is pinned, and only a change of this kind may replace it whatever the schema says.
		changes[0].Kind, changes[1].Kind = Overflow, Overflow
		return changes
	}
	if least := schema.Rat(s.flat.Minimum); least == nil || least.Sign() != 0 {
		changes = append(changes, s.change(Boundary, EdgeZero, "is 0", fixed(json.Number("0"))))
	}
	return changes
}

func (s *site) textEdges(write bool) []Change {
	var changes []Change
	sense := s.sense()
	if !write && sense == freeText {
		changes = append(changes, s.change(Boundary, EdgeUnknown, "names a field that does not exist", fixed("nosuchfield")))
	}
	if sense != fileText && (!s.textual() || !write && s.Param != nil && s.Param.In == spec.InQuery && len(s.Path) == 0) {
		changes = append(changes, s.change(Boundary, EdgeEmpty, "is empty", fixed("")))
	}
	_, most := lengths(s.flat)
	if most > s.longest() && (sense == freeText || sense == urlText || sense == passwordText) {
		changes = append(changes, s.change(Boundary, EdgeLong, fmt.Sprintf("is %d characters long", longText), s.ofLength(longText, true)))
	}
	return changes
}

// IsProse reports a text that only people read, such as a description.
func (s Slot) IsProse() bool { return nameOf(s.Name).isProse() }

// Set replaces the value that a request has in the slot. It adds a parameter, or a member of an object that is there.
func (s Slot) Set(in *wire.Input, v any) {
	if _, present := lookup(*in, s); present || len(s.Path) == 0 || s.Path[len(s.Path)-1] == s.Name {
		*in = replaced(*in, s, v)
	}
}
