package model

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// relate gives every operation its role, and every resource the operations
// that list and create it. Surer evidence goes first.
func (g *Graph) relate() {
	for _, op := range g.Operations {
		op.Effect, op.Sensitive = g.firstEffect(op), sensitive(op)
		if op.Effect == Read && op.Method != http.MethodHead && op.Method != http.MethodOptions {
			op.List = paging.Recognise(op.Operation, g.Envelope, op.Config.Paging)
		}
	}
	for _, r := range g.Resources {
		if route := g.shapes[r.collection]; route != nil && !route.IsItem() {
			g.adopt(r, route)
		}
	}
	for _, route := range g.Routes {
		if r := g.namesake(route); r != nil {
			g.adopt(r, route)
		}
	}
	for _, op := range g.Operations {
		g.relateBelowCollection(op)
		g.relateByResponse(op)
	}
	for _, r := range g.Resources {
		r.IDSource = g.idSource(r)
		if r.Create == nil && r.IDSource == nil {
			r.Create = createByID(r)
		}
		if r.Delete == nil {
			r.Delete = g.deleteByVerb(r)
		}
	}
	for _, r := range g.Resources {
		r.breakCycles()
	}
	for _, route := range g.Routes {
		settle(route)
	}
}

// breakCycles drops a source that needs a record of the resource itself, as
// where packages are listed only by domain, and domains only by package.
func (r *Resource) breakCycles() {
	circular := func(needed *Resource) bool { return needed.needs(r, map[*Resource]bool{}) }
	if r.List != nil && circular(r.List.Route.Resource) {
		r.List = nil
	}
	if r.Create != nil && r.Create.Route.Resource != r && circular(r.Create.Route.Resource) {
		r.Create = nil
	}
	if circular(r.IDSource) {
		r.IDSource = nil
	}
}

// needs reports whether finding or making a record of r can lead to other.
func (r *Resource) needs(other *Resource, seen map[*Resource]bool) bool {
	if r == nil || seen[r] {
		return false
	}
	seen[r] = true
	via := func(op *Operation) bool { return op != nil && op.Route.Resource.needs(other, seen) }
	return r == other || r.Parent.needs(other, seen) || r.IDSource.needs(other, seen) || via(r.List) || via(r.Create)
}

// adopt takes a route as a collection of the resource.
func (g *Graph) adopt(r *Resource, route *Route) {
	route.Collection, route.Holds = true, cmp.Or(route.Holds, r)
	if get := route.Operation(http.MethodGet); get != nil && get.Resource == nil && get.Effect == Read {
		if get.List == nil && !describesBody(get) {
			get.List = paging.Undescribed(get.Operation, g.Envelope, get.Config.Paging)
		}
		lists(get, r)
	}
	if post := route.Operation(http.MethodPost); post != nil && post.Resource == nil && !post.Config.ReadOnly && !saysOtherThanCreate(post) &&
		(route.Resource == r.Parent || !attaches(post)) {
		creates(post, r)
	}
}

func describesBody(op *Operation) bool {
	media := op.Success().JSON()
	return media != nil && len(media.Schema.Flat().Properties) > 0
}

func lists(op *Operation, r *Resource) {
	if op.List == nil {
		return
	}
	if op.Resource = r; r.List == nil && !requiresIDs(op, r) {
		r.List = op
	}
}

// requiresIDs reports a list that shows only the records that it is asked for by id.
func requiresIDs(op *Operation, r *Resource) bool {
	var required []string
	if media := op.Body.JSON(); media != nil {
		required = slices.Clone(media.Schema.Flat().Required)
	}
	for _, p := range op.Parameters {
		if p.Required && p.In == spec.InQuery {
			required = append(required, p.Name)
		}
	}
	return slices.ContainsFunc(required, func(name string) bool { return IsID(name) && r.IsKey(words.Noun(name)) })
}

func creates(op *Operation, r *Resource) {
	if op.Effect, op.Resource, op.List = Create, r, nil; r.Create == nil {
		r.Create = op
	}
}

// namesake finds the resource for a collection that stands elsewhere: /silences
// for /silence/{id}, or /authors/{id}/books for /books/{id}.
func (g *Graph) namesake(route *Route) *Resource {
	if route.Collection || route.IsItem() {
		return nil
	}
	op := route.Operations[0]
	parts := outline(op)
	if len(parts) == 0 {
		return nil
	}
	above := shapeOfPath(parts[:len(parts)-1])
	var shallow *Resource
	for _, r := range g.byNoun[words.Noun(route.Last())] {
		if parentPath(r.collection) == above {
			return r
		}
		if r.Parent == nil && route.Resource != nil && route.Resource != r && words.Plural(route.Last()) &&
			strings.HasPrefix(above, parentPath(r.collection)) {
			shallow = r
		}
	}
	return shallow
}

func parentPath(path string) string {
	return path[:max(1, strings.LastIndex(path, "/"))]
}

