package envelope

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

// This file has what the forms of successes and of errors have in common.

var schemaParam = profile.Param{Name: "schema", Kind: profile.Schema, Doc: "A JSON Schema for the whole body."}

var formParams = []profile.Param{
	schemaParam,
	{Name: "body-on", Kind: profile.Statuses, Doc: "The statuses that must come with a body."},
	{Name: "status", Kind: profile.Text, Doc: "The gjson path to a member that, where present, equals the HTTP status. Of a list of errors one must, unless a 400 sums up other 4xx."},
	{Name: "headers", Kind: profile.Texts, Doc: "Members that, where present, equal a response header, each as path=Header."},
}

// judgeForm holds a body to formParams. The kind is "a success" or "an error".
func judgeForm(c *check.Case, p *check.Probe, body any, kind string) {
	answer.Fits(c, p, c.Setting.Schema("schema"), body, fmt.Sprintf("answered %d with a body that is not the guideline's form of %s", p.Status, kind))
	if path := c.Setting.Text("status"); path != "" && !sumsUp(p, body, path) {
		repeats(c, p, body, path, strconv.Itoa(p.Status), "the HTTP status")
	}
	for _, pair := range c.Setting.Texts("headers") {
		path, name, ok := strings.Cut(pair, "=")
		if !ok {
			c.Break(fmt.Sprintf("the profile's `headers` has %q, which names no header", pair), "an entry such as requestId=X-Request-Id")
		} else if value := p.Header.Get(strings.TrimSpace(name)); value != "" {
			repeats(c, p, body, strings.TrimSpace(path), value, "the header "+strings.TrimSpace(name))
		}
	}
}

// sumsUp reports an HTTP status that stands for a list of errors, each of which may have a status of its own.
func sumsUp(p *check.Probe, body any, path string) bool {
	return strings.Contains(path, "#") && slices.ContainsFunc(answer.Each(body, path), func(place answer.Place) bool {
		own, _ := strconv.Atoi(envelope.Text(place.Value))
		return own == p.Status || p.Status == http.StatusBadRequest && own/100 == 4
	})
}

func repeats(c *check.Case, p *check.Probe, body any, path, wanted, what string) {
	for _, place := range answer.Each(body, path) {
		if got := envelope.Text(place.Value); got != "" && got != wanted {
			c.Report(check.Finding{
				Cause: path + " differs", Message: fmt.Sprintf("answered %d with a body whose %s is not %s", p.Status, path, what),
				Expected: wanted, Actual: got, Probe: p,
			})
		}
	}
}

// businessCode returns the body's code as text, and whether that says that all went well.
func businessCode(c *check.Case, body any) (code string, well bool) {
	value, _ := envelope.At(body, c.Profile.Envelope.Code)
	code = envelope.Text(value)
	return code, c.Profile.Envelope.Success.Has(code)
}

func reportNoBody(c *check.Case, p *check.Probe) {
	c.Report(check.Finding{Cause: fmt.Sprintf("%d without a body", p.Status), Message: fmt.Sprintf("answered %d without a body", p.Status), Probe: p})
}
