package generate

import (
	"iter"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// sampler writes strings in the shape of a pattern. It overlooks lookarounds
// and back-references, so that what it writes has yet to be matched.
type sampler struct {
	// shape is nil when the pattern could not be outlined.
	shape *shape
	// whole is the pattern anchored at both ends, or nil.
	whole *schema.Pattern
	// rough is set when the shape leaves part of the pattern out.
	rough bool
	// duration is set for a pattern of numbers with units of time, such as 90s.
	duration bool
}

// shape is a node of a pattern, with the lengths that it can have.
type shape struct {
	*syntax.Regexp
	parts       []*shape
	least, most int
}

func (g *Generator) sampler(pattern *schema.Pattern) *sampler {
	if known, ok := g.samplers.Load(pattern.String()); ok {
		return known.(*sampler)
	}
	outline := outlineOf(pattern.Portable())
	s := &sampler{rough: outline != pattern.Portable()}
	s.whole, _ = schema.CompilePattern("^(?:" + pattern.Portable() + ")$")
	s.duration = s.matches("90s") && s.matches("90m") && !s.matches("90z")
	tree, err := syntax.Parse(outline, syntax.Perl)
	if err != nil {
		// Go refuses counts over 1000, also as the product of nested ones.
		tree, err = syntax.Parse(largeCount.ReplaceAllString(outline, "{$1,}"), syntax.Perl)
	}
	if err == nil {
		s.shape = shapeOf(tree)
	}
	g.samplers.Store(pattern.String(), s)
	return s
}

func (s *sampler) matches(text string) bool {
	if s.whole == nil {
		return false
	}
	matched, _ := s.whole.Match(text)
	return matched
}

// longestDuration keeps a number of hours within the 292 years that 64 bits of nanoseconds hold.
const longestDuration = 6

// spans reports whether the schema's pattern, if any, matches all of text.
func (g *Generator) spans(flat *schema.Schema, text string) bool {
	if flat.Pattern == nil {
		return true
	}
	whole := g.sampler(flat.Pattern).whole
	if whole == nil {
		whole = flat.Pattern
	}
	matched, _ := whole.Match(text)
	return matched
}

var (
	largeCount = regexp.MustCompile(`\{(\d+),\d{2,}\}`)
	// patternToken is an escape, a class, the opening of a special group, a possessive quantifier, or one character.
	patternToken = regexp.MustCompile(`(?s)\\k<\w+>|\\[xpP]\{[^}]*\}|\\.|\[(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]|\(\?(?:<?[=!]|>)|(?:[*+?]|\{[\d,]+\})\+|.`)
	lookaround   = regexp.MustCompile(`^\(\?<?[=!]$`)
	reference    = regexp.MustCompile(`^\\(k<|[1-9])`)
)

// outlineOf removes what Go's parser does not know.
func outlineOf(pattern string) string {
	var out strings.Builder
	skipping := 0
	for _, token := range patternToken.FindAllString(pattern, -1) {
		switch {
		case lookaround.MatchString(token), skipping > 0 && token[0] == '(':
			skipping++
		case skipping > 0:
			if token == ")" {
				if skipping--; skipping == 0 {
					out.WriteString("(?:)")
				}
			}
		case reference.MatchString(token):
			out.WriteString(".?")
		case token == "(?>":
			out.WriteString("(?:")
		case len(token) > 1 && token[0] != '\\' && strings.HasSuffix(token, "+"):
			out.WriteString(strings.TrimSuffix(token, "+"))
		default:
			out.WriteString(token)
		}
	}
	return out.String()
}

func shapeOf(re *syntax.Regexp) *shape {
	s := &shape{Regexp: re}
	for _, sub := range re.Sub {
		s.parts = append(s.parts, shapeOf(sub))
	}
	switch re.Op {
	case syntax.OpLiteral:
		s.least, s.most = len(re.Rune), len(re.Rune)
	case syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		s.least, s.most = 1, 1
	case syntax.OpAlternate:
		s.least = maxText
		for _, part := range s.parts {
			s.least, s.most = min(s.least, part.least), max(s.most, part.most)
		}
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		fewest, most := s.counts()
		s.least, s.most = fewest*s.parts[0].least, most*s.parts[0].most
	default:
		for _, part := range s.parts {
			s.least, s.most = s.least+part.least, s.most+part.most
		}
	}
	s.least, s.most = min(s.least, maxText), min(s.most, maxText)
	return s
}

func (s *shape) counts() (fewest, most int) {
	switch {
	case s.Op == syntax.OpStar:
		return 0, maxText
	case s.Op == syntax.OpPlus:
		return 1, maxText
	case s.Op == syntax.OpQuest:
		return 0, 1
	case s.Max < 0:
		return s.Min, maxText
	}
	return s.Min, s.Max
}

// samples writes strings for the schema's pattern: of a given length, or of
// fitting ones when that is negative.
func (b *builder) samples(p place, flat *schema.Schema, length int) iter.Seq[string] {
	return func(yield func(string) bool) {
		if flat.Pattern == nil || b.sampler(flat.Pattern).shape == nil {
			return
		}
		s := b.sampler(flat.Pattern)
		least, most := lengths(flat)
		tries := 12
		if s.rough && max(length, least) < 1000 {
			tries = 80
		}
		// A value that may have to be unique differs from run to run. Any other must not, since a verdict may hang on it.
		r := b.seeded(p.where, strconv.Itoa(p.variant))
		if p.Required && !s.duration || b.mustBeOwn(p, flat, freeText) {
			r = b.random(p.where, p.variant)
		}
		for try := range tries {
			want := length
			if length < 0 {
				// Ten characters to choose leave room to be unique.
				want = max(min(s.shape.least+10-try%12, s.shape.most, most), least)
			}
			if length < 0 && s.duration {
				want = max(min(want, longestDuration), least)
			}
			// Unless lengths vary, the digits of a duration leave no room for a unit such as ms.
			w := pen{Rand: r, varied: try >= 4 || s.duration}
			w.write(s.shape, want)
			text, padding := string(w.out), strings.Repeat("a", max(max(length, least)-len(w.out), 0))
			if !yield(text) || padding != "" && (!yield(text+padding) || !yield(padding+text)) {
				return
			}
		}
	}
}

// pen writes one sample.
type pen struct {
	*rand.Rand
	out []rune
	// varied mixes kinds of characters, as the lookaheads of password rules demand.
	varied bool
}

// write adds about want characters.
func (w *pen) write(s *shape, want int) {
	want = min(max(want, s.least), s.most)
	switch s.Op {
	case syntax.OpLiteral:
		w.out = append(w.out, s.Rune...)
	case syntax.OpCharClass:
		w.out = append(w.out, w.pick(s.Rune))
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		w.out = append(w.out, w.pick([]rune{' ', '~'}))
	case syntax.OpAlternate:
		fitting := slices.DeleteFunc(slices.Clone(s.parts), func(part *shape) bool { return want < part.least || want > part.most })
		if len(fitting) == 0 || w.varied && w.IntN(4) == 0 {
			fitting = s.parts
		}
		w.write(fitting[w.IntN(len(fitting))], want)
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		fewest, most := s.counts()
		each := max(s.parts[0].most, 1)
		w.writeAll(slices.Repeat(s.parts, min(max((want+each-1)/each, fewest), most)), want)
	default:
		w.writeAll(s.parts, want)
	}
}

// writeAll shares out the characters beyond those that each part must have.
func (w *pen) writeAll(parts []*shape, want int) {
	end := len(w.out) + want
	least, most := 0, 0
	for _, part := range parts {
		least, most = least+part.least, most+part.most
	}
	for _, part := range parts {
		if len(w.out) > 2*maxText {
			return
		}
		least, most = least-part.least, most-part.most
		left := end - len(w.out)
		share, atLeast := min(left-least, part.most), max(left-most, part.least)
		if w.varied && share > atLeast {
			share = atLeast + w.IntN(share-atLeast+1)
		}
		w.write(part, share)
	}
}

const upperCase = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// pick takes a character from a class, given as pairs of bounds. Plain ones come first.
func (w *pen) pick(class []rune) rune {
	kinds := [...]string{"", lowerCase + digits, upperCase, "-_.!@#$%&*+=:/"}
	if !inClass(class, 'a') {
		kinds[1], kinds[2] = digits+upperCase, lowerCase
	}
	if w.varied {
		kinds[0] = [...]string{lowerCase, digits, upperCase, "!@#$%&*"}[w.IntN(4)]
	}
	members := make([]rune, 0, len(lowerCase+digits))
	for _, kind := range kinds {
		for _, r := range kind {
			if inClass(class, r) {
				members = append(members, r)
			}
		}
		if len(members) > 0 {
			return members[w.IntN(len(members))]
		}
	}
	for i := 0; i < len(class); i += 2 {
		if r := class[i] + w.Int32N(class[i+1]-class[i]+1); unicode.IsGraphic(r) && r != ' ' {
			return r
		}
	}
	if len(class) == 0 || inClass(class, ' ') {
		return ' '
	}
	return class[0]
}

func inClass(class []rune, r rune) bool {
	at, bound := slices.BinarySearch(class, r)
	return bound || at%2 == 1
}
