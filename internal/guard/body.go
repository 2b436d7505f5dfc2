package guard

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/url"
	"strings"

	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var (
	// naturalKeys are fields by which a create may find, and overwrite, an existing record.
	naturalKeys = words.NewSet("name slug title label email username login handle key sku tag")
	batchIDs    = words.NewSet("ids id uuids keys")
)

func naturalKey(name string, value any) string {
	return words.Fold(name) + "=" + strings.ToLower(strings.TrimSpace(envelope.Text(value)))
}

// body reads a request's body as the most lenient service would: the first JSON
// value whatever the Content-Type says, or the fields of a form.
func (a aim) body() any {
	decoder := json.NewDecoder(bytes.NewReader(a.Body))
	decoder.UseNumber()
	var value any
	if decoder.Decode(&value) == nil {
		return value
	}
	fields := map[string]any{}
	media, params, _ := mime.ParseMediaType(a.Header.Get("Content-Type"))
	if params["boundary"] != "" {
		parts := multipart.NewReader(bytes.NewReader(a.Body), params["boundary"])
		for part, err := parts.NextPart(); err == nil; part, err = parts.NextPart() {
			if text, err := io.ReadAll(part); err == nil && part.FileName() == "" {
				fields[part.FormName()] = string(text)
			}
		}
		return fields
	}
	form, err := url.ParseQuery(string(a.Body))
	if err != nil || strings.Contains(media, "json") {
		return nil
	}
	for name := range form {
		fields[name] = form.Get(name)
	}
	return fields
}

// records returns the records that a body describes: one, or those of a batch.
func (g *Guard) records(a aim) []any {
	body := g.Graph.Envelope.Unwrap(a.body())
	if rows, ok := body.([]any); ok {
		return rows
	}
	if a.op != nil && (a.op.Role == resources.BatchCreate || a.op.Role == resources.Batch) {
		for _, value := range envelope.Fields(body) {
			if rows, ok := value.([]any); ok {
				return rows
			}
		}
	}
	return []any{body}
}

// keysIn returns the records that a write names by their own id in its body or query.
func (g *Guard) keysIn(a aim, r *resources.Resource) []resources.Ref {
	known := r.Scope(a.target)
	if a.target.Resource == r {
		known = a.target.Values[:len(a.target.Values)-1]
	}
	for len(known) < len(r.Variables)-1 {
		known = append(known[:len(known):len(known)], "")
	}
	var refs []resources.Ref
	add := func(name, id string) {
		if id != "" && r.IsKey(name) {
			refs = append(refs, resources.Ref{Resource: r, Values: append(known[:len(known):len(known)], id)})
		}
	}
	for _, record := range g.records(a) {
		for name, value := range envelope.Fields(record) {
			add(name, envelope.Text(value))
		}
	}
	query, _ := url.ParseQuery(a.Query)
	for name := range query {
		add(name, query.Get(name))
	}
	return refs
}

// judgeBodyKey refuses an id in the body that could be someone else's: a service may go by it rather than by the path.
func (g *Guard) judgeBodyKey(a aim) *Held {
	r := a.op.Acts()
	if r == nil {
		return nil
	}
	for _, ref := range g.keysIn(a, r) {
		same := a.target.Resource == r && a.target.ID() == ref.ID()
		if !same && !g.owns(ref) && !g.absent[ref.Key()] && !g.fresh(ref) && !g.holdsOwn(a.target, ref.ID()) {
			return &Held{"an id in the request could be that of a record that the run did not create", throwaway}
		}
	}
	return nil
}

// holdsOwn reports an id that an own record has beside the one in its path.
func (g *Guard) holdsOwn(target resources.Ref, id string) bool {
	e := g.own[target.Key()]
	return e != nil && e.undo.Marks[markOfID] == id
}

