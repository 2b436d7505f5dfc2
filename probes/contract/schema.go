package contract

import (
	"errors"
	"fmt"
	"hash/maphash"
	"regexp"
	"slices"
	"sync"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var bodySchema = check.Check{
	ID:       "contract/schema",
	Source:   theSpec,
	Doc:      "A JSON body fits the schema that the spec gives for its status, errors' bodies too. Every violation is listed, by JSON path.",
	Requires: check.Needs{fittingBodies, provoke.Needs, validRequests},
	Applies:  func(c *check.Case) bool { return slices.ContainsFunc(c.Op.Responses, hasSchema) },
	Run:      provokeAll,
	Observe:  observeSchema,
	Unseen:   "no answer had a body that the spec describes",
}

func hasSchema(r *spec.Response) bool { return r.JSON() != nil && r.JSON().Schema != nil }

// describedJSON returns the schema for a probe's body, or nil where that is no JSON or has another type than documented.
func describedJSON(c *check.Case, p *check.Probe) *spec.Media {
	response := documented(c, p)
	if response == nil || bodiless(p) {
		return nil
	}
	media := meant(response.Covering(p.Header.Get("Content-Type")), p)
	if media == nil && (response.ContentImplied || asked(c, p)) || p.WireSize == 0 && p.Whole() {
		media = response.JSON()
	}
	if media == nil || media.Schema == nil || media.Schema.Flat().Format == "binary" || p.WireSize > 0 && !spec.IsJSON(p.MediaType()) {
		return nil
	}
	return media
}

// meant picks one of the media that an answer's Content-Type may stand for: one that its body fits, or else the first.
func meant(covering []*spec.Media, p *check.Probe) *spec.Media {
	if len(covering) == 0 {
		return nil
	}
	if len(covering) > 1 {
		body, ok := wholeJSON(p.Exchange)
		fits := func(m *spec.Media) bool { return ok && len(m.Schema.Validate(body, schema.Response)) == 0 }
		return covering[max(slices.IndexFunc(covering, fits), 0)]
	}
	return covering[0]
}

// fittingBodies holds a digest of each body that was found to fit its schema.
var fittingBodies = &check.Shared[*sync.Map]{
	Name: "fitting bodies",
	Run:  func(*check.Case) *sync.Map { return new(sync.Map) },
}

func observeSchema(c *check.Case, p *check.Probe) {
	media := describedJSON(c, p)
	if media == nil || !c.Readable(p) {
		return
	}
	// Most answers to a read are the same bytes again.
	fitting, this := fittingBodies.Result(c), digest{media, maphash.Bytes(seed, p.Body)}
	if _, seen := fitting.Load(this); seen {
		return
	}
	report := func(cause, message string) {
		c.Report(check.Finding{
			Cause: code(p) + " " + cause, Message: fmt.Sprintf("answered %s with %s", p.Answer(), message),
			Actual: p.Excerpt(), Probe: p, Spec: media.Position,
		})
	}
	body, err := p.JSON()
	switch {
	case len(p.Body) == 0:
		if (p.OK() || c.Op.Documents(code(p))) && len(media.Schema.Validate(nil, schema.Response)) > 0 {
			report("empty body", "no body, where the spec describes one")
		}
	case errors.Is(err, schema.ErrTooDeep):
		c.Break("the body is nested too deep to be judged", "a body of ordinary depth")
	case !utf8.Valid(p.Body):
		report("not UTF-8", "JSON that is not valid UTF-8")
	case err != nil:
		report("not JSON", "a body that is not JSON: "+err.Error())
	default:
		verdict := c.Validate(media.Schema, body)
		c.Pass()
		noteUnseen(c, code(p), media.Schema, body)
		if len(verdict.Violations) > 0 {
			reportViolations(c, p, media, body, verdict.Violations)
		} else {
			fitting.Store(this, true)
		}
	}
}

// digest stands for a body under one schema.
type digest struct {
	media *spec.Media
	hash  uint64
}

var seed = maphash.MakeSeed()

// mostViolations bounds the findings from one body.
const mostViolations = 100

// varying matches array indexes and keys that are data, which must not tell causes apart.
var varying = regexp.MustCompile(`\[\d+\]|\[".*?\d{3}.*?"\]|\.[\w-]*\d{3}[\w-]*`)

func reportViolations(c *check.Case, p *check.Probe, media *spec.Media, body any, violations []schema.Violation) {
	seen := map[string]bool{}
	for _, v := range violations {
		cause := code(p) + " " + varying.ReplaceAllString(v.Path, "[*]") + " " + v.Keyword
		if aboutMembers(v) {
			cause += ": " + v.Message
		}
		if seen[cause] || len(seen) == mostViolations {
			continue
		}
		seen[cause] = true
		member, kind := memberAtFault(media.Schema, body, v)
		c.Report(check.Finding{
			Cause: cause, Kind: kind, Member: member, Message: fmt.Sprintf("answered %s with a body that departs from its schema", p.Answer()),
			Actual: v.Path + " " + v.Message, Probe: p, Spec: media.Position,
		})
	}
}

// wholeJSON returns a probe's body where it came whole and parses.
func wholeJSON(x *client.Exchange) (any, bool) {
	body, err := x.JSON()
	return body, err == nil && x.Whole()
}
