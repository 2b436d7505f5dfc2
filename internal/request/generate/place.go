package generate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// place is a slot with its surroundings.
type place struct {
	Slot
	// where names the place for the user, and identifies it: "body.tags[0]".
	where  string
	parent *place
	// stated is Schema, or for an item that `contains` demands, that schema. Recursion shows in it.
	stated *schema.Schema
	syntax wire.Syntax
	// mediaType is that of the body or of the multipart part.
	mediaType string
	// form is set for the body of a form, whose encoding says how its members travel.
	form   *spec.Media
	isFile bool
	// topic is what the operation says that it is about.
	topic string
	// hints are what examples further out show at this place.
	hints []any
	// base is what the user's own body has here.
	base    any
	hasBase bool
	// variant asks for another value than the first choice.
	variant int
	// lean keeps out optional members here and below; eager asks for them, here only.
	lean, eager bool
}

func newPlace(slot Slot, where string) place {
	if slot.Schema == nil {
		slot.Schema = &schema.Schema{}
	}
	return place{Slot: slot, where: where, stated: slot.Schema}
}

func (p place) child(name, step, where string, s *schema.Schema) place {
	child := newPlace(Slot{Param: p.Param, Name: name, Path: append(slices.Clip(p.Path), step), Schema: s}, where)
	child.parent, child.syntax, child.mediaType = &p, p.syntax, p.mediaType
	child.variant, child.lean, child.topic, child.isFile = p.variant, p.lean, p.topic, p.isFile
	return child
}

// member is the place of a property in an object that flat describes.
func (p place) member(flat *schema.Schema, name string) place {
	child := p.child(name, name, schema.MemberPath(p.where, name), flat.Member(name))
	child.Required = flat.Requires(name, schema.Request)
	if child.mediaType = ""; p.form != nil {
		child.mediaType = p.form.Encoding[name].ContentType
		child.isFile = p.syntax == wire.Multipart && wire.IsFilePart(p.form, name, child.Schema)
	}
	for _, example := range p.examples(flat) {
		if object, ok := example.(map[string]any); ok && object[name] != nil {
			child.hints = append(child.hints, object[name])
		}
	}
	if object, ok := p.base.(map[string]any); ok {
		child.base, child.hasBase = object[name]
	}
	return child
}

// item is the place of an item in an array that flat describes.
func (p place) item(flat *schema.Schema, index int) place {
	child := p.child(p.Name, strconv.Itoa(index), schema.ItemPath(p.where, index), flat.Item(index))
	child.Required = p.Required
	child.variant += index
	for _, example := range p.examples(flat) {
		if items, ok := example.([]any); ok && index < len(items) {
			child.hints = append(child.hints, items[index])
		}
	}
	if items, ok := p.base.([]any); ok && index < len(items) {
		child.base, child.hasBase = items[index], true
	}
	return child
}

// examples lists the values that the spec suggests here, the default last.
func (p place) examples(flat *schema.Schema) []any {
	if flat.Default == nil {
		return slices.Concat(p.hints, flat.Examples)
	}
	return slices.Concat(p.hints, flat.Examples, []any{flat.Default})
}

// textual reports whether values travel as bare text, where types, null and emptiness are lost.
func (p place) textual() bool { return p.syntax != wire.JSON }

func (p place) isBody() bool { return p.Param == nil && len(p.Path) == 0 }

func (p place) inPath() bool { return p.Param != nil && p.Param.In == spec.InPath }

// recurrences counts the ancestors that have this place's schema.
func (p place) recurrences() int {
	flat, n := p.stated.Flat(), 0
	for a := p.parent; a != nil; a = a.parent {
		if other := a.stated.Flat(); other == flat || flat.Name != "" && other.Name == flat.Name {
			n++
		}
	}
	return n
}

// within reports whether where is the outer place or lies inside it.
func within(where, outer string) bool {
	rest, ok := strings.CutPrefix(where, outer)
	return ok && (rest == "" || rest[0] == '.' || rest[0] == '[')
}

// lookup returns the value that a request has in a slot.
func lookup(in wire.Input, slot Slot) (v any, present bool) {
	v, present = in.Body, in.Media != nil
	if slot.Param != nil {
		v, present = in.Params[slot.Param]
	}
	for _, step := range slot.Path {
		switch container := v.(type) {
		case map[string]any:
			v, present = container[step]
		case []any:
			index, err := strconv.Atoi(step)
			if err != nil || index < 0 || index >= len(container) {
				return nil, false
			}
			v = container[index]
		default:
			return nil, false
		}
	}
	return v, present
}

// leftOut stands for a value that is not sent.
type leftOut struct{}

// replaced returns a copy of a request with another value in a slot that it has.
func replaced(in wire.Input, slot Slot, v any) wire.Input {
	in = in.Clone()
	_, remove := v.(leftOut)
	switch last := len(slot.Path) - 1; {
	case last >= 0:
		container, _ := lookup(in, Slot{Param: slot.Param, Path: slot.Path[:last]})
		store(container, slot.Path[last], v)
	case slot.Param == nil:
		in.Body = v
	case remove:
		delete(in.Params, slot.Param)
	default:
		in.Params[slot.Param] = v
	}
	return in
}

func store(container any, step string, v any) {
	switch container := container.(type) {
	case []any:
		index, _ := strconv.Atoi(step)
		container[index] = v
	case map[string]any:
		container[step] = v
		if _, remove := v.(leftOut); remove {
			delete(container, step)
		}
	}
}
