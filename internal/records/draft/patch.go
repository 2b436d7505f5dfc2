package draft

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file writes the patches whose own schema does not say which members a record has.

type patchForm int

const (
	noPatch patchForm = iota
	// jsonPatch is RFC 6902: a list of steps.
	jsonPatch
	// mergePatch is RFC 7396, with a schema that takes any object.
	mergePatch
)

// patchForm goes by the schema first, since ASP.NET offers the media type of JSON Patch for every body.
func (d *Draft) patchForm() (patchForm, *spec.Media) {
	media, _ := generate.MediaFor(d.Op.Operation, generate.Options{Media: d.Media})
	if media == nil || wire.SyntaxOf(media) != wire.JSON || d.Op.Config.Body != nil || d.Op.Effect == model.Read {
		return noPatch, nil
	}
	s := media.Schema
	labelled := d.Op.Method == http.MethodPatch && strings.Contains(media.Type, "json-patch")
	open := len(s.Flat().Properties)+len(s.Branches()) == 0 && s.Flat().AdditionalProperties.Kind() == "" && (s.Kind() == "" || s.Kind() == schema.Object)
	switch {
	case listsSteps(s), labelled && (open || listsSteps(s.Property("operations")) || s.Kind() == schema.Array && len(s.Item(0).Flat().Properties) == 0):
		return jsonPatch, media
	case open && d.Op.Method == http.MethodPatch && len(media.Examples)+len(s.Flat().Examples) == 0:
		return mergePatch, media
	}
	return noPatch, nil
}

func listsSteps(s *schema.Schema) bool {
	isStep := func(step *schema.Schema) bool { return step.Property("op") != nil && step.Property("path") != nil }
	return s.Kind() == schema.Array && (isStep(s.Item(0)) || slices.ContainsFunc(s.Item(0).Branches(), isStep))
}

// startingBody is the config's body, or else a patch that sets one harmless member of the record. It is nil where the generator can do without.
func (d *Draft) startingBody() any {
	form, media := d.patchForm()
	if form == noPatch {
		return d.finder.expand(d.Op.Config.Body, d.salt)
	}
	for _, m := range d.patchable() {
		if form == mergePatch {
			return map[string]any{m.name: m.value}
		}
		// Services that know only one of the two verbs mostly know replace, but that needs the member to be there.
		verbs := []string{"replace", "add"}
		if !m.present {
			slices.Reverse(verbs)
		}
		for _, verb := range verbs {
			if patch := []any{map[string]any{"op": verb, "path": wire.Pointer([]string{m.name}), "value": m.value}}; allowsSteps(media.Schema, patch) {
				return patch
			}
		}
	}
	return nil
}

// allowsSteps overlooks the type of the patch and of a step's value, which generators describe as objects.
func allowsSteps(s *schema.Schema, patch []any) bool {
	return !slices.ContainsFunc(s.Validate(patch, schema.Request), func(v schema.Violation) bool {
		return v.Keyword != "type" || v.Path != "$" && !strings.HasSuffix(v.Path, ".value")
	})
}

// patched is a member of a record, and what a patch would set it to.
type patched struct {
	name  string
	value any
	// present is set unless the record is known to lack the member.
	present bool
}

// patchable lists the members that a patch may set, the best first: those that the config gives the operation a value for,
// then plain texts with a new value, then other members with the value that they have.
func (d *Draft) patchable() []patched {
	record := d.finder.Graph.WritableSchema(d.Op)
	var stored map[string]any
	if d.Op.OnRecord() {
		stored, _ = d.Target.Data.(map[string]any)
	}
	member := func(name string, value any) patched {
		return patched{name, value, stored == nil || stored[name] != nil}
	}
	var given, fresh, same []patched
	for _, name := range schema.Names(d.Op.Config.Values) {
		if d.Op.Parameter(name) == nil {
			given = append(given, member(name, d.finder.expand(d.Op.Config.Values[name], d.salt)))
		}
	}
	for _, p := range generate.PlainTexts(record) {
		if !d.mayPatch(p) {
			continue
		}
		if value, err := d.finder.Generator.Value(p.Schema, p.Name, generate.Options{Salt: d.Op.Name() + d.salt, Unique: true}); err == nil {
			fresh = append(fresh, member(p.Name, value))
		}
	}
	slices.SortStableFunc(fresh, func(a, b patched) int { return cmp.Compare(rankOfPresence(a), rankOfPresence(b)) })
	for _, name := range schema.Names(stored) {
		p := schema.Property{Name: name, Schema: record.Property(name)}
		writable := p.Schema != nil && !p.Schema.Flat().ReadOnly || len(record.Flat().Properties) == 0
		if writable && envelope.Text(stored[name]) != "" && !vocabulary.Records.Volatile.In(name) && d.mayPatch(p) {
			same = append(same, member(name, stored[name]))
		}
	}
	return slices.Concat(given, fresh, same)
}

func rankOfPresence(m patched) int {
	if m.present {
		return 0
	}
	return 1
}

// mayPatch keeps a patch off the record's key, and off members that name other records.
func (d *Draft) mayPatch(p schema.Property) bool {
	r := d.Op.Target
	isKey := r != nil && r.IsKey(p.Name) || d.Target.KeyMember != "" && words.FoldsTo(p.Name, d.Target.KeyMember)
	named := d.finder.Graph.Named(d.Op, p.Name)
	return !isKey && !model.IsID(p.Name) && (named == nil || named == r)
}

// keepsPatch reports a change that says something about the operation. In a JSON Patch only the form of a step can
// be wrong by the schema: whether another verb or path suits the record is not in the spec, and it might harm the record.
func (d *Draft) keepsPatch(c generate.Change) bool {
	if c.Slot.Param != nil {
		return true
	}
	if form, _ := d.patchForm(); form != jsonPatch {
		return true
	}
	if len(c.Slot.Path) == 2 {
		return !c.Kind.Valid() && !c.Coercible && (c.Slot.Name == "op" || c.Slot.Name == "path")
	}
	return len(c.Slot.Path) < 2 && c.Kind == generate.WrongType && c.Slot.Name == ""
}
