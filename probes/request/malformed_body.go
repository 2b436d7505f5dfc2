package request

import (
	"bytes"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var malformedBody = check.Check{
	ID:     "request/malformed-body",
	Source: "RFC 9110, 15.5.1",
	Doc: "A body that cannot be parsed gets 400: JSON that is cut off or followed by garbage, XML that is cut off, text that is no JSON, XML or multipart, and no body where one is required.\n\n" +
		"422 passes too where the operation documents that and no 400, unless `strict` is set. To accept garbage after the JSON is a warning, since streaming parsers never read it.",
	Params: check.Refusal,
	Applies: func(c *check.Case) bool {
		return c.Op.Body != nil && (c.Op.Body.Data() != nil || c.Op.Body.Required && slices.ContainsFunc(c.Op.Body.Content, needsFields))
	},
	FeedsObservers: true,
	Run:            checkMalformedBody,
}

func needsFields(m *spec.Media) bool { return len(m.Schema.Flat().Required) > 0 }

const trailingGarbage = "JSON followed by garbage"

// damage is a way to ruin a valid body.
type damage struct {
	name  string
	apply func([]byte) []byte
}

var (
	noBody    = damage{"no body", func([]byte) []byte { return nil }}
	noParts   = damage{"text that is no multipart body", func([]byte) []byte { return []byte("plain words") }}
	xmlDamage = []damage{
		// A streaming parser may never look at the very last tag, so the cut is well before that.
		{"XML that is cut off", func(body []byte) []byte { return body[:max(bytes.Index(body, []byte("</")), 0)+1] }},
		{"text that is not XML", func([]byte) []byte { return []byte("plain words") }},
	}
	jsonDamage = []damage{
		{"JSON that is cut off", cutOff},
		{"text that is not JSON", func([]byte) []byte { return []byte("plain words") }},
		{trailingGarbage, func(body []byte) []byte { return append(slices.Clone(body), " trailing"...) }},
	}
)

func cutOff(body []byte) []byte {
	cut := body[:max(0, len(body)-1)]
	if _, err := schema.Decode(cut); err == nil || len(cut) == 0 {
		return []byte(`{"a":`)
	}
	return cut
}

func checkMalformedBody(c *check.Case) {
	control, ok := c.Control()
	media := control.Input.Media
	if !ok && !worthFlaws(c, control) || media == nil {
		return
	}
	var damages []damage
	// A service may take a body that is documented as a string just as it comes.
	isJSON := spec.IsJSON(media.Type) && media.Schema.Kind() != schema.String
	if isJSON {
		damages = slices.Clone(jsonDamage)
	}
	if media.StructuredXML() {
		damages = slices.Clone(xmlDamage)
	}
	if strings.HasPrefix(spec.BareType(media.Type), "multipart/") && needsFields(media) {
		damages = append(damages, noParts)
	}
	if c.Op.Body.Required && (isJSON || needsFields(media)) {
		damages = append(damages, noBody)
	}
	for _, d := range damages {
		p := c.Send(check.Attempt{Intent: check.Invalid, Sent: d.name, Request: func(r *client.Request) { r.Body = d.apply(r.Body) }})
		if !ok && p.CrashedLike(control) {
			return
		}
		if !ok {
			c.Answered(p, d.name)
			continue
		}
		e := check.Expectation{Cause: d.name, Spec: c.Op.Body.Position, Lenient: d.name == trailingGarbage}
		if d.name != trailingGarbage && d.name != noBody.name {
			e.Flaw = "a body that cannot be parsed"
		}
		if c.Op.Documents("422") && !c.Op.Documents("400") && !c.Setting.Bool("strict") {
			e.Also = []int{http.StatusUnprocessableEntity}
		}
		// An empty form is well formed; it lacks its fields.
		if !isJSON && c.Profile.Setting(missingRequired.ID).Statuses("statuses").Has(p.Status) && !p.Is2xx() {
			e.Also = []int{p.Status}
		}
		c.Refused(p, e)
	}
}
