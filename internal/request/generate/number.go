package generate

import (
	"encoding/json"
	"math"
	"math/big"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// grid is the numbers that a schema admits: multiples of a step, between two ends.
type grid struct {
	step *big.Rat
	// least and most are inclusive, lie on the grid, and are nil when open.
	least, most *big.Rat
}

type gridKey struct {
	flat *schema.Schema
	kind string
}

// grid is gridOf, worked out once. Its numbers must not be changed.
func (g *Generator) grid(flat *schema.Schema, kind string) grid {
	if flat.MultipleOf+flat.Minimum+flat.Maximum+flat.ExclusiveMinimum+flat.ExclusiveMaximum == "" {
		flat = unbounded
	}
	known, ok := g.grids.Load(gridKey{flat, kind})
	if !ok {
		known, _ = g.grids.LoadOrStore(gridKey{flat, kind}, gridOf(flat, kind))
	}
	return known.(grid)
}

var unbounded = &schema.Schema{}

// gridOf picks the coarsest step that leaves a value in the range.
func gridOf(flat *schema.Schema, kind string) grid {
	step := schema.Rat(flat.MultipleOf)
	switch {
	case step != nil && step.Sign() > 0 && kind == schema.Integer:
		return gridWith(flat, new(big.Rat).SetInt(step.Num()))
	case step != nil && step.Sign() > 0:
		return gridWith(flat, step)
	}
	g := gridWith(flat, big.NewRat(1, 1))
	for digits := 0; kind != schema.Integer && g.empty() && digits < 20; digits++ {
		g = gridWith(flat, new(big.Rat).Quo(g.step, big.NewRat(10, 1)))
	}
	return g
}

func gridWith(flat *schema.Schema, step *big.Rat) grid {
	g := grid{step: step}
	if bound := schema.Rat(flat.Minimum); bound != nil {
		g.least = g.ceil(bound)
	}
	if bound := schema.Rat(flat.ExclusiveMinimum); bound != nil {
		if next := g.moved(g.floor(bound), 1); g.least == nil || next.Cmp(g.least) > 0 {
			g.least = next
		}
	}
	if bound := schema.Rat(flat.Maximum); bound != nil {
		g.most = g.floor(bound)
	}
	if bound := schema.Rat(flat.ExclusiveMaximum); bound != nil {
		if next := g.moved(g.ceil(bound), -1); g.most == nil || next.Cmp(g.most) < 0 {
			g.most = next
		}
	}
	return g
}

func (g grid) empty() bool { return g.least != nil && g.most != nil && g.least.Cmp(g.most) > 0 }

func (g grid) floor(r *big.Rat) *big.Rat {
	if r.IsInt() && g.step.Num().IsInt64() && g.step.Num().Int64() == 1 {
		return new(big.Rat).Set(r)
	}
	steps := new(big.Rat).Quo(r, g.step)
	steps.SetInt(new(big.Int).Div(steps.Num(), steps.Denom()))
	return steps.Mul(steps, g.step)
}

func (g grid) ceil(r *big.Rat) *big.Rat {
	below := g.floor(new(big.Rat).Neg(r))
	return below.Neg(below)
}

func (g grid) moved(r *big.Rat, steps int64) *big.Rat {
	distance := new(big.Rat).Mul(g.step, big.NewRat(steps, 1))
	return distance.Add(distance, r)
}

// cycled moves up from r, and past the top starts again from the bottom.
func (g grid) cycled(r *big.Rat, steps int64) *big.Rat {
	if steps == 0 && (g.most == nil || r.Cmp(g.most) <= 0) {
		return r
	}
	next := g.moved(r, steps)
	switch {
	case g.most == nil || g.empty() || next.Cmp(g.most) <= 0:
		return next
	case g.least == nil:
		return g.moved(r, -steps)
	}
	lap := grid{step: new(big.Rat).Sub(g.moved(g.most, 1), g.least)}
	return next.Sub(next, lap.floor(new(big.Rat).Sub(next, g.least)))
}

// nearest returns the admitted number that is closest to n, from above.
func (g grid) nearest(n int64) *big.Rat {
	r := g.ceil(big.NewRat(n, 1))
	if g.least != nil && r.Cmp(g.least) < 0 {
		return g.least
	}
	if g.most != nil && r.Cmp(g.most) > 0 {
		return g.most
	}
	return r
}

// high returns a number in the top tenth of the range, or of what lies below a ceiling.
func (g grid) high(ceiling int64, fraction float64) *big.Rat {
	top, bottom := g.nearest(ceiling), g.nearest(0)
	depth := new(big.Rat).Sub(top, bottom)
	depth.Mul(depth, new(big.Rat).SetFloat64(0.01+0.09*fraction))
	return g.ceil(depth.Sub(top, depth))
}

func numberText(r *big.Rat) json.Number {
	if r.IsInt() {
		return json.Number(r.Num().String())
	}
	digits, _ := r.FloatPrec()
	return json.Number(r.FloatString(digits))
}

var itemIndex = regexp.MustCompile(`\[\d+\]$`)

func (b *builder) number(p place, flat *schema.Schema, kind string) (any, error) {
	g := b.grid(flat, kind)
	var candidates []any
	start := g.nearest(b.plausibleNumber(p))
	if b.opts.Unique && identifies(p) {
		// The items of an array share a start, so that they are consecutive and never meet.
		start = g.high(math.MaxInt32, b.random(itemIndex.ReplaceAllString(p.where, ""), 0).Float64())
	} else {
		candidates = suggested(p, flat, kind)
	}
	start = g.cycled(start, int64(p.variant))
	// A fraction tells a number from an integer in a oneOf.
	if kind == schema.Number && p.variant%2 == 1 {
		candidates = append(candidates, numberText(new(big.Rat).Add(start, big.NewRat(1, 2))))
	}
	candidates = append(candidates, numberText(start))
	if v, err := firstValid(p, flat, candidates); err == nil {
		return v, nil
	}
	// Neighbours serve for `not`, and for a second multipleOf.
	for distance := range int64(60) {
		candidates = append(candidates, numberText(g.moved(start, distance)), numberText(g.moved(start, -distance)))
	}
	return firstValid(p, flat, candidates)
}

// identifies reports whether a number in this place may pick out a record.
func identifies(p place) bool {
	return nameOf(p.Name).isID() || p.inPath() || p.Name == "" && len(p.Path) == 1 ||
		slices.Contains([]string{"key", "number", "no"}, nameOf(p.Name).last())
}

func (b *builder) plausibleNumber(p place) int64 {
	switch n := nameOf(p.Name); {
	case n.isID(), p.inPath() && !n.has("year"):
		return 1
	case n.has("offset", "skip"):
		return 0
	case n.has("timestamp", "epoch", "since", "until", "expiry") || n.last() == "at",
		b.Times.Unit != 0 && n.last() == "time" && (n.opens() || n.closes() || n.has("create", "created", "update", "updated")):
		return b.Times.unix(b.moment(n, 0))
	case n.has("year"):
		return int64(b.moment(n, 0).Year())
	case n.has("port"):
		return 8080
	case n.has("age") && !n.has("min", "max"):
		return 30
	case n.has("min", "minimum", "lower", "low") || n.opens():
		return 1
	case n.has("max", "maximum", "upper", "high", "limit", "size", "per") || n.closes():
		return 10
	case n.has("page", "version", "quantity", "qty"):
		return 1
	}
	return 2 + b.seeded(p.Name, "0").Int64N(7)
}
