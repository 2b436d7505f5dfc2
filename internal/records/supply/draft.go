package supply

import (
	"bytes"
	"context"
	"fmt"
	"hash/fnv"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Draft makes one request to an operation, with real ids wherever it needs one.
// It is for one goroutine.
type Draft struct {
	Op     *model.Operation
	Target records.Target
	// Guessed is set once the request holds an id that was made up.
	Guessed bool
	// Media chooses the body's representation; nil is the default one.
	Media *spec.Media
	// Rich drafts start from the full request, for a service that needs more than its spec requires.
	Rich bool

	stock *Stock
	ctx   context.Context
	salt  string
	// referred holds the records that the request refers to.
	referred map[*model.Resource]records.Target
	// exclusive drafts refer to records that no other request does.
	exclusive bool
	// survey drafts only list what could be sent, so they create nothing of their own.
	survey bool
}

// Draft starts a request. The salt makes the values of a write its own.
func (s *Stock) Draft(ctx context.Context, op *model.Operation, target records.Target, salt string) *Draft {
	return &Draft{
		Op: op, Target: target, Guessed: target.Guessed, Rich: s.Rich(op),
		stock: s, ctx: ctx, salt: salt, referred: map[*model.Resource]records.Target{},
	}
}

// Enrich notes that an operation refuses its minimal request, but takes its full one.
func (s *Stock) Enrich(op *model.Operation) { s.rich.Store(op, true) }

// Rich reports whether an operation's requests start from the full one.
func (s *Stock) Rich(op *model.Operation) bool {
	_, rich := s.rich.Load(op)
	return rich
}

// WantsMore reports a refusal that the optional inputs might lift.
func (s *Stock) WantsMore(op *model.Operation, x *client.Exchange) bool {
	refused := x.Status == http.StatusBadRequest || x.Status == http.StatusUnprocessableEntity || x.OK() && !s.Graph.Envelope.Succeeded(x)
	optional := op.Body != nil && op.Config.Body == nil || slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool { return !p.Required })
	return refused && optional && !s.Rich(op)
}

// Build implements guard.Builder. It sends nothing, and refers only to records that are at hand.
func (s *Stock) Build(op *model.Operation, ref model.Ref, edit func(*wire.Input)) (*client.Request, error) {
	d := s.Draft(context.WithValue(context.Background(), errandKey{}, true), op, records.Target{Record: records.Record{Ref: ref}}, "")
	d.survey = true
	return d.Plain(edit)
}

// options tell the generator about real ids. With lenient, it may also use the
// optional inputs for which no value is known to be right.
func (d *Draft) options(lenient bool) generate.Options {
	o := generate.Options{
		Media: d.Media, Value: d.value, Body: d.stock.expand(d.Op.Config.Body, d.salt),
		Omit: func(slot generate.Slot) bool { return d.risky(slot) || !lenient && d.Unsure(slot) },
	}
	if d.Op.Effect != model.Read {
		o.Salt, o.Unique = d.salt, true
	}
	return o
}

// Minimal has the required inputs only, unless the draft is Rich.
func (d *Draft) Minimal() (wire.Input, error) {
	if d.Rich {
		return d.Full()
	}
	options := d.options(false)
	// The generator gives an empty body one property, which in a search would match no row.
	if media := d.Op.Body.JSON(); d.Op.Effect == model.Read && options.Body == nil && d.Media == nil && media != nil &&
		media.Schema.Kind() == schema.Object && len(media.Schema.Validate(map[string]any{}, schema.Request)) == 0 {
		options.Body = map[string]any{}
	}
	return d.stock.Generator.Minimal(d.Op.Operation, options)
}

// Full has every optional input too, where a right value is known.
func (d *Draft) Full() (wire.Input, error) {
	return d.stock.Generator.Full(d.Op.Operation, d.options(false))
}

// Changes lists the one-change variations of the request.
func (d *Draft) Changes() []generate.Change {
	d.survey = true
	options, _ := d.base()
	return slices.DeleteFunc(d.stock.Generator.Changes(d.Op.Operation, options), func(c generate.Change) bool {
		return c.Slot.Param != nil && (c.Slot.Param.Fixed || d.stock.supplied(c.Slot.Param))
	})
}

// Apply makes the changes to a minimal request.
func (d *Draft) Apply(changes ...generate.Change) (wire.Input, error) {
	options, params := d.base()
	in, err := d.stock.Generator.Apply(d.Op.Operation, options, changes...)
	return withParams(in, params), err
}

