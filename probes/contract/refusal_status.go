package contract

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var refusalStatus = check.Check{
	ID:     "contract/refusal-status",
	Source: theSpec,
	Doc: `A refusal for a request's values or ids has a status that the spec lists, so that a generated client knows it.

That covers 400, 404, 409, 410 and 422, and only operations that list one of them. Refusals of a body that cannot be parsed, or of a wrong method, media type or credential, are exempt.`,
	Requires: check.Needs{provoke.Needs, validRequests},
	Applies: func(c *check.Case) bool {
		return slices.ContainsFunc(aboutContent, func(status int) bool { return c.Op.Documents(strconv.Itoa(status)) })
	},
	Run:     provokeAll,
	Observe: observeRefusalStatus,
	Unseen:  "no request was refused for its values or ids",
}

var aboutContent = []int{http.StatusBadRequest, http.StatusNotFound, http.StatusConflict, http.StatusGone, http.StatusUnprocessableEntity}

func observeRefusalStatus(c *check.Case, p *check.Probe) {
	switch {
	case p.Intent == check.Stray, !slices.Contains(aboutContent, p.Status), !parseable(p):
	case p.Outcome() == client.Absent && c.Records().Made(p.Target.Ref):
		// An id that never had a record gives the same answer, and a curl line that is safe to repeat.
	case c.Op.Response(p.Status) != nil, slices.Contains(c.Op.Config.Statuses, p.Status):
		c.Pass()
	default:
		var listed []string
		for _, response := range c.Op.Responses {
			listed = append(listed, response.Status)
		}
		c.Report(check.Finding{
			Cause: "undocumented " + code(p), Message: fmt.Sprintf("refused a request with %d, which the spec does not list", p.Status),
			Expected: strings.Join(listed, ", "), Actual: p.Excerpt(), Probe: p,
		})
	}
}

// parseable reports a request that has its usual credentials, and a body that the operation's own code gets to see.
func parseable(p *check.Probe) bool {
	if r := p.Request; r.ExpectRefusal || r.Edit != nil || len(r.Omit) > 0 {
		return false
	}
	media := p.Input.Media
	if media == nil {
		return true
	}
	body, err := schema.Decode(p.Request.Body)
	return spec.IsJSON(media.Type) && spec.IsJSON(p.SentHeader.Get("Content-Type")) && err == nil && schema.TypeOf(body) == schema.TypeOf(p.Input.Body) &&
		(media.Schema.Kind() == "" || media.Schema.Has(schema.TypeOf(body)))
}
