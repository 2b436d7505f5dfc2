package model

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// A family is the operations whose paths name one kind of record, once their verbs are taken out:
// /books, /book/create, /deleteBook, /book.view, /book/del/{id}. This file finds the resource behind
// a family, wherever its key travels.

// family is the name that its members share.
type family struct {
	// parent is the resource that the paths name before it, or nil.
	parent *Resource
	// nouns are the singular segments after that, joined by slashes.
	nouns string
}

func familyOf(parent *Resource, segments []string) family {
	nouns := make([]string, 0, len(segments))
	for _, segment := range segments {
		if noun := words.Noun(segment); noun != "" {
			nouns = append(nouns, noun)
		}
	}
	return family{parent, strings.Join(slices.Compact(nouns), "/")}
}

func (f family) noun() string { return f.nouns[strings.LastIndex(f.nouns, "/")+1:] }

// above drops the last noun: /user/changeStatus is of the family user/status, and that is below user.
func (f family) above() family {
	return family{f.parent, f.nouns[:max(0, strings.LastIndex(f.nouns, "/"))]}
}

// member is an operation in its family.
type member struct {
	*Operation
	phrase
	family family
	// inPath is set where a variable follows the verb.
	inPath bool
}

// sense is what the member does to its record: by the config, its path, its method or its prose, in that order.
func (m member) sense() vocabulary.Sense {
	byEffect := map[Effect]vocabulary.Sense{Read: vocabulary.Read, Create: vocabulary.Create, Update: vocabulary.Update, Delete: vocabulary.Delete}[m.Effect]
	switch said, _ := first(m.wording.prose, mayWrite); {
	case m.stated() || m.Effect == Read:
		return cmp.Or(byEffect, vocabulary.Action)
	case m.verb.Sense.Writes():
		return m.verb.Sense
	default:
		return cmp.Or(byEffect, said.Sense)
	}
}

// why is the evidence for the member's sense.
func (m member) why() []Evidence {
	if s, ok := first(m.wording.all(), saying(m.sense())); ok && !m.stated() {
		return []Evidence{s.evidence()}
	}
	return nil
}

// member reads an operation's path. It returns false for one that cannot be in a family.
func (g *Graph) member(op *Operation) (member, bool) {
	m, parent, tail := member{Operation: op}, op.Route.Resource, op.Route.Tail
	if r := parent; op.Route.IsItem() {
		// Only a segment that has no records of its own may be a verb.
		if r.List != nil || r.Create != nil || len(r.Children) > 0 || len(r.Variables) != r.Inherited()+1 || op.List != nil {
			return m, false
		}
		m.inPath, parent, tail = true, r.Parent, r.tail
	}
	if len(tail) == 0 {
		return m, false
	}
	m.phrase = g.phrase(tail[len(tail)-1])
	above := tail[:len(tail)-1]
	if n := len(above); n > 0 && vocabulary.Operations.Batch.Has(above[n-1]) {
		m.batch, above = true, above[:n-1]
	}
	// A noun that is spelt like a verb has a GET and writes on one path: /import, /report.
	if (m.verb.Ambiguous || m.verb.Sense == vocabulary.View) && op.Route.mixesEffects() {
		m.phrase = phrase{noun: words.Noun(tail[len(tail)-1])}
	}
	// The config may say that a word which the vocabulary lacks is the verb.
	if m.verb.Sense == "" && op.Config.Effect != "" && len(above) > len(segments(op.Prefix)) && len(op.Route.Operations) == 1 && !words.Plural(op.Route.Last()) {
		m.verb.Sense, m.noun = m.sense(), ""
	}
	// The version of /sysVersion/exportVersion is a sysVersion.
	if n := len(above); n > len(segments(op.Prefix)) && m.verb.Sense != "" && m.noun == headNoun(above[n-1]) {
		m.noun = ""
	}
	m.family = familyOf(parent, append(slices.Clone(above), m.noun))
	return m, !m.inPath || m.verb.Sense != ""
}

// headNoun is the last word of a name, as a noun.
func headNoun(name string) string {
	if parts := words.Split(name); len(parts) > 0 {
		return words.Noun(parts[len(parts)-1])
	}
	return ""
}

func (r *Route) mixesEffects() bool {
	return slices.ContainsFunc(r.Operations, func(op *Operation) bool { return (op.Effect == Read) != (r.Operations[0].Effect == Read) })
}

// relateFamilies ties each member to the resource of its family, which it makes where no path has one.
func (g *Graph) relateFamilies() {
	var order []family
	members := map[family][]member{}
	for _, m := range g.members() {
		if members[m.family] == nil {
			order = append(order, m.family)
		}
		members[m.family] = append(members[m.family], m)
	}
	resources := map[family]*Resource{}
	for _, r := range g.Resources {
		f := familyOf(r.Parent, r.tail)
		if f.nouns != "" && len(r.Variables) == r.Inherited()+1 && (resources[f] == nil || resources[f].Delete == nil && r.Delete != nil) {
			resources[f] = r
		}
	}
	for _, f := range order {
		if resources[f] == nil {
			resources[f] = g.resourceOf(f, members[f])
		}
		for _, m := range members[f] {
			g.join(m, resources[f])
		}
	}
	g.relateGroups(order, members, resources)
}

