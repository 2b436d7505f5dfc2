package model

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// A group is the calls under one prefix, such as /user/. Those that are not of the family of its records may still
// be about them: /user/changeStatus changes one, and /user/admin_register makes one. This file finds such calls.

// relateGroups ties the members of families without a resource to the resource of their group.
func (g *Graph) relateGroups(order []family, members map[family][]member, resources map[family]*Resource) {
	owners := map[family]*Resource{}
	for _, f := range order {
		group := f.above()
		if _, known := owners[group]; !known {
			if owners[group] = resources[group]; owners[group] == nil {
				owners[group] = g.soleResource(group, order, resources)
			}
		}
	}
	for _, f := range order {
		if resources[f] != nil {
			continue
		}
		r := cmp.Or(owners[f], owners[f.above()])
		for _, m := range members[f] {
			switch {
			case r == nil || m.inPath || m.Resource != nil:
			case m.List != nil && r == owners[f]:
				lists(m.Operation, r)
			case m.Effect == Read:
			case g.makesRecordOf(m, r):
				creates(m.Operation, r, append(m.why(), because(Structure, "it returns a record that %s deletes", r.Delete.Name()))...)
			default:
				g.joinAsPart(m, r, members[f])
			}
		}
	}
}

// soleResource covers /menu/deleteBaseMenu beside /menu/getMenuList: a group with one kind of record, whose name
// overlaps with the group's. The group's name then stands for that kind in references too. It may return nil.
func (g *Graph) soleResource(group family, order []family, resources map[family]*Resource) *Resource {
	below := slices.DeleteFunc(slices.Clone(order), func(f family) bool { return resources[f] == nil || f.above() != group })
	if len(below) != 1 || group.noun() == "" {
		return nil
	}
	r := resources[below[0]]
	if !strings.HasSuffix(r.Noun, group.noun()) && !strings.HasPrefix(group.noun(), r.Noun) {
		return nil
	}
	if len(g.byNoun[group.noun()]) == 0 {
		g.byNoun[group.noun()] = []*Resource{r}
	}
	return r
}

// makesRecordOf reports the create of a resource that has none in its family: a call whose path says that
// it creates or uploads, and that answers with the very schema of such a record.
func (g *Graph) makesRecordOf(m member, r *Resource) bool {
	adds := m.verb.Sense == vocabulary.Create || vocabulary.Operations.Upload[m.verb.Word]
	if r.Create != nil || r.Delete == nil || !adds || m.Safe() || keySlot(m.Operation, r) != nil {
		return false
	}
	answer := g.recordSchema(m.Operation)
	if inner := answer.Flat().Properties; len(inner) == 1 {
		answer = inner[0].Schema
	}
	return g.describesRecord(answer, r)
}

// describesRecord reports a named schema in which the operations of a resource show or take its records.
func (g *Graph) describesRecord(s *schema.Schema, r *Resource) bool {
	return s != nil && s.Name != "" && slices.ContainsFunc(g.recordSchemas(r), func(other *schema.Schema) bool {
		return other.Name == s.Name && slices.ContainsFunc(other.Flat().Properties, func(p schema.Property) bool { return !IsID(p.Name) })
	})
}

// recordSchemas are those of a resource's record in its read and its list, and in the bodies of its other operations.
func (g *Graph) recordSchemas(r *Resource) (found []*schema.Schema) {
	for _, op := range g.Operations {
		switch media := op.Body.JSON(); {
		case op == r.Read || op == r.List:
			found = append(found, g.recordSchema(op))
		case op.Target == r && op.OnRecord() && media != nil:
			found = append(found, media.Schema)
		}
	}
	return slices.DeleteFunc(found, func(s *schema.Schema) bool { return s == nil })
}

