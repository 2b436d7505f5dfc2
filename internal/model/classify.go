package model

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// classify gives an operation the effect that it has by itself. Those beside it may refine that later.
// A word of writing is enough to make it a write, but it reads only on evidence.
func (g *Graph) classify(op *Operation) {
	op.wording = g.read(op)
	var list *paging.List
	if op.Method != http.MethodHead && op.Method != http.MethodOptions && (op.Safe() || op.Method == http.MethodPost || op.stated()) {
		list = paging.Recognise(op.Operation, g.Envelope, op.Config.Paging)
	}
	switch byMethod := because(Structure, "its method is %s", op.Method); {
	case op.Config.ReadOnly:
		op.Effect, op.Evidence = Read, []Evidence{because(Config, "it is marked read-only")}
	case op.Config.Effect != "":
		op.Effect, op.Evidence = effectNamed(op.Config.Effect), []Evidence{because(Config, "its effect is stated")}
	case op.Method == http.MethodOptions:
		op.decide(Read, byMethod)
	case op.Safe():
		g.classifyGet(op, list)
	case op.Method == http.MethodPut, op.Method == http.MethodPatch:
		op.decide(Update, byMethod)
	case op.Method == http.MethodDelete:
		op.decide(Delete, byMethod)
	default:
		g.classifyPost(op, list)
	}
	if op.Effect != Read {
		return
	}
	// Generators often describe getBookList by one book, or not at all.
	if last := op.Route.Last(); list == nil && op.Method != http.MethodOptions && op.Method != http.MethodHead && vocabulary.Operations.Listing.Ends(last) && op.wording.path.Sense == vocabulary.Read {
		list = paging.Undescribed(op.Operation, g.Envelope, op.Config.Paging)
	}
	op.List = list
}

func (g *Graph) classifyGet(op *Operation, list *paging.List) {
	w := op.wording
	_, saysRead := first(w.prose, reads)
	structure := g.showsRead(op, list)
	if s, ok := first(append(slices.Clone(w.prose), w.command), statement.writes); ok && (list == nil || !saysRead || s == w.command) {
		op.decide(Action, s.evidence())
		return
	}
	// A verb in the path may name what is read, as in the state of a cancellation; the prose must say so, and the structure agree.
	if w.path.writes() && (!saysRead || len(structure) == 0 || w.path.Sense == vocabulary.Delete && list == nil && len(op.Route.Operations) == 1) {
		op.decide(Action, w.path.evidence())
		return
	}
	evidence := structure
	if s, ok := first(w.all(), reads); ok {
		evidence = append(evidence, s.evidence())
	}
	doubts := slices.DeleteFunc(w.all(), reads)
	switch last := op.Route.Last(); {
	case len(w.all()) == 0 && g.repeatsRead(op) && !vocabulary.Operations.Readable.Ends(last):
		op.note(because(Structure, "it answers with a record that another GET reads, as an action would"), because(Words, "no word says what it does"))
	case list == nil && w.path.Sense.Writes() && len(w.prose) > 0 && w.prose[0].Sense.Writes():
		op.decide(Action, w.path.evidence(), w.prose[0].evidence())
	case len(doubts) > 0 && !saysRead && len(structure) == 0:
		op.decide(Action, doubts[0].evidence())
	case len(evidence) > 0:
		op.decide(Read, evidence...)
	case last != "" && words.Plural(last):
		op.decide(Read, because(Words, "its path ends in a plural"))
	case vocabulary.Operations.Readable.Ends(last):
		op.decide(Read, because(Words, "the path says %q", last))
	default:
		op.note(because(Structure, "it is neither a list nor a record's path, and documents no payload"), because(Words, "no word says what it does"))
	}
}

// showsRead returns what the structure of a GET has to show that it reads.
func (g *Graph) showsRead(op *Operation, list *paging.List) []Evidence {
	rewritten := slices.ContainsFunc(op.Route.Operations, func(other *Operation) bool {
		return !other.Safe() && (other.Summary != op.Summary || op.Summary == "" && len(op.Route.Operations) < len(anyMethod))
	})
	switch {
	case list != nil:
		return []Evidence{because(Structure, "it answers with a list")}
	case g.documentsPayload(op):
		return []Evidence{because(Structure, "it documents a payload")}
	case op.Route.IsItem() && (rewritten || g.namesRecords(op.Route.Resource)):
		return []Evidence{because(Structure, "its path is a record's own")}
	case rewritten && (op.Route.Operation(http.MethodPut) != nil || op.Route.Operation(http.MethodPatch) != nil || op.Route.Operation(http.MethodDelete) != nil):
		return []Evidence{because(Structure, "other methods change what its path names")}
	case documentsAnyJSON(op) && len(segments(op.Path)) == 1 && !namesKey(op):
		return []Evidence{because(Structure, "it documents JSON, and names nothing to act on")}
	case strings.Trim(op.Path, "/") == "":
		return []Evidence{because(Structure, "it is the root of the API")}
	}
	return nil
}

