package generate

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Is reports whether two slots are one place.
func (s Slot) Is(other Slot) bool { return s.Param == other.Param && slices.Equal(s.Path, other.Path) }

// Within reports whether the slot is another, or lies inside it.
func (s Slot) Within(outer Slot) bool {
	return s.Param == outer.Param && len(s.Path) >= len(outer.Path) && slices.Equal(s.Path[:len(outer.Path)], outer.Path)
}

// Member is the slot of a property, declared or not, of the object in this one.
func (s Slot) Member(name string) Slot {
	flat := s.Schema.Flat()
	member := Slot{Param: s.Param, Name: name, Path: append(slices.Clip(s.Path), name), Schema: flat.Member(name)}
	member.Required = flat.Requires(name, schema.Request)
	return newPlace(member, "").Slot
}

// Item is the slot of the first item of the array in this one.
func (s Slot) Item() Slot {
	s.Path, s.Schema = append(slices.Clip(s.Path), "0"), s.Schema.Item(0)
	return newPlace(s, "").Slot
}

// Where names the slot for the user: "body.tags[0]", "query limit".
func (s Slot) Where() string {
	where := "body"
	if s.Param != nil {
		where = parameterName(s.Param)
	}
	for _, step := range s.Path {
		if step == "0" {
			where = schema.ItemPath(where, 0)
		} else {
			where = schema.MemberPath(where, step)
		}
	}
	return where
}

// Dotted names the slot as `values` in the config does: "address.country".
func (s Slot) Dotted() string {
	if s.Param != nil {
		return strings.Join(slices.Concat([]string{s.Param.Name}, s.Path), ".")
	}
	return strings.Join(s.Path, ".")
}

// In returns the value that a request has in the slot.
func (s Slot) In(in wire.Input) (v any, present bool) { return lookup(in, s) }

// Replace returns a copy of a request that has the slot, with another value there.
func (s Slot) Replace(in wire.Input, v any) wire.Input { return replaced(in, s, v) }

// MustBeOwn reports a slot in which a write must not send a text that the run did not make up,
// since it could be the name of someone's record, or an address that the service sends something to.
func (s Slot) MustBeOwn() bool {
	flat := s.Schema.Flat()
	meaning := senseOf(nameOf(s.Name), flat)
	return meaning.addresses() || new(builder).mustBeOwn(newPlace(s, ""), flat, meaning)
}

// Reserved returns a text with reserved names in place of the real hosts and addresses in it.
func Reserved(text string) string { return withReservedHosts(text) }

// placesOf returns the places of some slots and of their ancestors.
func placesOf(slots []Slot) map[string]bool {
	places := map[string]bool{}
	for _, s := range slots {
		for n := range len(s.Path) + 1 {
			places[Slot{Param: s.Param, Path: s.Path[:n]}.Where()] = true
		}
	}
	return places
}

// included names the members of the object that Options.Include leads through.
func (d draft) included() (names []string) {
	for _, s := range d.opts.Include {
		if depth := len(d.place.Path); len(s.Path) > depth && s.Within(d.place.Slot) {
			names = append(names, s.Path[depth])
		}
	}
	return names
}
