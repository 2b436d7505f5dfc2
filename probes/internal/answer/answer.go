// Package answer reads responses for the checks of a guideline: which members
// are design and which are data, which objects are records, and what language a message is in.
package answer

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// NoJSON is the reason for a skip where no answer had a body to judge.
const NoJSON = "no answer had a JSON body"

// JSON returns a body that came whole, is labelled JSON and parses.
func JSON(p *check.Probe) (any, bool) {
	if len(p.Body) == 0 || !p.Whole() || !spec.IsJSON(p.MediaType()) {
		return nil, false
	}
	body, err := p.JSON()
	return body, err == nil
}

// Bodiless reports answers that cannot have content (RFC 9110, 6.4.1).
func Bodiless(p *check.Probe) bool {
	return p.Request.Method == http.MethodHead ||
		slices.Contains([]int{http.StatusNoContent, http.StatusResetContent, http.StatusNotModified}, p.Status)
}

// Place is where a gjson path leads.
type Place struct {
	Value any
	Found bool
}

// Each follows a gjson path. Where it goes through every item of an array, as
// errors.#.type does, there is a place for each item, found or not.
func Each(value any, path string) []Place {
	head, tail, through := strings.Cut("."+path, ".#.")
	if !through || strings.ContainsAny(path, "|({[") {
		inner, found := envelope.At(value, path)
		return []Place{{inner, found}}
	}
	if head != "" {
		value, _ = envelope.At(value, head[1:])
	}
	items, isArray := value.([]any)
	if !isArray {
		return []Place{{}}
	}
	var places []Place
	for _, item := range items {
		places = append(places, Each(item, tail)...)
	}
	return places
}

// varying matches array indexes and keys that are data.
var varying = regexp.MustCompile(`\[\d+\]|\[".*?"\]|\.[\w-]*\d{3}[\w-]*`)

// Fits holds a value to a profile's schema, and reports each kind of violation
// once. The message reads on from the request.
func Fits(c *check.Case, p *check.Probe, s *schema.Schema, value any, message string) bool {
	const most = 20
	violations := c.Validate(s, value).Violations
	var causes []string
	for _, v := range violations {
		cause := varying.ReplaceAllString(v.Path, "[*]") + " " + v.Keyword
		if v.Keyword == "required" {
			cause += ": " + v.Message
		}
		if len(causes) < most && !slices.Contains(causes, cause) {
			causes = append(causes, cause)
			c.Report(check.Finding{Cause: cause, Message: message, Actual: v.Path + " " + v.Message, Probe: p})
		}
	}
	return len(violations) == 0
}

var uuid = regexp.MustCompile(`^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$`)

// IsUUID reports a text in the form of RFC 9562, 4, in either letter case.
func IsUUID(text string) bool { return uuid.MatchString(text) }

// Varies judges an answer that depends on a request header: caches must be
// told so, or told not to store it. did says what the service did.
func Varies(c *check.Case, p *check.Probe, header, did string) {
	lists := func(name, token string) bool {
		return slices.ContainsFunc(client.Tokens(p.Header, name), func(t string) bool { return strings.EqualFold(t, token) })
	}
	if lists("Vary", header) || lists("Vary", "*") || lists("Cache-Control", "no-store") {
		c.Pass()
		return
	}
	f := check.Finding{Cause: "no Vary", Message: did + " without Vary: " + header, Expected: "Vary: " + header, Probe: p}
	if tokens := client.Tokens(p.Header, "Vary"); len(tokens) > 0 {
		f.Actual = "Vary: " + strings.Join(tokens, ", ")
	}
	c.Report(f)
}
