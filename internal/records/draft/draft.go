package draft

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"net/http"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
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
	// Recipe is how the request departs from the minimal one, for a service that needs more than its spec says.
	Recipe repair.Recipe

	finder Finder
	salt   string
	// referred holds the records that the request refers to.
	referred   map[*model.Resource]records.Target
	safeguards []model.Safeguard
	// unusable says why the request cannot be made without pointing at someone else's record.
	unusable error
	// exclusive drafts refer to records that no other request does.
	exclusive bool
	// conflicts counts the earlier tries of this request that met a record with the same values.
	conflicts int
	// stored is the answer to a read of the target, once one was needed.
	stored func() *client.Exchange
	// survey drafts only list what could be sent, so they create nothing of their own.
	survey bool
}

// Draft starts a request. The salt makes the values of a write its own.
func (f Finder) Draft(op *model.Operation, target records.Target, salt string) *Draft {
	recipe, _ := f.Repairs.Recipe(op)
	return &Draft{
		Op: op, Target: target, Guessed: target.Guessed, Recipe: recipe,
		stored: sync.OnceValue(func() *client.Exchange { return f.source.Fetch(target.Ref) }),
		finder: f, safeguards: f.Safeguards(op), salt: salt, referred: map[*model.Resource]records.Target{},
	}
}

// options tell the generator about real ids. With lenient, it may also use the
// optional inputs for which no value is known to be right.
func (d *Draft) options(lenient bool) generate.Options {
	o := generate.Options{
		Media: d.Media, Value: d.value, Body: d.startingBody(),
		Omit:    func(slot generate.Slot) bool { return d.risky(slot) || d.drops(slot) || !lenient && d.Unsure(slot) },
		Include: d.included(), Admit: d.MaySet, Items: d.items,
	}
	if d.Op.Effect != model.Read {
		o.Salt, o.Unique = d.salt, true
	}
	if o.Body == nil && d.Recipe.Example > 0 {
		o.Body = d.finder.Generator.Example(d.Op.Operation, o, d.Recipe.Example)
	}
	return o
}

// Minimal has the required inputs only, unless the draft is to have the optional ones too.
func (d *Draft) Minimal() (wire.Input, error) {
	if d.Recipe.Full {
		return d.Full()
	}
	options := d.options(false)
	// The generator gives an empty body one property, which in a search would match no row.
	if media := d.Op.Body.JSON(); d.Op.Effect == model.Read && options.Body == nil && d.Media == nil && media != nil &&
		media.Schema.Kind() == schema.Object && len(media.Schema.Validate(map[string]any{}, schema.Request)) == 0 {
		options.Body = map[string]any{}
	}
	return d.complete(d.finder.Generator.Minimal(d.Op.Operation, options))
}

// Full has every optional input too, where a right value is known.
func (d *Draft) Full() (wire.Input, error) {
	return d.complete(d.finder.Generator.Full(d.Op.Operation, d.options(false)))
}

// Changes lists the one-change variations of the request.
func (d *Draft) Changes() []generate.Change {
	d.survey = true
	options, _ := d.base()
	return slices.DeleteFunc(d.finder.Generator.Changes(d.Op.Operation, options), func(c generate.Change) bool {
		return c.Slot.Param != nil && (c.Slot.Param.Fixed || d.finder.supplied(c.Slot.Param)) || !d.keepsPatch(c)
	})
}

// Apply makes the changes to a minimal request.
func (d *Draft) Apply(changes ...generate.Change) (wire.Input, error) {
	options, params := d.base()
	in, err := d.finder.Generator.Apply(d.Op.Operation, options, changes...)
	return d.complete(withParams(in, params), err, changes...)
}

// Control is the request of Apply with a valid value in the change's place.
func (d *Draft) Control(change generate.Change) (wire.Input, error) {
	options, params := d.base()
	in, err := d.finder.Generator.Control(d.Op.Operation, options, change)
	return d.complete(withParams(in, params), err)
}

