package contract

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var headers = check.Check{
	ID:       "contract/headers",
	Source:   theSpec,
	Doc:      "The response headers that the spec requires are there, and those that it describes fit their schemas.",
	Requires: check.Needs{provoke.Needs, validRequests},
	Applies: func(c *check.Case) bool {
		return slices.ContainsFunc(c.Op.Responses, func(r *spec.Response) bool { return len(r.Headers) > 0 })
	},
	Run:     provokeAll,
	Observe: observeHeaders,
	Unseen:  "no answer had a status for which the spec describes headers",
}

func observeHeaders(c *check.Case, p *check.Probe) {
	response := documented(c, p)
	if response == nil {
		return
	}
	for _, header := range response.Headers {
		if vocabulary.Responses.FramingHeader.Has(header.Name) || strings.HasPrefix(words.Fold(header.Name), "accesscontrol") && p.SentHeader.Get("Origin") == "" {
			continue
		}
		c.Pass()
		values := p.Header.Values(header.Name)
		finding := check.Finding{Probe: p, Spec: header.Position}
		if len(values) == 0 && header.Required {
			finding.Cause = code(p) + " without " + header.Name
			finding.Message = fmt.Sprintf("answered %s without the required header %s", p.Answer(), header.Name)
			c.Report(finding)
		}
		if v, bad := misfit(header, values); bad {
			finding.Cause = code(p) + " " + header.Name + " " + v.Keyword
			finding.Message = fmt.Sprintf("answered %s with a header %s that departs from its schema", p.Answer(), header.Name)
			finding.Actual = header.Name + ": " + strings.Join(values, ", ") + " " + v.Message
			c.Report(finding)
		}
	}
}

// misfit reads a header's text as the type that its schema asks for.
func misfit(header *spec.Parameter, values []string) (schema.Violation, bool) {
	if len(values) == 0 || header.Schema.Kind() == schema.Object || header.MediaType != "" {
		return schema.Violation{}, false
	}
	value := scalar(header.Schema, values[0])
	if header.Schema.Kind() == schema.Array {
		var items []any
		for item := range strings.SplitSeq(strings.Join(values, ","), ",") {
			items = append(items, scalar(header.Schema.Flat().Items, strings.TrimSpace(item)))
		}
		value = items
	}
	for _, v := range header.Schema.Validate(value, schema.Response) {
		// Location may be relative (RFC 9110, 10.2.2), though specs call it a uri.
		if v.Keyword != "format" || !vocabulary.Responses.DateHeader.Has(header.Name) && words.Fold(header.Name) != "location" {
			return v, true
		}
	}
	return schema.Violation{}, false
}

func scalar(s *schema.Schema, text string) any {
	if len(s.Validate(text, schema.Response)) == 0 || s.Kind() == schema.String {
		return text
	}
	value, _ := schema.Decode([]byte(strings.ToLower(text)))
	switch value.(type) {
	case bool, json.Number:
		return value
	}
	return text
}
