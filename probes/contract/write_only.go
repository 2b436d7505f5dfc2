package contract

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/reports"
)

var writeOnly = check.Check{
	ID:     "contract/write-only",
	Impact: reports.OpenDoor,
	Source: "OpenAPI, Schema Object",
	Doc: `No writeOnly property, such as a password, is returned: neither where the response's schema marks it, nor where only the request's does. A mask such as ***** is no value.

Before OpenAPI 3.1 this is a SHOULD, and so a warning.`,
	Params:   []profile.Param{{Name: "strict", Kind: profile.Bool, Doc: "Whether a finding has the check's level before OpenAPI 3.1 too."}},
	Requires: check.Needs{validRequests},
	Applies: func(c *check.Case) bool {
		media, budget := c.Op.Success().JSON(), 300
		return media != nil && (len(sentOnly(c)) > 0 || hasWriteOnly(media.Schema, 0, &budget))
	},
	Run:     provokeValid,
	Observe: observeWriteOnly,
	Unseen:  "no answer had a body that the spec describes",
}

// hasWriteOnly looks as far as the budget goes, since a large spec's schemas all lead to each other.
func hasWriteOnly(s *schema.Schema, depth int, budget *int) bool {
	if *budget--; s == nil || depth > 5 || *budget < 0 {
		return false
	}
	flat := s.Flat()
	if flat.WriteOnly || slices.ContainsFunc(flat.Properties, func(p schema.Property) bool { return p.Schema.Flat().WriteOnly }) {
		return true
	}
	inner := slices.Concat([]*schema.Schema{flat.Items, flat.AdditionalProperties}, flat.OneOf, flat.AnyOf)
	for _, p := range flat.Properties {
		if kind := p.Schema.Kind(); kind == schema.Object || kind == schema.Array || kind == "" {
			inner = append(inner, p.Schema)
		}
	}
	return slices.ContainsFunc(inner, func(s *schema.Schema) bool { return s != nil && hasWriteOnly(s, depth+1, budget) })
}

// sentOnly returns the writeOnly properties of the body that creates the operation's resource.
func sentOnly(c *check.Case) []schema.Property {
	body := c.Op.Body
	if r := c.Op.Acts(); r != nil && r.Create != nil {
		body = cmp.Or(r.Create.Body, body)
	}
	var found []schema.Property
	if body != nil {
		for _, p := range body.Content[0].Schema.Flat().Properties {
			if p.Schema.Flat().WriteOnly {
				found = append(found, p)
			}
		}
	}
	return found
}

func observeWriteOnly(c *check.Case, p *check.Probe) {
	media := describedJSON(c, p)
	body, ok := wholeJSON(p.Exchange)
	if media == nil || !ok || !p.Succeeded() {
		return
	}
	c.Pass()
	answer.NoteRows(c, p)
	leak := func(name string, value any, at spec.Position) {
		if text, isText := value.(string); value == nil || isText && isMask(text) {
			return
		}
		c.Conceal(envelope.Text(value))
		c.Report(check.Finding{
			Cause: "returned " + name, Message: fmt.Sprintf("returned %s, which the spec marks writeOnly", name),
			Probe: p, Spec: at, Warn: onlyAdvised(c),
		})
	}
	hidden := sentOnly(c)
	schema.Walk(media.Schema, body, func(m schema.Member) {
		if m.Declared && m.Schema != nil && m.Schema.WriteOnly {
			leak(m.Name, m.Value, m.Schema.Position)
		}
		if i := slices.IndexFunc(hidden, func(p schema.Property) bool { return p.Name == m.Name }); i >= 0 && m.Schema == nil {
			leak(m.Name, m.Value, hidden[i].Schema.Position)
		}
	})
}

// isMask reports a text that stands in for a value: it is empty, mostly asterisks or dots, or a word such as [REDACTED].
func isMask(text string) bool {
	hidden := strings.Count(text, "*") + strings.Count(text, "•")
	return 2*hidden >= utf8.RuneCountInString(text) || vocabulary.Responses.Mask.Has(text)
}

// onlyAdvised reports a version of OpenAPI in which a writeOnly property "SHOULD NOT be sent". Later ones say that it never is.
func onlyAdvised(c *check.Case) bool {
	format := c.Graph.Document.Format
	return !c.Setting.Bool("strict") && (strings.HasPrefix(format, "Swagger") || strings.HasPrefix(format, "OpenAPI 3.0"))
}
