package schema

import "slices"

// Unions within unions can take time exponential in a value's depth.
// These bound the trials that one outermost trial may start.
const (
	baseTrials     = 20_000
	trialsPerValue = 50
)

// effort accounts for the trials under the outermost one.
type effort struct {
	depth, used, limit int
	subject            any
}

func (e *effort) spent() bool { return e.depth > 0 && e.used > e.limit }

func (e *effort) begin(v any) {
	if e.depth == 0 {
		*e = effort{limit: baseTrials, subject: v}
	}
	e.depth++
	e.used++
	if e.used == baseTrials {
		e.limit += trialsPerValue * size(e.subject)
	}
}

func size(v any) int {
	n := 1
	switch v := v.(type) {
	case []any:
		for _, item := range v {
			n += size(item)
		}
	case map[string]any:
		for _, member := range v {
			n += size(member)
		}
	}
	return n
}

// trial is the outcome of holding a value to a schema that it need not fit.
type trial struct {
	// branch is the alternative as its union lists it.
	branch *Schema
	found  []Violation
	gap    *Gap
}

// fits is true also where a part of the value was not judged.
func (t trial) fits() bool { return len(t.found) == 0 }

func (t trial) surelyFits() bool { return t.fits() && t.gap == nil }

// fits is a trial that gives v the benefit of the doubt, and notes that it did.
func (c *checker) fits(s *Schema, v any) bool {
	t := c.try(s, v)
	if t.fits() {
		c.relyOn(t.gap)
	}
	return t.fits()
}

// question is a trial under way, on the value at a depth of the current path.
type question struct {
	schema *Schema
	depth  int
}

// asks reports whether the answer to q would depend on itself, as with a `not` that refers back.
func (c *checker) asks(q question) bool {
	for _, open := range slices.Backward(c.open) {
		if open == q || open.depth != q.depth {
			return open == q
		}
	}
	return false
}

func (c *checker) try(s *Schema, v any) trial {
	q := question{s, len(c.path)}
	if c.asks(q) {
		return trial{gap: &Gap{Path: c.where(), Reason: "its schema depends on itself"}}
	}
	found, gap := c.found, c.gap
	c.found, c.gap, c.open = nil, nil, append(c.open, q)
	c.effort.begin(v)
	c.check(s, v)
	c.effort.depth--
	c.open = c.open[:len(c.open)-1]
	t := trial{found: c.found, gap: c.gap}
	c.found, c.gap = found, gap
	return t
}
