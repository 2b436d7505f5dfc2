package model

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// WholeRecordIn returns the schema of a record with its key and its data, where a member or its items take one,
// if only as an alternative to an id. It returns nil otherwise.
func WholeRecordIn(member *schema.Schema) *schema.Schema {
	for _, s := range objectsIn(member, embeddingDepth) {
		isKey := func(p schema.Property) bool {
			noun, isID := strings.CutSuffix(words.Fold(p.Name), "id")
			return isID && IsID(p.Name) && strings.HasSuffix(words.Noun(s.Name), noun)
		}
		if slices.ContainsFunc(s.Flat().Properties, isKey) {
			return s
		}
	}
	return nil
}

// NewRecordIn returns the other resource whose records a member of a write describes without their keys, or nil.
// The member has the schema of that resource's create, or is named after the children of the record that is written.
func (g *Graph) NewRecordIn(op *Operation, name string, member *schema.Schema) *Resource {
	objects, written := objectsIn(member, embeddingDepth), op.Acts()
	if len(objects) == 0 || written == nil {
		return nil
	}
	// A record that has nothing but its children, such as a set of keys, cannot be written without them.
	own := op.Body.Data()
	soleMember := own != nil && len(own.Schema.Flat().Properties) == 1 && own.Schema.Property(name) != nil
	for _, r := range g.Resources {
		if r.Create == nil || r.Create.Body.Data() == nil || r.Noun == written.Noun || soleMember && r.Parent == written {
			continue
		}
		body := r.Create.Body.Data().Schema
		isBody := func(s *schema.Schema) bool { return body != nil && s.Name != "" && s.Name == body.Name }
		if slices.ContainsFunc(objects, isBody) || r.Create.Target == written && r.Noun == words.Noun(name) {
			return r
		}
	}
	return nil
}

// embeddingDepth is enough for a list of alternatives that may be null.
const embeddingDepth = 3

// objectsIn lists the objects with data that a member takes: as itself, as its items, or as an alternative.
func objectsIn(s *schema.Schema, depth int) (objects []*schema.Schema) {
	if s == nil || depth < 0 {
		return nil
	}
	// With nothing but its key, an object only refers to a record.
	isData := func(p schema.Property) bool {
		return !IsID(p.Name) && len(p.Schema.Flat().Enum) == 0 && !p.Schema.Flat().ReadOnly
	}
	flat := s.Flat()
	if slices.ContainsFunc(flat.Properties, isData) {
		objects = append(objects, s)
	}
	for _, inner := range append([]*schema.Schema{flat.Items}, flat.Branches()...) {
		objects = append(objects, objectsIn(inner, depth-1)...)
	}
	return objects
}
