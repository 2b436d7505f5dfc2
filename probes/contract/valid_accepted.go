package contract

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var validAccepted = check.Check{
	ID:     "contract/valid-accepted",
	Source: theSpec,
	Doc: `Valid requests succeed: the minimal one, the full one, each boundary, enum value and oneOf branch, non-ASCII text, and each media type that a read offers.

A service may have rules that its schema cannot state. So a refusal of generated data is a skip where no valid request worked, and a warning where another one did, unless the refusal quotes a text that the run made up. It fails where the data came from apiconform.yaml, and where the service does not have the documented path, method or media type. An undocumented 404 that is worded unlike that of an unknown path is a warning.`,
	Requires: check.Needs{validRequests, absence.Path},
	Run:      checkValidAccepted,
}

func checkValidAccepted(c *check.Case) {
	control := c.ControlProbe()
	switch {
	case control.Failure == client.Held, control.Crashed():
		c.Control()
		return
	case !c.Delivered(control):
		return
	case !control.Succeeded():
		judgeControl(c, control)
		return
	}
	c.Pass()
	for _, s := range validRequests.Result(c) {
		p := s.probe
		switch {
		case !c.Delivered(p), p.Crashed():
		case s.mayBeRight:
			c.Omit("a generated value was refused, perhaps by a rule that the schema cannot state", "`values` in apiconform.yaml")
		case !refusesInput(p):
			c.Inconclusive(p)
		default:
			c.Report(refusal(p, s.cause, s.at, !lacksMediaType(p)))
		}
	}
}

func judgeControl(c *check.Case, p *check.Probe) {
	missing := p.MeantStatus() == http.StatusMethodNotAllowed || p.MeantStatus() == http.StatusNotAcceptable || lacksMediaType(p) ||
		p.MeantStatus() == http.StatusNotFound && len(p.Input.Params) == 0 && p.Input.Media == nil && c.Op.Response(http.StatusNotFound) == nil
	switch {
	case p.Status/100 == 3 && c.Op.Documents(code(p)):
		c.Pass()
	case missing && c.AnyReached() && !p.Guessed:
		c.Report(refusal(p, "the minimal request", spec.Position{}, p.MeantStatus() == http.StatusNotFound && isRouted(c, p)))
	case supplied(c, p) && (refusesInput(p) || p.MeantStatus() == http.StatusNotFound):
		c.Report(refusal(p, "the minimal request", spec.Position{}, false))
	default:
		c.Control()
	}
}

// isRouted reports a 404 that says something else than that of an unknown path, such as "no signing key".
// The operation is there, and has nothing to show.
func isRouted(c *check.Case, p *check.Probe) bool {
	wording := func(p *check.Probe) string {
		// Some routers quote the path without its first slash.
		text := strings.ReplaceAll(strings.Join(answer.Messages(c, p), " "), strings.TrimPrefix(p.Request.Path, "/"), "/")
		return pathOrID.ReplaceAllString(text, "")
	}
	if wording(p) == "" {
		return false
	}
	unknown := absence.Path.Result(c)
	return unknown != nil && unknown.MeantStatus() == http.StatusNotFound && wording(p) != wording(unknown)
}

// pathOrID matches the parts of a message that differ from one request to the next.
var pathOrID = regexp.MustCompile(`\S*[/\d]\S*|\b(GET|HEAD|POST|PUT|PATCH|DELETE)\b`)

// lacksMediaType reports a 415 that is about the body's type. To an upload, it may be about the generated file.
func lacksMediaType(p *check.Probe) bool {
	media := p.Input.Media
	upload := media != nil && !spec.IsJSON(media.Type) && spec.BareType(media.Type) != "application/x-www-form-urlencoded"
	return p.MeantStatus() == http.StatusUnsupportedMediaType && !upload
}

// supplied reports a request that holds nothing but what the user gave.
func supplied(c *check.Case, p *check.Probe) bool {
	if p.Guessed || p.Input.Media != nil && c.Op.Config.Body == nil {
		return false
	}
	given := p.Input.Media != nil
	for param := range p.Input.Params {
		_, own := c.Op.Config.Values[param.Name]
		_, general := c.Config.Values[param.Name]
		if !own && !general && param.In != spec.InPath {
			return false
		}
		given = given || own || general
	}
	return given && (p.Input.Media != nil || c.Op.Effect == model.Read)
}

// refusesInput tells a verdict on the request's content from one on its sender, its target or the moment.
func refusesInput(p *check.Probe) bool {
	// Any other 406 may come from a value such as ?format=yaml, which is at odds with the run's own Accept.
	if p.MeantStatus() == http.StatusNotAcceptable {
		return p.Intent == check.Negotiated
	}
	return slices.Contains([]int{
		http.StatusBadRequest, http.StatusUnprocessableEntity, http.StatusRequestEntityTooLarge,
		http.StatusRequestURITooLong, http.StatusUnsupportedMediaType,
	}, p.MeantStatus())
}

func refusal(p *check.Probe, cause string, at spec.Position, warn bool) check.Finding {
	return check.Finding{
		Cause: "refused: " + cause, Message: fmt.Sprintf("refused a request that the spec allows, with %s", p.Answer()),
		Expected: "a success", Actual: p.Excerpt(), Probe: p, Spec: at, Warn: warn,
	}
}
