package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec"
)

// insistence is how far a builder goes to get the run's token into a body.
// At zero it relies on the required parts.
type insistence int

const (
	// addName sends an optional name.
	addName insistence = iota + 1
	// overExamples also prefers unique text to the example of any plain string.
	overExamples
)

// minimal also returns the builder, whose choices every variation repeats.
func (g *Generator) minimal(op *spec.Operation, opts Options) (*builder, wire.Input, error) {
	return g.choose(op, opts, (*builder).verified)
}

// choose finds the builder of the minimal request, which build makes.
func (g *Generator) choose(op *spec.Operation, opts Options, build func(*builder) (wire.Input, error)) (*builder, wire.Input, error) {
	b := g.builder(op, opts)
	media, err := MediaFor(op, opts)
	if err != nil {
		return nil, wire.Input{}, err
	}
	b.media = media
	in, err := build(b)
	if err != nil {
		return nil, wire.Input{}, withDefect(op, err)
	}
	if !b.needsToken() || g.holdsToken(in.Body) {
		return b, in, nil
	}
	for _, level := range []insistence{addName, overExamples} {
		again := b.fresh()
		again.insistence = level
		if named, err := again.verified(); err == nil && g.holdsToken(named.Body) {
			return again, named, nil
		}
	}
	return b, in, nil
}

func (b *builder) needsToken() bool { return b.opts.Unique && b.opts.Body == nil && b.media != nil }

func withDefect(op *spec.Operation, err error) error {
	if len(op.Defects) == 0 {
		return err
	}
	return fmt.Errorf("%w (the spec has a defect here: %s)", err, op.Defects[0].Message)
}

// holdsToken passes over the names of members, since the guard takes no mark from those.
func (g *Generator) holdsToken(v any) bool {
	switch v := v.(type) {
	case string:
		return runid.In(v, g.token)
	case []any:
		return slices.ContainsFunc(v, g.holdsToken)
	case map[string]any:
		for _, member := range v {
			if g.holdsToken(member) {
				return true
			}
		}
	}
	return false
}

// MediaFor returns the representation of a request's body. It is nil when no body is to be sent.
func MediaFor(op *spec.Operation, opts Options) (*spec.Media, error) {
	if op.Body == nil {
		return nil, nil
	}
	offered := op.Body.Content
	if opts.Media != nil {
		offered = []*spec.Media{opts.Media}
	}
	_, written := opts.Body.(string)
	usable := slices.DeleteFunc(slices.Clone(offered), func(m *spec.Media) bool { return !written && !wire.Supports(m) })
	switch {
	case len(usable) > 0:
		return slices.MinFunc(usable, func(a, b *spec.Media) int { return mediaRank(a) - mediaRank(b) }), nil
	case len(offered) == 0, !op.Body.Required && opts.Media == nil && opts.Body == nil:
		return nil, nil
	}
	return nil, fmt.Errorf("a body of type %s cannot be generated; give one as a string in the config", offered[0].Type)
}

// mediaRank puts plain JSON before its dialects, which ASP.NET lists first, and XML last.
func mediaRank(m *spec.Media) int {
	switch {
	case wire.SyntaxOf(m) == wire.XML:
		return 3
	case wire.SyntaxOf(m) != wire.JSON:
		return 2
	case strings.HasPrefix(strings.ToLower(m.Type), "application/json") && !strings.Contains(m.Type, "+"):
		return 0
	}
	return 1
}

func (b *builder) verified() (wire.Input, error) {
	in, err := b.request()
	if err != nil {
		return wire.Input{}, err
	}
	return in, b.verify(in)
}

func (b *builder) request() (wire.Input, error) {
	in := wire.Input{Params: map[*spec.Parameter]any{}, Media: b.media}
	for _, param := range b.op.Parameters {
		if !b.full && len(b.wanted) == 0 && !param.Required && param.In != spec.InPath {
			continue
		}
		p := parameterPlace(param)
		demanded := p.Required || b.wanted[p.where]
		if !demanded && (!b.full || b.omits(p)) {
			continue
		}
		b.steps = 0
		v, err := b.value(p)
		if err == nil {
			in.Params[param] = v
		} else if demanded {
			return wire.Input{}, err
		}
	}
	if b.media == nil {
		return in, nil
	}
	if wire.SyntaxOf(b.media) == wire.Multipart {
		in.Mark = b.mark(b.random("file name", 0))
	}
	b.steps = 0
	var err error
	in.Body, err = b.value(b.bodyPlace())
	return in, err
}

func (b *builder) bodyPlace() place {
	p := newPlace(Slot{Required: true, Schema: b.media.Schema}, "body")
	p.hints, p.topic = b.media.Examples, b.op.Summary+" "+b.op.Path+" "+b.op.ID
	p.mediaType = wire.ContentType(b.media)
	p.syntax = wire.SyntaxOf(b.media)
	p.base, p.hasBase = b.opts.Body, b.opts.Body != nil
	if p.syntax == wire.Multipart || p.syntax == wire.Form {
		p.form = b.media
	}
	return p
}

func parameterPlace(param *spec.Parameter) place {
	required := param.Required || param.In == spec.InPath
	p := newPlace(Slot{Param: param, Name: param.Name, Required: required, Schema: param.Schema}, parameterName(param))
	p.hints = param.Examples
	p.syntax = wire.Raw
	if param.MediaType != "" && wire.SyntaxOf(&spec.Media{Type: param.MediaType}) == wire.JSON {
		p.syntax = wire.JSON
	}
	return p
}

func parameterName(param *spec.Parameter) string { return string(param.In) + " " + param.Name }
