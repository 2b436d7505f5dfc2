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

// relate gives every operation its effect, and every resource its operations. Surer evidence goes first.
func (g *Graph) relate() {
	g.everyPostHas201 = everyPostHas201(g.Operations)
	for _, op := range g.Operations {
		g.classify(op)
	}
	for _, op := range g.Operations {
		g.stateUndo(op)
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
	g.relateFamilies()
	byTarget := map[*Resource][]*Operation{}
	for _, op := range g.Operations {
		g.relateDeleteByVerb(op)
		byTarget[op.Target] = append(byTarget[op.Target], op)
	}
	for _, r := range g.Resources {
		if r.Read != nil && r.Read.Effect != Read {
			r.Read = nil
		}
		if r.Delete != nil && r.Delete.Effect != Delete {
			r.Delete = nil
		}
		r.IDSource = g.idSource(r)
		if r.Create == nil && r.IDSource == nil {
			if r.Create = createByID(r); r.Create != nil && r.Create.Effect == Unknown {
				r.Create.decide(Update, because(Structure, "it creates the record at its path"))
			}
		}
	}
	for _, r := range g.Resources {
		r.breakCycles()
		r.Rule = isRule(r)
	}
	for _, route := range g.Routes {
		settle(route)
	}
	for _, op := range g.Operations {
		g.finish(op)
		g.findUndo(op, byTarget)
		op.Anonymous = op.CreatesOne() && op.Config.ID == "" && g.answersBareEnvelope(op)
		if op.releases() {
			op.Target.Releases = append(op.Target.Releases, op)
		}
		if key := bulkKey(op); key != nil {
			op.Target, op.Key = key.Resource, key
			op.note(because(Structure, "%s can narrow it to some records", key.where()))
		}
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
	get := route.Operation(http.MethodGet)
	if get != nil && get.Effect == Unknown {
		get.decide(Read, because(Structure, "it is the collection of %s", r.Template))
	}
	if get != nil && get.Resource == nil && get.Effect == Read {
		if get.List == nil && !describesBody(get) {
			get.List = paging.Undescribed(get.Operation, g.Envelope, get.Config.Paging)
		}
		lists(get, r)
	}
	if post := route.Operation(http.MethodPost); post != nil && post.Resource == nil && !saysOtherThanCreate(post) &&
		(route.Resource == r.Parent || !attaches(post)) {
		creates(post, r, because(Structure, "it is a POST to the collection of %s", r.Template))
	}
}

func describesBody(op *Operation) bool {
	media := op.Success().Data()
	return media != nil && len(media.Schema.Flat().Properties) > 0
}

func lists(op *Operation, r *Resource) {
	if op.List == nil {
		return
	}
	if op.Resource = r; (r.List == nil || listsBetter(op, r.List)) && !requiresIDs(op, r) {
		r.List = op
	}
}

// listsBetter prefers the list with fewer variables, which shows more: /books/search to /authors/{id}/books.
// Among calls that are named by verbs, it prefers getBookList to a findBook that only happens to take a limit.
func listsBetter(op, other *Operation) bool {
	if len(op.Variables) != len(other.Variables) {
		return len(op.Variables) < len(other.Variables)
	}
	named := func(o *Operation) bool {
		return o.Route.Collection || vocabulary.Operations.Listing.Ends(o.Route.Last())
	}
	return named(op) && !named(other)
}

// requiresIDs reports a list that shows only the records that it is asked for by id.
func requiresIDs(op *Operation, r *Resource) bool {
	var required []string
	if media := op.Body.Data(); media != nil {
		required = slices.Clone(media.Schema.Flat().Required)
	}
	for _, p := range op.Parameters {
		if p.Required && p.In == spec.InQuery {
			required = append(required, p.Name)
		}
	}
	return slices.ContainsFunc(required, func(name string) bool { return IsID(name) && r.IsKey(words.Noun(name)) })
}

func creates(op *Operation, r *Resource, evidence ...Evidence) {
	if !op.decide(Create, evidence...) {
		return
	}
	if op.Resource, op.List = r, nil; r.Create == nil {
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
	if vocabulary.Operations.Batch.Has(parts[len(parts)-2]) && len(op.Route.Tail) > 2 {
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
	case op.Effect == Read:
		op.Resource = r
	case vocabulary.Operations.Batch.In(verb) && !op.Safe():
		effect, batch := Bulk, !vocabulary.Operations.Whole.In(verb)
		if batch && op.Method == http.MethodPost && !op.Deletes() && (op.wording.path.Sense == vocabulary.Create || g.announcesCreate(op)) {
			effect = Create
		}
		if op.decide(effect, because(Words, "the path says %q", verb)) {
			op.Resource, op.Batch = r, batch
		}
	}
}

// relateByResponse takes a POST as the create of a resource that has none,
// where a link or the schema of a 201 says so.
func (g *Graph) relateByResponse(op *Operation) {
	answer := op.Success()
	if op.Method != http.MethodPost || !op.undecided() || answer == nil || op.wording.path.writes() && !saying(vocabulary.Create, vocabulary.Save)(op.wording.path) {
		return
	}
	wanted := func(r *Resource) bool { return r != nil && r.Create == nil && r != op.Route.Resource }
	for _, link := range answer.Links {
		if target := g.Of(link.Target); target != nil && target.Route.IsItem() && wanted(target.Route.Resource) {
			creates(op, target.Route.Resource, because(Links, "its answer links to %s", target.Name()))
			return
		}
	}
	if answer.Status != "201" || answer.Data() == nil {
		return
	}
	made := g.Envelope.UnwrapSchema(answer.Data().Schema)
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
			creates(op, g.byNoun[noun][i], because(Structure, "it answers 201 with a %s", noun))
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
	if source := g.sameRecords(r); usable(source) {
		return source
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
	if r.Read == nil && r.Delete != nil && r.Replace != nil && r.Replace.Documents("201") && r.Replace.MayCreateByID() && r.Key().Schema.Kind() != schema.Integer {
		// Secrets are written and deleted, but never read.
		return r.Replace
	}
	if r.Read == nil || r.Read.Key != nil {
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
	if !o.Route.IsItem() || o.Effect != Update && o.Effect != Action && o.Effect != Unknown && o.Effect != Create {
		return false
	}
	said := o.ID + " " + o.Summary
	return o.Documents("201") || vocabulary.Operations.Upsert.In(said) || o.says(vocabulary.Create, vocabulary.Save) || o.Method == http.MethodPut && o.Route.Resource.Create == o ||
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

// relateDeleteByVerb finds POST /books/{id}/delete, and a GET /del/{id} that belongs to no family.
func (g *Graph) relateDeleteByVerb(op *Operation) {
	r := op.Route.Resource
	if r == nil || op.Key != nil || op.Effect == Read || len(op.Route.Tail) > 1 {
		return
	}
	p := g.phrase(op.Route.Last())
	byVerb := p.verb.Sense == vocabulary.Delete && (p.noun == "" || p.noun == r.Noun) && !p.batch && !p.whole
	byPath := op.Route.IsItem() && op.wording.path.Sense == vocabulary.Delete && op.Effect == Action
	if byConfig := op.Config.Effect == Delete.String(); !byVerb && !byPath && !byConfig {
		return
	}
	if op.decide(Delete) {
		if byVerb || byPath {
			op.note(op.wording.path.evidence())
		}
		op.onRecord, r.Delete = true, cmp.Or(r.Delete, op)
	}
}

// saysOtherThanCreate spots a POST on a collection that is described as a deletion, an update or a read.
func saysOtherThanCreate(op *Operation) bool {
	return !op.Documents("201") && !op.says(vocabulary.Create) && !op.MayUpsert() &&
		(op.says(vocabulary.Delete, vocabulary.Bulk, vocabulary.Update, vocabulary.Read) || op.wording.path.writes())
}

// attaches spots a POST that puts existing records under a parent. Deleting
// what it answers with would not undo that, but destroy them.
func attaches(op *Operation) bool {
	if vocabulary.Operations.Attach.In(firstWords(op.Summary, 3)) || vocabulary.Operations.Attach.Starts(op.ID) {
		return true
	}
	media := op.Body.Data()
	if media == nil {
		return op.Body == nil
	}
	flat := media.Schema.Flat()
	return len(flat.Properties) > 0 && !slices.ContainsFunc(flat.Properties, func(p schema.Property) bool { return !IsID(p.Name) })
}

// MayUpsert reports a create that is documented to update a record that exists.
func (o *Operation) MayUpsert() bool {
	return o.SaysUpsert() || o.wording.path.Sense == vocabulary.Save ||
		o.Documents("200") && o.Documents("201") && len(o.Response(http.StatusCreated).Content) >= len(o.Response(http.StatusOK).Content)
}

// SaysUpsert reports a create whose prose says that it may update.
func (o *Operation) SaysUpsert() bool { return vocabulary.Operations.Upsert.In(o.ID + " " + o.Summary) }
