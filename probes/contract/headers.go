package contract

import (
	"encoding/json"
	"fmt"
	"regexp"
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
		if v, bad := misfit(c, header, values); bad {
			finding.Cause = code(p) + " " + header.Name + " " + v.Keyword
			finding.Message = fmt.Sprintf("answered %s with a header %s that departs from its schema", p.Answer(), header.Name)
			finding.Actual = header.Name + ": " + strings.Join(values, ", ") + " " + v.Message
			c.Report(finding)
		}
	}
}

// misfit reads a header's lines as the type that its schema asks for. Where that is no array, one line that fits will do.
func misfit(c *check.Case, header *spec.Parameter, lines []string) (first schema.Violation, bad bool) {
	if header.Schema.Kind() == schema.Object || header.MediaType != "" {
		return first, false
	}
	for i, value := range readings(header, lines) {
		violations := slices.DeleteFunc(c.Validate(header.Schema, value).Violations, func(v schema.Violation) bool {
			return v.Keyword == "format" && hasOwnSyntax(header.Name)
		})
		if len(violations) == 0 {
			return first, false
		}
		if i == 0 {
			first, bad = violations[0], true
		}
	}
	return first, bad
}

// hasOwnSyntax reports a header whose form HTTP lays down, whatever format the spec names: a date,
// or a reference such as Location and Content-Location, which may be relative (RFC 9110, 8.7 and 10.2.2).
func hasOwnSyntax(name string) bool {
	return vocabulary.Responses.DateHeader.Has(name) || strings.HasSuffix(words.Fold(name), "location")
}

// listItem ends at a comma, unless that is within quotes or within the brackets of a link.
var listItem = regexp.MustCompile(`("(\\.|[^"\\])*"|<[^>]*>|[^,])+`)

func readings(header *spec.Parameter, lines []string) []any {
	of, isArray := header.Schema, header.Schema.Kind() == schema.Array
	if isArray {
		of = of.Flat().Items
		// The commas in cookies and dates separate nothing (RFC 9110, 5.3).
		if !strings.EqualFold(header.Name, "Set-Cookie") && !vocabulary.Responses.DateHeader.Has(header.Name) {
			lines = listItem.FindAllString(strings.Join(lines, ","), -1)
		}
	}
	var values []any
	for _, text := range lines {
		values = append(values, scalar(of, strings.TrimSpace(text)))
	}
	if isArray && len(values) > 0 {
		return []any{values}
	}
	return values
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