// members leaves out the operations that have their resource already. A create and its stated undo are of one family.
func (g *Graph) members() []member {
	var all []member
	place := map[*Operation]int{}
	for _, op := range g.Operations {
		if m, ok := g.member(op); ok && (op.Resource == nil || op.ChangesListed() && op.Resource.Delete == nil || op.Effect == Read && op.List == nil) && !op.Removes() || ok && m.inPath {
			place[op] = len(all)
			all = append(all, m)
		}
	}
	for _, m := range all {
		if i, ok := place[m.Undo]; ok && m.Effect == Create && all[i].family.parent == m.family.parent {
			for j, f := 0, m.family; j < len(all); j++ {
				if all[j].family == f {
					all[j].family = all[i].family
				}
			}
		}
	}
	return all
}

// resourceOf makes the resource of a family whose records can be both had and addressed. Otherwise it returns nil.
func (g *Graph) resourceOf(f family, members []member) *Resource {
	if f.noun() == "" || !slices.ContainsFunc(members, func(m member) bool { return m.List != nil || m.creates() }) {
		return nil
	}
	for _, sense := range []vocabulary.Sense{vocabulary.Delete, vocabulary.Read, vocabulary.Update} {
		for _, m := range members {
			if m.sense() != sense || m.List != nil || m.whole {
				continue
			}
			if key := g.keyOf(m, members); key != nil {
				r := &Resource{Noun: f.noun(), Parent: f.parent, first: m.Operation, tail: strings.Split(f.nouns, "/"), shape: "/" + f.nouns + "/{}", Template: template(m, key)}
				if f.parent != nil {
					r.Variables, r.shape = slices.Clone(f.parent.Variables), f.parent.shape+r.shape
				}
				r.Variables = append(r.Variables, key)
				g.register(r)
				return r
			}
		}
	}
	return nil
}

// template shows a reader where a record is.
func template(m member, key *spec.Parameter) string {
	if m.inPath {
		return m.Path
	}
	return m.Path + "?" + key.Name + "={" + key.Name + "}"
}

func (m member) creates() bool {
	sense := m.sense()
	bare := sense == "" && m.verb.Sense == "" && m.Method == http.MethodPost && m.Route.Operation(http.MethodDelete) != nil
	return !m.inPath && (m.stated() || m.family.parent == nil || !attaches(m.Operation)) && (sense == vocabulary.Create || sense == vocabulary.Save || bare)
}

// keyOf finds what a member addresses its record by, as a variable. It returns nil where that is not clear.
func (g *Graph) keyOf(m member, members []member) *spec.Parameter {
	noun := m.family.noun()
	inputs := keyInputs(m.Operation, noun)
	if m.inPath {
		v := m.Route.Resource.Key()
		inputs = []*paging.Input{{Name: v.Name, Leaf: v.Name, Param: v, Schema: v.Schema, Required: true}}
	}
	own := func(in *paging.Input) bool {
		named, keyed := referent(in.Leaf)
		return isKeyWord(words.Fold(in.Leaf)) || keyed && named == noun
	}
	for _, fits := range []func(*paging.Input) bool{
		func(in *paging.Input) bool { return in.Name == "" || IsID(in.Leaf) && own(in) },
		func(in *paging.Input) bool {
			return (in.Required || len(inputs) == 1) && (own(in) || g.assigned(in.Leaf, members))
		},
		func(*paging.Input) bool { return m.stated() && len(inputs) == 1 },
	} {
		if i := slices.IndexFunc(inputs, fits); i >= 0 {
			in := inputs[i]
			name := cmp.Or(in.Leaf, "id")
			if IsID(name) && words.Plural(name) {
				name = name[:len(name)-1]
			}
			return &spec.Parameter{Name: name, In: (&Slot{Input: in}).In(), Required: true, Schema: cmp.Or(in.Schema.Flat().Items, in.Schema)}
		}
	}
	return nil
}

// assigned reports a key such as dictCode that the service gives out: rows begin with it, and the create does not take it.
func (g *Graph) assigned(name string, members []member) bool {
	same := func(other string) bool { return words.Noun(other) == words.Noun(name) }
	shown := false
	for _, m := range members {
		if m.creates() && slices.ContainsFunc(paging.Inputs(m.Operation.Operation), func(in *paging.Input) bool { return same(in.Name) }) {
			return false
		}
		if row := g.recordSchema(m.Operation).Flat().Properties; m.Effect == Read && len(row) > 0 {
			shown = shown || same(row[0].Name) && !slices.ContainsFunc(row, func(p schema.Property) bool { return words.FoldsTo(p.Name, "id") })
		}
	}
	return shown && endsInKeyWord(name)
}

