package generate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// maxEntries bounds the members and items that a schema may demand.
const maxEntries = 1000

// draft is an object in the making.
type draft struct {
	*builder
	place   place
	flat    *schema.Schema
	members map[string]any
	// room is how many members there may be.
	room int
}

func (b *builder) object(p place, flat *schema.Schema) (any, error) {
	d := draft{b, p, flat, map[string]any{}, *cmp.Or(flat.MaxProperties, new(math.MaxInt))}
	if err := d.addDemanded(); err != nil {
		return nil, err
	}
	if !p.hasBase {
		d.addSubstance()
	}
	if err := d.addWanted(); err != nil {
		return nil, err
	}
	if p.eager || b.full && !p.lean && len(p.Path) < fullDepth {
		d.addOptional()
	}
	if least := cmp.Or(flat.MinProperties, new(0)); !p.hasBase && !d.growTo(*least) {
		return nil, fmt.Errorf("%s needs %d properties, which could not be made", p.where, *least)
	}
	if len(d.members) > d.room && !p.hasBase {
		return nil, fmt.Errorf("%s needs more properties than its maxProperties allows", p.where)
	}
	return d.members, nil
}

// add sets a member, with those that it requires, or else changes nothing.
func (d draft) add(name string) error {
	if _, present := d.members[name]; present {
		return nil
	}
	v, err := d.memberValue(name)
	if err != nil {
		return err
	}
	d.members[name] = v
	for _, needed := range d.flat.DependentRequired[name] {
		if d.readOnly(needed) {
			continue
		}
		if err := d.add(needed); err != nil {
			delete(d.members, name)
			return err
		}
	}
	return nil
}

func (d draft) memberValue(name string) (any, error) {
	p := d.place.member(d.flat, name)
	tag, isTag := d.flat.Tag(name)
	if !isTag || p.hasBase {
		return d.value(p)
	}
	if tag != "" && (d.flat.Property(name) == nil || valid(p.Schema, tag)) {
		return tag, nil
	}
	return d.invent(p)
}

func (d draft) readOnly(name string) bool {
	s := d.flat.Property(name)
	return s != nil && s.Flat().ReadOnly
}

// addDemanded adds what the user's body has, or else what the schema requires.
func (d draft) addDemanded() error {
	names := slices.DeleteFunc(slices.Clone(d.flat.Required), d.readOnly)
	if base, ok := d.place.base.(map[string]any); ok {
		names = slices.Sorted(maps.Keys(base))
	} else if d.flat.Discriminator != nil {
		if tag, _ := d.flat.Tag(d.flat.Discriminator.Property); tag != "" || d.flat.Property(d.flat.Discriminator.Property) != nil {
			names = append(names, d.flat.Discriminator.Property)
		}
	}
	for _, name := range names {
		if err := d.add(name); err != nil {
			return err
		}
	}
	return nil
}

func (d draft) addWanted() error {
	if !d.wanted[d.place.where] {
		return nil
	}
	for _, name := range slices.Concat(memberNames(d.flat), []string{d.freeName(d.place, d.flat, 0)}, d.included()) {
		if _, present := d.members[name]; present || !d.wanted[schema.MemberPath(d.place.where, name)] {
			continue
		}
		if err := d.add(name); err != nil {
			return err
		}
	}
	return nil
}

// memberNames lists the declared properties, then the required ones that are not declared.
func memberNames(flat *schema.Schema) []string {
	names := make([]string, 0, len(flat.Properties)+1)
	for _, p := range flat.Properties {
		names = append(names, p.Name)
	}
	for _, name := range flat.Required {
		if flat.Property(name) == nil {
			names = append(names, name)
		}
	}
	return names
}

// offer adds an optional member if it may be sent and there is room.
func (d draft) offer(name string) bool {
	_, present := d.members[name]
	if present || d.readOnly(name) || len(d.members) >= d.room {
		return false
	}
	if p := d.place.member(d.flat, name); p.recurrences() > 0 || d.omits(p) || !valid(d.flat.PropertyNames, name) {
		return false
	}
	return d.add(name) == nil
}

func (d draft) addOptional() {
	for _, p := range d.flat.Properties {
		if len(d.place.Path) > 0 && d.steps > fullSteps {
			return
		}
		d.offer(p.Name)
	}
	if isMap(d.flat) && len(d.members) == 0 {
		d.offer(d.freeName(d.place, d.flat, 0))
	}
}

// isMap reports whether an object has typed values under keys of the client's choice.
func isMap(flat *schema.Schema) bool {
	return len(flat.Properties) == 0 && (len(flat.PatternProperties) > 0 || flat.AdditionalProperties.Kind() != "")
}

// growTo adds members until there are n: declared ones, then made-up ones.
func (d draft) growTo(n int) bool {
	for _, p := range d.flat.Properties {
		if len(d.members) < n {
			d.offer(p.Name)
		}
	}
	for i := 0; len(d.members) < n && n <= maxEntries && i < n+attempts; i++ {
		d.offer(d.freeName(d.place, d.flat, i))
	}
	return len(d.members) >= n
}

// freeName makes up the i-th key of a map. It is the same for every seed, as it names places.
func (b *builder) freeName(p place, flat *schema.Schema, i int) string {
	name := "key" + strconv.Itoa(i+1)
	if flat.PropertyNames == nil && len(flat.PatternProperties) == 0 {
		return name
	}
	rule := &schema.Schema{Types: []string{schema.String}, AllOf: []*schema.Schema{flat.PropertyNames}}
	if len(flat.PatternProperties) > 0 {
		rule.Pattern = flat.PatternProperties[i%len(flat.PatternProperties)].Pattern
	}
	if valid(rule, name) {
		return name
	}
	key := newPlace(Slot{Name: "key", Schema: rule}, p.where)
	key.variant = i
	fixed := New(0, "").builder(b.op, Options{})
	if v, err := fixed.value(key); err == nil && schema.TypeOf(v) == schema.String {
		return fmt.Sprint(v)
	}
	return name
}

func valid(s *schema.Schema, v any) bool { return len(s.Validate(v, schema.Request)) == 0 }
