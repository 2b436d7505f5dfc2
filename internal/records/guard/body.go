package guard

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// readBody reads as the most lenient service would: the first JSON value
// or the XML whatever the Content-Type says, or the fields of a form. A JSON Patch gives the members that it sets.
func readBody(req *client.Request) any {
	if value, ok := firstJSON(req.Body); ok {
		if members, isPatch := wire.PatchedMembers(value); isPatch {
			return members
		}
		return value
	}
	if wire.LooksLikeXML(req.Body) {
		value, _ := wire.ReadXML(req.Body, xmlSchema(req.Operation)) // A service may act on the part before a flaw.
		return value
	}
	fields := map[string]any{}
	media, params, _ := mime.ParseMediaType(req.Header.Get("Content-Type"))
	if params["boundary"] != "" {
		parts := multipart.NewReader(bytes.NewReader(req.Body), params["boundary"])
		for part, err := parts.NextPart(); err == nil; part, err = parts.NextPart() {
			if part.FileName() != "" {
				fields[part.FormName()+fileNameMember], _, _ = strings.Cut(part.FileName(), ".")
			} else if text, err := io.ReadAll(part); err == nil {
				fields[part.FormName()] = string(text)
			}
		}
		return fields
	}
	form, err := url.ParseQuery(string(req.Body))
	if err != nil || strings.Contains(media, "json") {
		return nil
	}
	for name := range form {
		fields[name] = form.Get(name)
	}
	return fields
}

// xmlSchema is that of an operation's XML body, or nil.
func xmlSchema(op *spec.Operation) *schema.Schema {
	if op != nil && op.Body != nil {
		if i := slices.IndexFunc(op.Body.Content, (*spec.Media).StructuredXML); i >= 0 {
			return op.Body.Content[i].Schema
		}
	}
	return nil
}

func firstJSON(data []byte) (value any, ok bool) {
	if len(data) == 0 {
		return nil, false
	}
	if value, err := schema.Decode(data); err == nil {
		return value, true
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(&value)
	return value, err == nil
}

// described returns the records that a body describes: one, or those of a batch.
func (g *Guard) described(a resolvedRequest) []any {
	body := g.Graph.Envelope.Unwrap(a.body())
	if rows, ok := body.([]any); ok {
		return rows
	}
	if a.op != nil && (a.op.CreatesMany() || a.op.ChangesListed()) {
		for _, value := range envelope.Fields(body) {
			if rows, ok := value.([]any); ok {
				return rows
			}
		}
	}
	return []any{body}
}

// keysIn returns the records that a write names by their own id in its body or query.
func (g *Guard) keysIn(a resolvedRequest, r *model.Resource) []model.Ref {
	known := r.Scope(a.target)
	if a.target.Resource == r {
		known = a.target.Values[:len(a.target.Values)-1]
	}
	for len(known) < len(r.Variables)-1 {
		known = append(known[:len(known):len(known)], "")
	}
	var refs []model.Ref
	add := func(name, id string) {
		if id != "" && r.IsKey(name) {
			refs = append(refs, model.Ref{Resource: r, Values: append(known[:len(known):len(known)], id)})
		}
	}
	for _, record := range g.described(a) {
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
func (g *Guard) judgeBodyKey(a resolvedRequest) *records.Held {
	r := a.op.Handles()
	if r == nil {
		return nil
	}
	for _, ref := range g.keysIn(a, r) {
		same := a.target.Resource == r && a.target.ID() == ref.ID()
		if !same && !g.spares(a.op, ref) && !g.fresh(ref) && !g.holdsOwn(a.target, ref.ID()) {
			return hold("an id in the request could be that of a record that the run did not create", records.LiftByAll)
		}
	}
	return nil
}

// holdsOwn reports an id that an own record has beside the one in its path.
func (g *Guard) holdsOwn(target model.Ref, id string) bool {
	e := g.own[target.Key()]
	return e != nil && e.undo.Marks[markOfID] == id
}

// spares reports an id in a request by which no record is reached against the user's will.
func (g *Guard) spares(op *model.Operation, ref model.Ref) bool {
	return g.owns(ref) || g.absent[ref.Key()] || g.consented(op, ref)
}

// consented reports a record that the user named for an operation, and allowed it to change.
func (g *Guard) consented(op *model.Operation, ref model.Ref) bool {
	if !op.Config.Allow {
		return false
	}
	inBody := op.Route.Resource != ref.Resource && (holds(op.Config.Body, ref.ID()) || holds(op.Config.Values, ref.ID()))
	return inBody || slices.Contains(g.kind(ref.Resource).given[ref.Key()], op)
}

// holds reports whether a text is one of the scalars in a JSON value.
func holds(value any, text string) bool { return slices.Contains(scalars(value), text) }

func scalars(value any) (texts []string) {
	switch v := value.(type) {
	case nil:
	case []any:
		for _, item := range v {
			texts = append(texts, scalars(item)...)
		}
	case map[string]any:
		return scalars(slices.Collect(maps.Values(v)))
	default:
		texts = []string{envelope.Text(v)}
	}
	return texts
}

// judgeSafeguards holds back a write that lacks a value which keeps it harmless, such as the switch of a rule.
func (g *Guard) judgeSafeguards(a resolvedRequest) *records.Held {
	query, _ := url.ParseQuery(a.Query)
	_, isObject := a.body().(map[string]any)
	for _, s := range g.Builder.Safeguards(a.op) {
		value, sent := model.ValueOf(s.Input, query, a.body())
		if s.Param != nil && s.Param.In != spec.InQuery || s.Param == nil && !isObject {
			continue
		}
		if s.Needed && (!sent || envelope.Text(value) != envelope.Text(s.Value)) || s.Value == false && sent && vocabulary.Inputs.Truth.Has(envelope.Text(value)) {
			return hold(fmt.Sprintf("unless %s is %v, it could act on others' records", s.Input, s.Value), records.LiftByAll)
		}
	}
	return nil
}