// fresh reports an id that the run made up, and that is too unlikely to need a look.
func (g *Guard) fresh(ref resources.Ref) bool {
	id := ref.ID()
	large := len(id) >= 9 && strings.Trim(id, "0123456789") == "" && len(g.kind(ref.Resource).highest.String()) < len(id)-2
	return g.far(ref) && (g.unique(id) || large)
}

func (g *Guard) judgeRoom(op *resources.Operation, r *resources.Resource) *Held {
	if r != nil && g.kind(r).halted != nil && !g.Policy.consents(op) {
		return g.kind(r).halted
	}
	if g.creates[op.Group()] >= g.MaxCreates {
		return &Held{fmt.Sprintf("the run has created %d records of this kind", g.MaxCreates), "a higher --max-creates"}
	}
	return nil
}

// judgeCreate admits a create that cannot turn out to be an update of someone else's record.
func (g *Guard) judgeCreate(a aim) *Held {
	r := a.op.Subject
	if held := g.judgeRoom(a.op, r); held != nil || g.Policy.Mode == All || r == nil {
		return held
	}
	if held := g.judgeBodyKey(a); held != nil || a.op.Config.Allow {
		return held
	}
	k := g.kind(r)
	counted := g.owns(a.target) || g.absent[a.target.Key()] || k.scope(g.listTarget(r, a.target)).complete
	for _, record := range g.records(a) {
		unmarked := a.op.MayUpsert() && len(envelope.Fields(record)) > 0 && !g.bearsToken(record)
		for name, value := range envelope.Fields(record) {
			text := strings.TrimSpace(envelope.Text(value))
			if text == "" || !naturalKeys.Ends(name) || g.unique(text) {
				continue
			}
			short := len([]rune(text)) <= 3 && naturalKeys.Has(name)
			if k.names[naturalKey(name, value)] || !counted && (short || a.op.MayUpsert()) {
				return &Held{"a name in the request could be that of an existing record, and a create can be an upsert", consentOr}
			}
		}
		if unmarked && !g.owns(a.target) && !hasNaturalKey(a.op) {
			return &Held{"it may update an existing record, and its body has no room for a value unique to the run", consentOr}
		}
	}
	return nil
}

// hasNaturalKey reports whether a create's body has a name or an id, by which an upsert would go.
func hasNaturalKey(op *resources.Operation) bool {
	if media := op.Body.JSON(); media != nil {
		for _, p := range media.Schema.Flat().Properties {
			if naturalKeys.Ends(p.Name) && len(p.Schema.Flat().Enum) == 0 || op.Subject.IsKey(p.Name) {
				return true
			}
		}
	}
	return false
}

// batchRefs returns the records that a batch names. ok is false where it names
// none, or has anything beside ids that could widen it.
func (g *Guard) batchRefs(a aim) (refs []resources.Ref, ok bool) {
	if _, err := schema.Decode(a.Body); err != nil || !strings.Contains(strings.ToLower(a.Header.Get("Content-Type")), "json") {
		return nil, false
	}
	if fields := envelope.Fields(g.Graph.Envelope.Unwrap(a.body())); a.op.Removes() {
		for name := range fields {
			if !batchIDs.Ends(name) {
				return nil, false
			}
		}
	}
	r := a.op.Subject
	for _, record := range g.records(a) {
		found := r.Locate(r.Scope(a.target), record)
		if len(found) == 0 || found[0].Via != "value" && !r.IsKey(found[0].Via) {
			return nil, false
		}
		refs = append(refs, found[0].Ref)
	}
	return refs, len(refs) > 0
}

func (g *Guard) judgeBatch(a aim) *Held {
	if g.Policy.consents(a.op) {
		return nil
	}
	refs, ok := g.batchRefs(a)
	for _, ref := range refs {
		ok = ok && (g.owns(ref) || g.absent[ref.Key()])
	}
	if !ok {
		return &Held{"a batch that does not name just the run's own records could change any", consentOr}
	}
	return nil
}
