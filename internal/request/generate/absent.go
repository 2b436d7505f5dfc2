package generate

import (
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// sparse is the fewest possible ids among which one picked at random is likely to be free.
	sparse = 100_000
	// clearance is the least distance from a live numeric id.
	clearance = 1000
)

// AbsentID returns an id that is valid, has the form of the live ids in like,
// and lies far from them. It reports false where ids are too few for that.
func (g *Generator) AbsentID(s *schema.Schema, like []any, salt string) (any, bool) {
	b := g.builder(&spec.Operation{}, Options{Salt: salt, Unique: true})
	var live []string
	for _, id := range like {
		if text := wire.Text(id); text != "" {
			live = append(live, text)
		}
	}
	for _, flat := range alternatives(s, like) {
		for variant := range attempts {
			for _, id := range b.absentIDs(flat, live, variant) {
				if valid(s, id) && !slices.Contains(live, wire.Text(id)) {
					return id, true
				}
			}
		}
	}
	return nil, false
}

// alternatives puts first the branch that the live ids belong to.
func alternatives(s *schema.Schema, like []any) []*schema.Schema {
	if len(s.Branches()) == 0 {
		return []*schema.Schema{s.Flat()}
	}
	var flats []*schema.Schema
	if len(like) > 0 {
		flats = append(flats, s.For(like[0], schema.Request))
	}
	for _, branch := range s.Branches() {
		flats = append(flats, s.With(branch))
	}
	return flats
}

func (b *builder) absentIDs(flat *schema.Schema, live []string, variant int) []any {
	r := b.random("absent", variant)
	kind := flat.Kind()
	switch {
	case len(flat.Enum) > 0:
		return nil
	case kind == schema.Integer || kind == schema.Number:
		if n, ok := farNumber(flat, live, r); ok {
			return []any{n}
		}
		return nil
	case kind != schema.String && kind != "", slices.Contains([]sense{dateText, dateTimeText, timeText}, senseOf(nil, flat)):
		return nil
	}
	var ids []any
	for _, text := range b.lookalikes(flat, live, r) {
		ids = append(ids, text)
	}
	if text, ok := b.scatteredText(flat, variant); ok {
		ids = append(ids, text)
	}
	return ids
}

// farNumber stays within the narrowest integer type that holds the live ids.
func farNumber(flat *schema.Schema, live []string, r *rand.Rand) (json.Number, bool) {
	var numbers []*big.Rat
	ceiling := int64(math.MaxInt32)
	for _, id := range live {
		n := schema.Rat(json.Number(id))
		if n == nil {
			continue
		}
		numbers = append(numbers, n)
		if !exact(n) {
			ceiling = math.MaxInt64
		} else if n.Cmp(big.NewRat(math.MaxInt32, 1)) > 0 {
			ceiling = max(ceiling, 1<<53-1)
		}
	}
	g := gridOf(flat, schema.Integer)
	if g.least != nil && isTypeRange(g.least) && g.least.Sign() > 0 {
		ceiling = math.MaxInt64
	}
	id := g.high(ceiling, r.Float64())
	near := func(a, b *big.Rat, distance int64) bool {
		gap := new(big.Rat).Sub(a, b)
		return gap.Abs(gap).Cmp(big.NewRat(distance, 1)) < 0
	}
	tight := near(g.nearest(ceiling), g.nearest(0), sparse/10)
	return numberText(id), !tight && !slices.ContainsFunc(numbers, func(n *big.Rat) bool { return near(n, id, clearance) })
}

// lookalikes imitates the live ids.
func (b *builder) lookalikes(flat *schema.Schema, live []string, r *rand.Rand) []string {
	if len(live) == 0 {
		return nil
	}
	model := live[0]
	switch {
	case uuidForm.MatchString(model):
		return []string{uuidForm.ReplaceAllStringFunc(model, func(old string) string {
			if old != strings.ToLower(old) {
				return strings.ToUpper(uuid(r))
			}
			return uuid(r)
		})}
	case mailHost.MatchString(model):
		return []string{b.mark(r) + "@" + reservedMail}
	case !slices.ContainsFunc(live, func(id string) bool { return strings.Trim(id, digits) != "" }):
		var ids []string
		if n, ok := farNumber(&schema.Schema{}, live, r); ok && model[0] != '0' && len(model) < 20 {
			ids = append(ids, string(n))
		}
		if len(model) > 5 {
			ids = append(ids, "9"+draw(r, digits, len(model)-1))
		}
		return ids
	case slices.Contains([]sense{ipv4Text, ipv6Text, hostText, urlText}, senseOf(nil, flat)):
		return nil
	}
	prefix := sharedPrefix(live)
	rest, choices := scrambled(model[len(prefix):], r)
	if choices >= sparse {
		return []string{prefix + rest}
	}
	if strings.Trim(rest, digits) == "" {
		return []string{prefix + "9" + draw(r, digits, 8)}
	}
	mark := b.mark(r)
	return []string{prefix + rest + mark, prefix + rest + strings.ToUpper(mark)}
}

// sharedPrefix is the part that says what kind of id this is: "cus_", "INV-", "projects/".
func sharedPrefix(live []string) string {
	common := live[0]
	for _, id := range live[1:] {
		for !strings.HasPrefix(id, common) {
			common = common[:len(common)-1]
		}
	}
	prefix := common[:strings.LastIndexAny(common, "_-:/")+1]
	if stem := strings.TrimRight(live[0], digits); prefix == "" && stem != live[0] && len(stem) <= 4 && strings.HasPrefix(common, stem) {
		return stem
	}
	// The first character of a ULID, and of some other long ids, has a narrow range.
	if prefix == "" && len(live[0]) >= 20 && live[0][0] < 0x80 {
		return live[0][:1]
	}
	return prefix
}

// scrambled replaces digits by digits and letters by hexadecimal ones, which
// every alphabet of ids contains. It also says among how many results it chose.
func scrambled(model string, r *rand.Rand) (text string, choices float64) {
	out := []byte(model)
	choices = 1
	for i, c := range out {
		var alphabet string
		switch {
		case c >= '0' && c <= '9':
			alphabet = "23456789"
		case c >= 'a' && c <= 'z':
			alphabet = "abcdef"
		case c >= 'A' && c <= 'Z':
			alphabet = "ABCDEF"
		default:
			continue
		}
		out[i] = alphabet[r.IntN(len(alphabet))]
		choices *= float64(len(alphabet))
	}
	return string(out), choices
}

// scatteredText makes an id from the schema alone. It reports false when the
// schema leaves so little choice that the id may exist.
func (b *builder) scatteredText(flat *schema.Schema, variant int) (string, bool) {
	p := newPlace(Slot{Name: "id", Required: true, Schema: flat}, "id")
	var first string
	varying := map[int]bool{}
	for i := range attempts {
		p.variant = variant*attempts + i
		v, err := b.text(p, flat)
		text, _ := v.(string)
		if i == 0 {
			first = text
		} else if err != nil || text == first {
			return "", false
		}
		for at := range min(len(text), len(first)) {
			if text[at] != first[at] {
				varying[at] = true
			}
		}
	}
	return first, len(varying) >= 5
}