// join gives a member its place among the operations of a resource, which may be nil.
func (g *Graph) join(m member, r *Resource) {
	op := m.Operation
	if r == nil {
		if m.creates() && m.verb.Sense.Writes() && !m.verb.Ambiguous && op.Target == nil {
			op.decide(Create, m.why()...)
		}
		return
	}
	var key *Slot
	if !m.inPath {
		key = keySlot(op, r)
	}
	switch sense := m.sense(); {
	case m.inPath:
		if name := op.Route.Resource.Key().Name; op.Route.Resource == r || r.IsKey(words.Noun(name)) && IsID(name) == IsID(r.Key().Name) {
			g.alias(op.Route, r)
			address(m, r, nil)
		}
	case op.List != nil:
		lists(op, r)
	case m.creates() && (sense == vocabulary.Create || key == nil || !key.Required || !IsID(key.Leaf)):
		if op.Batch = m.batch || op.Body.Data() != nil && op.Body.Data().Schema.Kind() == schema.Array; !op.Batch {
			creates(op, r, append(m.why(), because(Structure, "it stands beside %s", r.first.Name()))...)
		} else if op.decide(Create, m.why()...) {
			op.Resource = r
		}
	case key != nil && m.addressedBy(key):
		address(m, r, key)
	case op.Effect == Action && (sense == vocabulary.Delete || sense == vocabulary.Bulk) && op.decide(Bulk, append(m.why(), because(Structure, "it names no record"))...):
		op.Resource = r
	}
}

// addressedBy reports whether an input that is named like a key says which record the member acts on.
func (m member) addressedBy(key *Slot) bool {
	alone := len(paging.Inputs(m.Operation.Operation)) <= 1
	switch {
	case m.Effect == Read || m.stated():
		return true
	case m.whole, selectsOtherwise(m.Operation, key), vocabulary.Operations.Caller.In(m.Route.Last() + " " + m.Summary):
		return false
	case m.verb.Sense == "" && m.says(vocabulary.Create) && !m.says(vocabulary.Update):
		return false
	case m.verb.Sense != "":
		return key.Required || alone || IsID(key.Leaf)
	case m.sense() == vocabulary.Delete:
		// An optional key among other parameters is one filter of a bulk delete. In a body, it is that of the record sent.
		return key.Required || alone || key.Param == nil && IsID(key.Leaf) && !key.Many()
	}
	// PUT /user may be about the caller, and a PUT of a list replaces the collection.
	return !key.Many() && (key.Required || IsID(key.Leaf)) && (slices.Equal(m.Route.Tail, key.Resource.tail) || m.Route.Operation(http.MethodPost) != nil)
}

// address makes a member an operation on one record of a resource.
func address(m member, r *Resource, key *Slot) {
	op := m.Operation
	op.Target, op.Key, op.Resource, op.Batch, op.onRecord = r, key, nil, false, true
	switch m.sense() {
	case vocabulary.Read:
		// /user/export?id= reads something about the record, but not the record.
		op.onRecord = m.verb.Sense != vocabulary.View || vocabulary.Operations.Particles[m.verb.Word]
		if op.onRecord && r.Read == nil && op.Method != http.MethodHead && op.Method != http.MethodOptions && (key == nil || !key.Many()) {
			r.Read = op
		}
	case vocabulary.Delete:
		// The operation that deletes one record is surer than one that takes a list.
		if op.decide(Delete, m.why()...) && (r.Delete == nil || r.Delete.Key != nil && r.Delete.Key.Many() && (key == nil || !key.Many())) {
			r.Delete = op
		}
	case vocabulary.Update, vocabulary.Save:
		op.decide(Update, m.why()...)
	default:
		op.onRecord = false
	}
	if key != nil {
		op.note(because(Structure, "%s takes the key of one %s", key.where(), r.Noun))
	}
}

// alias makes a path such as /user/del/{id} name a record of r, and drops the resource that it seemed to have.
func (g *Graph) alias(route *Route, r *Resource) {
	old := route.Resource
	if old == r {
		return
	}
	isOld := func(other *Resource) bool { return other == old }
	g.Resources, g.byNoun[old.Noun] = slices.DeleteFunc(g.Resources, isOld), slices.DeleteFunc(g.byNoun[old.Noun], isOld)
	if old.Parent != nil {
		old.Parent.Children = slices.DeleteFunc(old.Parent.Children, isOld)
	}
	for _, other := range g.Routes {
		if other.Resource != old {
			continue
		}
		other.Resource = r
		for _, op := range other.Operations {
			op.Target = r
		}
	}
}
