package model

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// Scope returns those values of an operation's target that also lead the path of the resource.
func (r *Resource) Scope(target Ref) []string {
	for ; target.Resource != nil; target = target.Parent() {
		if r.Within(target.Resource) {
			return target.Values
		}
	}
	return nil
}

// Row reads which record a row of a list may be, the likeliest first.
func (o *Operation) Row(target Ref, row any) []Sighting {
	known := o.Resource.Scope(target)
	if o.Config.ID != "" {
		return o.configured(known, row, row)
	}
	return o.Resource.Locate(known, row)
}

func (o *Operation) configured(known []string, root, record any) []Sighting {
	value, _ := envelope.At(root, o.Config.ID)
	return o.Resource.withID(known, record, o.Config.ID, value)
}

// withID names a record whose id is known, taking any other variables from its data.
func (r *Resource) withID(known []string, record any, via string, id any) []Sighting {
	data := map[string]any{}
	for name, value := range envelope.Fields(record) {
		if !slices.Contains(vocabulary.Records.UsualKeys, words.Fold(name)) && !r.IsKey(name) {
			data[name] = value
		}
	}
	data[r.Key().Name] = id
	found := r.Locate(known, data)
	for i := range found {
		found[i].Via = via
	}
	return found
}

// Created reads which record a create may have made, the likeliest first: by
// the config, the spec's links, Location, the response, and an id that was sent.
func (g *Graph) Created(op *Operation, target Ref, sent any, x *client.Exchange) []Sighting {
	r := op.Resource
	known := r.Scope(target)
	body, _ := envelope.Body(x)
	payload := g.Envelope.Of(x)
	if op.Config.ID != "" {
		return op.configured(known, body, payload)
	}
	found := g.linked(op, known, x)
	for _, m := range g.Follow(x.URL, x.Header.Get("Location")) {
		if m.Route.IsItem() && m.Route.Resource == r {
			found = append(found, Sighting{m.Ref, "Location"})
		}
	}
	found = append(found, r.Locate(known, payload)...)
	if inner, ok := envelope.Field(payload, r.Noun); ok {
		found = append(found, r.Locate(known, inner)...)
	}
	if payload == nil && strings.HasPrefix(x.MediaType(), "text/plain") && len(x.Body) < 100 && !strings.Contains(strings.TrimSpace(string(x.Body)), " ") {
		found = append(found, r.Locate(known, strings.TrimSpace(string(x.Body)))...)
	}
	for _, s := range r.Locate(known, g.Envelope.Unwrap(sent)) {
		if r.IsKey(s.Via) {
			found = append(found, Sighting{s.Ref, "request " + s.Via})
		}
	}
	var distinct []Sighting
	for _, s := range found {
		if !slices.ContainsFunc(distinct, func(d Sighting) bool { return d.Ref.Key() == s.Ref.Key() }) {
			distinct = append(distinct, s)
		}
	}
	return distinct
}

// linked evaluates the response's links to the created resource.
func (g *Graph) linked(op *Operation, known []string, x *client.Exchange) []Sighting {
	response := op.Response(x.Status)
	if response == nil {
		return nil
	}
	for _, link := range response.Links {
		target := g.Of(link.Target)
		if target == nil || target.Route.Resource != op.Resource {
			continue
		}
		name := target.Variables[len(target.Variables)-1].Name
		expression := link.Parameters[name] + link.Parameters["path."+name]
		if found := op.Resource.withID(known, g.Envelope.Of(x), expression, evaluate(expression, x)); len(found) > 0 {
			return found
		}
	}
	return nil
}

var pointerEscapes = strings.NewReplacer("~1", "/", "~0", "~")

// evaluate covers the runtime expressions that can yield the id of a new record.
func evaluate(expression string, x *client.Exchange) any {
	if name, ok := strings.CutPrefix(expression, "$response.header."); ok {
		return x.Header.Get(name)
	}
	pointer, ok := strings.CutPrefix(expression, "$response.body#/")
	if !ok {
		return nil
	}
	value, _ := envelope.Body(x)
	for token := range strings.SplitSeq(pointer, "/") {
		switch container := value.(type) {
		case map[string]any:
			value = container[pointerEscapes.Replace(token)]
		case []any:
			i, err := json.Number(token).Int64()
			if err != nil || i < 0 || i >= int64(len(container)) {
				return nil
			}
			value = container[i]
		default:
			return nil
		}
	}
	return value
}

// MarkedDeleted reports a record that is still served, but says that it was deleted.
func MarkedDeleted(record any) bool {
	for name, value := range envelope.Fields(record) {
		text := envelope.Text(value)
		switch {
		case (vocabulary.Records.Gone.In(name) || vocabulary.Records.GoneFlag.Has(name)) && text != "" && text != "false" && text != "0":
			return true
		case vocabulary.Records.Active.Has(name) && (text == "false" || text == "0"):
			return true
		case vocabulary.Records.State.In(name) && (vocabulary.Records.Gone.In(text) || MarkedDeleted(value)):
			return true
		}
	}
	return false
}