// base returns the options that changes are made under, and the parameters that a full request adds.
func (d *Draft) base() (generate.Options, map[*spec.Parameter]any) {
	options := d.options(true)
	if !d.Recipe.Full {
		return options, nil
	}
	full, _ := d.Full() // Without one, the changes start from the minimal request.
	options.Body = full.Body
	return options, full.Params
}

// complete adds what must be sent though the spec calls it optional: the key of the target, the safeguards, and for some lists the page.
// It leaves alone an input that one of the changes is aimed at, and a key in the config's body.
func (d *Draft) complete(in wire.Input, err error, changes ...generate.Change) (wire.Input, error) {
	if err = cmp.Or(err, d.unusable); err != nil {
		return in, err
	}
	changed := func(input *paging.Input) bool {
		return slices.ContainsFunc(changes, func(c generate.Change) bool { return leadsTo(c.Slot, input) })
	}
	if key := d.Op.Key; key != nil && d.Target.Resource != nil && !changed(key.Input) &&
		(key.Param != nil || d.Op.Config.Body == nil || len(key.Keys(nil, nil, in.Body)) == 0) {
		key.Fill(&in, d.Target.ID())
	}
	in = d.related(d.moved(in, changes), changes)
	d.attachFiles(&in, changes)
	if _, paged := d.finder.paged.Load(d.Op); paged {
		for _, knob := range []*paging.Input{d.Op.List.Page, d.Op.List.Size} {
			if knob != nil && !changed(knob) {
				value, _ := d.Op.List.Start(knob.Name)
				knob.Set(&in, value)
			}
		}
	}
	for _, s := range d.safeguards {
		if s.Needed && !changed(s.Input) {
			s.Set(&in, s.Value)
		}
	}
	if slices.ContainsFunc(changes, func(c generate.Change) bool { return d.couldHitRecord(c, in) }) {
		return in, generate.ErrNotApplicable
	}
	return in, nil
}

// Survey makes the draft create no record for itself, since it is only to list what could be sent.
func (d *Draft) Survey() { d.survey = true }

// Refers reports whether the request holds a reference to another record.
func (d *Draft) Refers() bool { return len(d.referred) > 0 }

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
		if d.finder.supplied(p) {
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
	if req.Header.Get("Accept") == "" && (d.finder.Client == nil || d.finder.Client.UserHeader("Accept") == "") {
		req.Header.Set("Accept", d.finder.accept(d.Op))
	}
	if d.Recipe.Conditional && req.Header.Get("If-Match") == "" {
		req.Header.Set("If-Match", d.entityTag())
	}
	for name, value := range d.finder.Privileged {
		if d.Op.Config.Privileged {
			req.Header[name] = value
		}
	}
	return req, nil
}

func (f Finder) supplied(p *spec.Parameter) bool {
	return p.In != spec.InPath && (f.Client != nil && f.Client.Supplies(p) || p.In == spec.InHeader && f.Privileged.Get(p.Name) != "")
}

// configured returns the config's value for a name: the operation's, or else the general one.
func (b *Builder) configured(op *model.Operation, name string) (any, bool) {
	if value, ok := op.Config.Values[name]; ok {
		return value, true
	}
	value, ok := b.Values[name]
	return value, ok
}

// expand replaces {unique} in the config's texts by a value of this request's own.
func (f Finder) expand(value any, salt string) any {
	switch v := value.(type) {
	case string:
		if !strings.Contains(v, "{unique}") {
			return v
		}
		digest := fnv.New32a()
		digest.Write([]byte(salt))
		return strings.ReplaceAll(v, "{unique}", fmt.Sprintf("%s%06x", f.RunID, digest.Sum32()>>8))
	case []any:
		out := make([]any, len(v))
		for i, item := range v {
			out[i] = f.expand(item, salt)
		}
		return out
	case map[string]any:
		out := make(map[string]any, len(v))
		for name, item := range v {
			out[name] = f.expand(item, salt)
		}
		return out
	}
	return value
}