// relateBelowCollection covers /books/search, /books/create and /books/batch-delete.
func (g *Graph) relateBelowCollection(op *Operation) {
	parts := outline(op)
	if op.Resource != nil || len(op.Route.Tail) < 2 {
		return
	}
	depth := 1
	if batchWords.Has(parts[len(parts)-2]) && len(op.Route.Tail) > 2 {
		depth = 2
	}
	r := g.byShape[strings.TrimSuffix(shapeOfPath(parts[:len(parts)-depth]), "/")+"/{}"]
	if r == nil {
		return
	}
	verb := strings.Join(parts[len(parts)-depth:], " ")
	switch {
	case op.Effect == Read && op.List != nil:
		lists(op, r)
	case op.Effect == Read || op.Safe():
		op.Resource = r
	case batchWords.In(verb):
		op.Effect, op.Batch = batchEffect(op, verb)
		op.Resource = r
	case op.Method == http.MethodPost && createWords.Has(verb):
		creates(op, r)
	}
}

// relateByResponse takes a POST as the create of a resource that has none,
// where a link or the schema of a 201 says so.
func (g *Graph) relateByResponse(op *Operation) {
	answer := op.Success()
	if op.Method != http.MethodPost || op.Effect != Action || answer == nil || harmfulWords.In(op.Route.Last()) {
		return
	}
	wanted := func(r *Resource) bool { return r != nil && r.Create == nil && r != op.Route.Resource }
	for _, link := range answer.Links {
		if target := g.Of(link.Target); target != nil && target.Route.IsItem() && wanted(target.Route.Resource) {
			creates(op, target.Route.Resource)
			return
		}
	}
	if answer.Status != "201" || answer.JSON() == nil {
		return
	}
	made := g.Envelope.UnwrapSchema(answer.JSON().Schema)
	if made == nil {
		return
	}
	nouns := []string{words.Noun(made.Name)}
	if own := made.Flat().Properties; len(own) == 1 {
		noun, _ := referent(own[0].Name)
		nouns = append(nouns, noun)
	}
	for _, noun := range nouns {
		if i := slices.IndexFunc(g.byNoun[noun], wanted); noun != "" && i >= 0 {
			creates(op, g.byNoun[noun][i])
			return
		}
	}
}

// idSource finds the resource whose records stand behind another's ids.
func (g *Graph) idSource(r *Resource) *Resource {
	if r.Create != nil {
		return nil
	}
	usable := func(other *Resource) bool {
		return other != nil && other != r && (other.Create != nil || other.List != nil) && other.IDSource == nil && !r.Within(other)
	}
	if noun, isID := referent(r.Key().Name); isID && noun != r.Noun {
		if i := slices.IndexFunc(g.byNoun[noun], usable); i >= 0 {
			return g.byNoun[noun][i]
		}
	}
	if r.List != nil && (r.Parent == nil || r.Replace == nil) {
		return nil
	}
	if above := g.byShape[strings.TrimSuffix(parentPath(r.collection), "/")+"/{}"]; usable(above) && !namesOther(r.Key().Name, above) {
		return above
	}
	if i := slices.IndexFunc(g.byNoun[r.Noun], usable); i >= 0 && g.byNoun[r.Noun][i].Parent == nil && createByID(r) == nil {
		return g.byNoun[r.Noun][i]
	}
	return nil
}

// namesOther reports a variable such as activityId, where the resource is no activity.
func namesOther(name string, r *Resource) bool {
	noun, keyed := referent(name)
	return keyed && noun != r.Noun
}

// Within reports whether the resource is nested, at any depth, in another.
func (r *Resource) Within(other *Resource) bool {
	for above := r.Parent; above != nil; above = above.Parent {
		if above == other {
			return true
		}
	}
	return false
}

// createByID finds a create whose client chooses the id.
func createByID(r *Resource) *Operation {
	if r.Read == nil {
		return nil
	}
	for _, op := range []*Operation{r.Read.Route.Operation(http.MethodPost), r.Replace} {
		if op != nil && op.MayCreateByID() {
			return op
		}
	}
	return nil
}

// MayCreateByID reports a write to an item that is documented to create it where it is absent.
func (o *Operation) MayCreateByID() bool {
	if !o.Route.IsItem() || o.Effect != Update && o.Effect != Action {
		return false
	}
	said := o.ID + " " + o.Summary
	return o.Documents("201") || upsertWords.In(said) || createWords.In(said) || o.Method == http.MethodPut && o.Route.Resource.Create == o ||
		o.Method == http.MethodPut && !o.Documents("404") && o.Route.Resource.Create == nil && o.Route.Resource.Key().Schema.Kind() == schema.String
}

// Documents reports whether the spec lists exactly this status.
func (o *Operation) Documents(status string) bool {
	for _, response := range o.Responses {
		if response.Status == status {
			return true
		}
	}
	return false
}

// deleteByVerb finds POST /books/{id}/delete.
func (g *Graph) deleteByVerb(r *Resource) *Operation {
	for _, verb := range []string{"/delete", "/:delete"} {
		route := g.shapes[r.shape+verb]
		for _, method := range []string{http.MethodDelete, http.MethodPost} {
			if op := route.Operation(method); op != nil {
				op.Effect = Delete
				return op
			}
		}
	}
	return nil
}