// joinAsPart addresses a call such as /user/changeStatus or /user/removeUserRoles to the one record that it names.
// beside are the members of its own family.
func (g *Graph) joinAsPart(m member, r *Resource, beside []member) {
	op, key := m.Operation, g.ownerKey(m, r)
	if key == nil || selectsOtherwise(op, key) || vocabulary.Operations.Caller.In(op.Route.Last()+" "+op.Summary) {
		return
	}
	switch sense := m.sense(); sense {
	case vocabulary.Create, vocabulary.Delete:
		// What is added to a record must be links, which a call beside it removes again.
		if i := slices.IndexFunc(beside, func(other member) bool { return g.unlinks(other, r) }); i < 0 || sense == vocabulary.Delete && !g.unlinks(m, r) {
			return
		}
		if !op.decide(Action, m.why()...) {
			return
		}
		op.Target, op.Key = r, key
		op.note(because(Structure, "%s takes the key of one %s, whose links it changes", key.where(), r.Noun))
	case vocabulary.Save, vocabulary.Bulk, vocabulary.Session:
	default:
		if op.Effect != Unknown {
			address(m, r, key)
			op.onRecord = false
		}
	}
}

// unlinks reports a delete that takes the key of one record of r, and the keys of records of another kind.
func (g *Graph) unlinks(m member, r *Resource) bool {
	return m.verb.Sense == vocabulary.Delete && g.ownerKey(m, r) != nil && slices.ContainsFunc(g.Consumes(m.Operation), func(s *Slot) bool {
		deletedBeside := s.Resource.Delete != nil && strings.HasPrefix(s.Resource.Delete.Path, parentPath(m.Path)+"/")
		return s.Many() && s.Resource != r && !deletedBeside
	})
}

// ownerKey finds the input by which a member of a group names one record of the group's resource, or nil.
func (g *Graph) ownerKey(m member, r *Resource) *Slot {
	inputs := slices.DeleteFunc(keyInputs(m.Operation, r.Noun), func(in *paging.Input) bool { return in.Schema.Kind() == schema.Array })
	for _, in := range inputs {
		if noun, keyed := referent(in.Leaf); keyed && IsID(in.Leaf) == IsID(r.Key().Name) && g.standsFor(noun, r) {
			return &Slot{r, in}
		}
	}
	if key := keySlot(m.Operation, r); key != nil && !key.Many() && g.partHasNoKey(m, r) {
		return key
	}
	return nil
}

// standsFor reports a noun that names a resource, if only in short: dept for department.
func (g *Graph) standsFor(noun string, r *Resource) bool {
	if known := g.byNoun[noun]; len(known) > 0 {
		return slices.Contains(known, r)
	}
	return vocabulary.Grammar.Abbreviations[noun] == r.Noun
}

// partHasNoKey reports that a bare `id` in /user/changeStatus is not that of a status: users have such a member, or the
// call takes a whole user, or another input names the parts, as roleIds does in setUserRoles.
func (g *Graph) partHasNoKey(m member, r *Resource) bool {
	part := cmp.Or(strings.TrimPrefix(m.noun, r.Noun), m.noun)
	if media := m.Body.JSON(); media != nil && g.describesRecord(media.Schema, r) {
		return true
	}
	isMember := slices.ContainsFunc(g.recordSchemas(r), func(s *schema.Schema) bool {
		return slices.ContainsFunc(s.Flat().Properties, func(p schema.Property) bool {
			return words.Noun(p.Name) == part && p.Schema.Kind() != schema.Object && p.Schema.Kind() != schema.Array
		})
	})
	return isMember || part != m.noun && slices.ContainsFunc(m.KeyLists(), func(in *paging.Input) bool {
		noun, _ := referent(in.Leaf)
		return cmp.Or(vocabulary.Grammar.Abbreviations[noun], noun) == part
	})
}

// KeyLists are the members of a body, such as roleIds, that link the operation's record to a list of others.
func (o *Operation) KeyLists() []*paging.Input {
	return slices.DeleteFunc(paging.Inputs(o.Operation), func(in *paging.Input) bool {
		_, keyed := referent(in.Leaf)
		return in.Param != nil || !keyed || !IsID(in.Leaf) || in.Schema.Kind() != schema.Array || o.Key != nil && o.Key.String() == in.String()
	})
}

// SetsLinks reports an update of a part of a record that replaces a list of links. With empty lists it removes them.
func (o *Operation) SetsLinks() bool {
	return o.ChangesTarget() && !o.OnRecord() && o.Undo == nil && (o.Effect == Update || o.says(vocabulary.Update)) && len(o.KeyLists()) > 0
}