// repeatsRead reports GET /users/{id}/frob or /users/frob/{id} that documents the very members of GET /users/{id}.
func (g *Graph) repeatsRead(op *Operation) bool {
	members := func(op *Operation) (names []string) {
		for _, p := range g.recordSchema(op).Flat().Properties {
			names = append(names, p.Name)
		}
		return names
	}
	parts := outline(op)
	for i := max(len(parts)-2, 1); i < len(parts); i++ {
		route := g.shapes[shapeOfPath(slices.Delete(slices.Clone(parts), i, i+1))]
		if variable.MatchString(parts[i]) || route == nil || !route.IsItem() {
			continue
		}
		read := route.Operation(http.MethodGet)
		if read != nil && slices.Equal(variable.FindAllString(read.Path, -1), variable.FindAllString(op.Path, -1)) &&
			len(members(op)) > 0 && slices.Equal(members(op), members(read)) {
			return true
		}
	}
	return false
}

// anyMethod is what generators list for a handler that takes every method.
var anyMethod = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete, http.MethodPatch}

// namesRecords tells /users/{id} from /users/zap/{id}: the segment before the id is a plural, a collection, or the noun in the variable.
func (g *Graph) namesRecords(r *Resource) bool {
	collection := segments(r.collection)
	noun, _ := referent(r.Key().Name)
	return len(collection) == 0 || words.Plural(collection[len(collection)-1]) || g.shapes[r.collection] != nil && len(g.shapes[r.collection].Operations) > 0 ||
		noun == r.Noun || len(r.Children) > 0
}

// documentsPayload reports a success with something in it. A bare envelope, a flag or a line of text is what a write answers too.
func (g *Graph) documentsPayload(op *Operation) bool {
	success := op.Success()
	if success == nil || success.Status == "204" {
		return false
	}
	if media := success.Data(); media != nil && media.Schema != nil {
		return holdsData(g.Envelope.UnwrapSchema(media.Schema))
	}
	return slices.ContainsFunc(success.Content, func(m *spec.Media) bool {
		return !spec.IsJSON(m.Type) && !slices.Contains([]string{"*/*", "text/plain", "text/html"}, spec.BareType(m.Type))
	})
}

// answersBareEnvelope reports a success that is documented as a code and a message, with no payload and no header.
func (g *Graph) answersBareEnvelope(op *Operation) bool {
	media := op.Success().Data()
	if media == nil || len(op.Success().Headers) > 0 || len(media.Schema.Flat().Properties) == 0 {
		return false
	}
	payload := g.Envelope.UnwrapSchema(media.Schema)
	return !holdsData(payload) && (payload == media.Schema || payload.Kind() == "" || payload.Kind() == schema.Boolean)
}

// documentsAnyJSON reports a success whose members the spec leaves open.
func documentsAnyJSON(op *Operation) bool {
	media := op.Success().Data()
	return media != nil && len(media.Schema.Flat().Properties) == 0 && media.Schema.Kind() != schema.Boolean
}

func namesKey(op *Operation) bool {
	return len(op.Variables) > 0 || slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool { return endsInKeyWord(p.Name) })
}

func holdsData(s *schema.Schema) bool {
	flat := s.Flat()
	if s.Kind() == schema.Array || flat.Format == "binary" || flat.AdditionalProperties.Kind() != "" {
		return true
	}
	return slices.ContainsFunc(flat.Properties, func(p schema.Property) bool {
		return !vocabulary.Records.Trimming.Has(p.Name) && !vocabulary.Records.Tally.Has(p.Name)
	}) ||
		slices.ContainsFunc(s.Branches(), func(branch *schema.Schema) bool { return branch != s && len(branch.Flat().Properties) > 0 })
}

func (g *Graph) classifyPost(op *Operation, list *paging.List) {
	if evidence := g.readsByPost(op, list); len(evidence) > 0 {
		op.decide(Read, evidence...)
	} else if s, ok := first(op.wording.all(), mayWrite); ok {
		op.decide(Action, s.evidence())
	} else if s, ok := first(op.wording.all(), reads); ok {
		op.decide(Action, because(Structure, "its method is %s, and it answers with no rows", op.Method), s.evidence())
	} else {
		op.note(because(Structure, "its method is %s", op.Method), because(Words, "no word says what it does"))
	}
}

