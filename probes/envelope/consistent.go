package envelope

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var consistent = check.Check{
	ID: "envelope/consistent",
	Doc: `Error bodies share one media type and shape, so that a client needs one way to read them.

The shape is one that the spec documents for errors or, where it documents none, the one that most of a sample of the service's errors have. An error that the spec describes for this very operation is left to the contract family.`,
	Source:   "the service's own errors",
	Scope:    check.Everywhere,
	Writes:   true,
	Requires: check.Needs{errorShapes, provoke.Needs},
	Run:      provoke.Answers,
	Observe:  observeConsistent,
	Unseen:   "no error came with a body",
}

// shape is the outline of an error body.
type shape struct {
	// kind is a JSON type, or "" for a body that is no JSON.
	media, kind string
	keys        []string
}

func (s shape) String() string {
	if len(s.keys) > 0 {
		return s.media + " with " + strings.Join(s.keys, ", ")
	}
	if s.kind != "" {
		return s.media + ", a JSON " + s.kind
	}
	return s.media
}

// fits is lenient about members: optional ones come and go, so one in common will do.
func (s shape) fits(model shape) bool {
	sameMedia := s.media == model.media || strings.Contains(model.media, "*") && spec.IsJSON(s.media)
	shared := slices.ContainsFunc(model.keys, func(key string) bool { return slices.Contains(s.keys, key) })
	return sameMedia && (model.kind == "" || s.kind == model.kind) && (len(model.keys) == 0 || shared || s.media == problemType)
}

func hasErrorBody(x *client.Exchange) bool { return x.Status/100 == 4 && len(x.Body) > 0 && x.Whole() }

func shapeOf(x *client.Exchange) shape {
	s := shape{media: cmp.Or(x.MediaType(), "no Content-Type")}
	if body, err := x.JSON(); err == nil && spec.IsJSON(s.media) {
		object, _ := body.(map[string]any)
		s.kind, s.keys = schema.TypeOf(body), schema.Names(object)
	}
	return s
}

func observeConsistent(c *check.Case, p *check.Probe) {
	if !hasErrorBody(p.Exchange) {
		return
	}
	c.Pass()
	if p.Intent != check.Stray && describes(c.Op.Operation, c.Op.Response(p.Status)) {
		return
	}
	got := shapeOf(p.Exchange)
	if negotiated(c, got) {
		return
	}
	usual := errorShapes.Result(c)
	if len(usual.shapes) == 0 || slices.ContainsFunc(usual.shapes, got.fits) {
		return
	}
	c.Report(check.Finding{
		Cause:    fmt.Sprintf("%s as %s", p.Answer(), got.media),
		Message:  fmt.Sprintf("answered %s in another shape than %s", p.Answer(), usual.origin),
		Expected: usual.shapes[0].String(), Actual: got.String(), Probe: p,
	})
}

// negotiated reports an error in a special type of the operation's own, which the request asked for.
func negotiated(c *check.Case, got shape) bool {
	if c.Op == nil || got.media == "application/json" {
		return false
	}
	media := c.Op.Success().Media(got.media)
	return media != nil && !strings.Contains(media.Type, "*")
}

// describes reports a documented error with a body.
func describes(op *spec.Operation, r *spec.Response) bool {
	return r != nil && len(r.Content) > 0 && r != op.Success() && (r.Status == "default" || r.Status >= "4")
}

// convention is the shapes that an error may have, the commonest first, and where they were found.
type convention struct {
	shapes []shape
	origin string
}

var errorShapes = &check.Shared[convention]{Name: "error shapes", Done: check.OncePerRun, Run: findErrorShapes}

func findErrorShapes(c *check.Case) convention {
	var documented []shape
	for _, op := range c.Graph.Operations {
		for _, r := range op.Responses {
			if !describes(op.Operation, r) {
				continue
			}
			media := cmp.Or(r.JSON(), r.Content[0])
			s := shape{media: spec.BareType(media.Type)}
			if spec.IsJSON(s.media) {
				s.kind = media.Schema.Kind()
				for _, property := range media.Schema.Flat().Properties {
					s.keys = append(s.keys, property.Name)
				}
			}
			documented = append(documented, s)
		}
	}
	if len(documented) > 0 {
		return convention{byFrequency(documented), "the errors that the spec describes"}
	}
	seen := sample(c)
	if len(seen) == 0 {
		return convention{}
	}
	// Errors that differ in an optional member vote together.
	followers := func(model shape) int {
		return len(slices.DeleteFunc(slices.Clone(seen), func(s shape) bool { return !s.fits(model) }))
	}
	commonest := slices.MaxFunc(byFrequency(seen), func(a, b shape) int { return followers(a) - followers(b) })
	return convention{[]shape{commonest}, "the service's other errors"}
}

// byFrequency returns the distinct shapes, the commonest first and JSON before other types.
func byFrequency(shapes []shape) []shape {
	counts := map[string]int{}
	var distinct []shape
	for _, s := range shapes {
		if counts[s.String()]++; counts[s.String()] == 1 {
			distinct = append(distinct, s)
		}
	}
	slices.SortStableFunc(distinct, func(a, b shape) int {
		return cmp.Or(counts[b.String()]-counts[a.String()], len(b.kind)-len(a.kind))
	})
	return distinct
}

// sampled is how many reads the sample of errors is taken from.
const sampled = 6

// sample provokes errors from the spec's first reads. Every shard takes the same sample, and so reaches the same verdicts.
func sample(c *check.Case) []shape {
	var shapes []shape
	note := func(p *check.Probe) {
		if hasErrorBody(p.Exchange) {
			shapes = append(shapes, shapeOf(p.Exchange))
		}
	}
	count := 0
	for _, op := range c.Graph.Operations {
		if op.Method != http.MethodGet || op.Effect != model.Read || c.Policy.Permits(op) != nil {
			continue
		}
		if count++; count > sampled {
			break
		}
		on := c.On(op)
		target := on.Records().Untouched()
		if op.Secured() && count == 1 {
			note(on.Send(check.Attempt{Intent: check.Invalid, Target: &target, Request: func(r *client.Request) { r.Identity = client.Anonymous }}))
		}
		for _, change := range on.Requests().Changes(target, nil) {
			if change.Kind == generate.WrongType && change.Slot.Param != nil && change.Slot.Param.In == spec.InQuery {
				note(on.Send(check.Attempt{Intent: check.Invalid, Target: &target, Changes: []generate.Change{change}}))
				break
			}
		}
		if absence.NamesRecord(op, op.Route.Resource) {
			if absent, err := on.Records().AbsentLike(target.Ref); err == nil {
				note(on.Send(check.Attempt{Intent: check.Invalid, Target: &absent}))
			}
		}
	}
	return shapes
}