// Control is the request of Apply with a valid value in the change's place.
func (d *Draft) Control(change generate.Change) (wire.Input, error) {
	options, params := d.base()
	in, err := d.stock.Generator.Control(d.Op.Operation, options, change)
	return withParams(in, params), err
}

// base returns the options that changes are made under, and the parameters that a Rich draft adds.
func (d *Draft) base() (generate.Options, map[*spec.Parameter]any) {
	options := d.options(true)
	if !d.Rich {
		return options, nil
	}
	full, _ := d.Full() // Without one, the changes start from the minimal request.
	options.Body = full.Body
	return options, full.Params
}

func withParams(in wire.Input, more map[*spec.Parameter]any) wire.Input {
	for p, value := range more {
		if _, set := in.Params[p]; !set && !p.Required && in.Params != nil {
			in.Params[p] = value
		}
	}
	return in
}

// Plain is the minimal request as edit changes it. edit may be nil.
func (d *Draft) Plain(edit func(*wire.Input)) (*client.Request, error) {
	in, err := d.Minimal()
	if err != nil {
		return nil, err
	}
	if edit != nil {
		edit(&in)
	}
	return d.Request(in)
}

// Request serialises an input.
func (d *Draft) Request(in wire.Input) (*client.Request, error) {
	for p := range in.Params {
		if d.stock.supplied(p) {
			delete(in.Params, p)
		}
	}
	message, err := wire.Encode(d.Op.Operation, in)
	if err != nil {
		return nil, err
	}
	req := &client.Request{
		Method: d.Op.Method, Path: d.Op.Prefix + message.Path, Query: message.Query,
		Header: message.Header, Body: message.Body, Operation: d.Op.Operation,
	}
	if req.Header == nil {
		req.Header = http.Header{}
	}
	if req.Header.Get("Accept") == "" && (d.stock.Client == nil || d.stock.Client.UserHeader("Accept") == "") {
		req.Header.Set("Accept", accept(d.Op))
	}
	for name, value := range d.stock.Privileged {
		if d.Op.Config.Privileged {
			req.Header[name] = value
		}
	}
	return req, nil
}

func (s *Stock) supplied(p *spec.Parameter) bool {
	return p.In != spec.InPath && (s.Client != nil && s.Client.Supplies(p) || p.In == spec.InHeader && s.Privileged.Get(p.Name) != "")
}

// accept names the documented type, since */* gets XML or HTML from some
// frameworks. A low-ranked */* keeps an error in another type acceptable.
func accept(op *model.Operation) string {
	media := op.Success().JSON()
	if success := op.Success(); media == nil && success != nil && len(success.Content) > 0 {
		media = success.Content[0]
	}
	if media == nil || strings.Contains(media.Type, "*") {
		return "application/json, */*;q=0.1"
	}
	return media.Type
}

func conflicts(x *client.Exchange) bool {
	if x.Status/100 != 4 {
		return false
	}
	body := bytes.ToLower(x.Body)
	return x.Status == http.StatusConflict ||
		bytes.Contains(body, []byte("already")) || bytes.Contains(body, []byte("duplicate")) || bytes.Contains(body, []byte("unique"))
}

// AfterConflict returns a draft that refers to records of its own, where an
// answer suggests that a shared one can be referred to only once; or else nil.
func (d *Draft) AfterConflict(x *client.Exchange) *Draft {
	if d.exclusive || d.Op.Effect == model.Read || len(d.referred) == 0 || !conflicts(x) {
		return nil
	}
	again := d.stock.Draft(d.ctx, d.Op, d.Target, d.salt+" again")
	again.Media, again.Rich, again.exclusive = d.Media, d.Rich, true
	return again
}

// configured returns the config's value for a name: the operation's, or else the general one.
func (s *Stock) configured(op *model.Operation, name string) (any, bool) {
	if value, ok := op.Config.Values[name]; ok {
		return value, true
	}
	value, ok := s.Values[name]
	return value, ok
}

// expand replaces {unique} in the config's texts by a value of this request's own.
func (s *Stock) expand(value any, salt string) any {
	switch v := value.(type) {
	case string:
		if !strings.Contains(v, "{unique}") {
			return v
		}
		digest := fnv.New32a()
		digest.Write([]byte(salt))
		return strings.ReplaceAll(v, "{unique}", fmt.Sprintf("%s%06x", s.Token, digest.Sum32()>>8))
	case []any:
		out := make([]any, len(v))
		for i, item := range v {
			out[i] = s.expand(item, salt)
		}
		return out
	case map[string]any:
		out := make(map[string]any, len(v))
		for name, item := range v {
			out[name] = s.expand(item, salt)
		}
		return out
	}
	return value
}