// readsByPost returns the evidence that a POST is a search or a lookup, if nothing says that it writes.
func (g *Graph) readsByPost(op *Operation, list *paging.List) []Evidence {
	w := op.wording
	if slices.ContainsFunc(w.all(), mayWrite) || g.announcesCreate(op) {
		return nil
	}
	said, saysRead := first(w.all(), reads)
	_, proseReads := first(w.prose, onlyReads)
	rows := list != nil && list.Items != ""
	// Beside a GET of the same path, a POST adds to what that shows.
	alone, last := op.Route.Operation(http.MethodGet) == nil, op.Route.Last()
	switch {
	case rows && alone && list.Positioned():
		return []Evidence{because(Structure, "it takes a page and answers with rows")}
	case rows && saysRead && (alone || proseReads):
		return []Evidence{because(Structure, "it answers with rows"), said.evidence()}
	case vocabulary.Operations.Search.Has(last):
		return []Evidence{w.path.evidence()}
	case alone && w.path.Sense == "" && proseReads && vocabulary.Records.State.Ends(last) && len(paging.Inputs(op.Operation)) == 0:
		return []Evidence{said.evidence(), because(Structure, "it takes no input, and its path names a state")}
	case alone && w.path.Sense.Reads() && (proseReads || onlyReads(w.path) && (len(w.prose) > 0 || g.documentsPayload(op))):
		return []Evidence{w.path.evidence()}
	}
	return nil
}

// announcesCreate reports a documented 201, unless a generator gave that to every POST, or put an empty one beside the real answer.
func (g *Graph) announcesCreate(op *Operation) bool {
	return op.Documents("201") && !g.everyPostHas201 && (!op.Documents("200") || len(op.Response(http.StatusCreated).Content) > 0)
}

func everyPostHas201(operations []*Operation) bool {
	const tooManyForChance = 3
	posts := slices.DeleteFunc(slices.Clone(operations), func(op *Operation) bool { return op.Method != http.MethodPost })
	return len(posts) >= tooManyForChance && !slices.ContainsFunc(posts, func(op *Operation) bool { return !op.Documents("201") })
}

// settle decides the effects that depend on whether a route is a collection.
func settle(route *Route) {
	get, post := route.Operation(http.MethodGet), route.Operation(http.MethodPost)
	if route.IsItem() || slices.ContainsFunc(route.Operations, func(op *Operation) bool { return op.Batch }) {
		return
	}
	// In setUserRoles the plural is what a verb acts on.
	plural := words.Plural(route.Last()) && (post == nil || post.wording.path.Sense == "" || post.wording.path.Ambiguous && !post.says(post.wording.path.Sense))
	many := plural && (get == nil || !describesBody(get))
	if get != nil && get.List != nil || many && post != nil && post.Effect != Read || many && get == nil && post == nil && !holdsSettings(route) {
		route.Collection = true
	}
	for _, op := range route.Operations {
		switch {
		case op.Key != nil:
		case op == post && op.undecided() && (route.Collection || op.Documents("201") && plural):
			op.decide(Create, because(Structure, "it is a POST to a collection"))
		case (op.Effect == Update || op.Effect == Delete) && route.Collection:
			op.decide(Bulk, because(Structure, "it is a %s of a collection, and names no record", op.Method))
		}
	}
}

// undecided reports an operation that is known only not to be a read.
func (o *Operation) undecided() bool {
	return !o.stated() && (o.Effect == Action || o.Effect == Unknown)
}

// finish names the writes that have no record to go to, and notes those that reach past theirs.
func (g *Graph) finish(op *Operation) {
	wipe, wipes := first(op.wording.all(), saying(vocabulary.Bulk, vocabulary.Delete))
	why, sensitive := g.sensitive(op)
	op.Sensitive = op.Effect == Session || sensitive && !op.stated()
	switch {
	case op.Sensitive && op.Target == nil && op.Resource == nil && op.Effect != Create && (op.Effect != Read || why.Source == Words && !op.says(vocabulary.Read, vocabulary.View)):
		op.decide(Session, why)
		op.List = nil
	case op.Sensitive:
		op.note(why)
	case op.Effect == Action && op.Target == nil && wipes:
		op.decide(Bulk, wipe.evidence(), because(Structure, "it names no record"))
	case op.ChangesTarget() && !op.stated() && !op.Removes():
		op.Reach = reachOf(op)
	}
}

// Reach is how far a write to one record goes.
type Reach int

// The reaches.
const (
	// ItsRecord is the reach of most writes.
	ItsRecord Reach = iota
	// ItsParent writes change the record's siblings or its parent too: making it the default, putting it into force.
	ItsParent
	// Outside writes leave the service: a mail, a payment.
	Outside
)

func reachOf(op *Operation) Reach {
	// The prose of a PUT or a DELETE speaks of the record, which may well be a deployment or an invitation.
	statements := op.wording.all()
	if op.Effect != Action {
		statements = nil
		if !op.OnRecord() {
			statements = []statement{op.wording.path}
		}
	}
	if s, ok := first(statements, saying(vocabulary.Outward)); ok {
		op.note(s.evidence())
		return Outside
	}
	if s, ok := first(statements, saying(vocabulary.Far)); ok {
		op.note(s.evidence())
		return ItsParent
	}
	if s := op.wording.path; op.Target.Rule && vocabulary.Operations.Start[s.Word] {
		op.note(because(Words, "the path says %q, and the record acts by itself", s.Word))
		return ItsParent
	}
	if last := op.Route.Last(); vocabulary.Operations.Displace.In(last) {
		op.note(because(Words, "the path says %q", last))
		return ItsParent
	}
	return ItsRecord
}
