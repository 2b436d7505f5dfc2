package status

import (
	"fmt"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
)

var shadowed = check.Check{
	ID: "status/shadowed",
	Doc: `A path that ends in a word, such as /users/summary, is not swallowed by its sibling /users/{id}.

It is swallowed where its valid request is refused just as a made-up word in the same place is.`,
	Applies: func(c *check.Case) bool { return c.Op.Route.Last() != "" && sibling(c) != nil },
	Run:     checkShadowed,
}

// sibling returns the route that would take the operation's last word for an id.
func sibling(c *check.Case) *model.Route {
	for _, m := range c.Graph.Match(c.Op.Prefix + c.Op.Path) {
		if m.Route != c.Op.Route && m.Route.IsItem() && m.Ref.ID() == c.Op.Route.Last() {
			return m.Route
		}
	}
	return nil
}

func checkShadowed(c *check.Case) {
	p := c.ControlProbe()
	switch {
	case p.Succeeded():
		c.Pass()
	case swallowed(c, p):
		other := sibling(c).Operations[0].Path
		c.Report(check.Finding{
			Cause: "swallowed", Message: fmt.Sprintf("answered %s, as %s does when %q is taken for an id", p.Answer(), other, c.Op.Route.Last()),
			Expected: "the literal route to be matched first", Actual: p.Excerpt(), Probe: p,
		})
	default:
		c.Control()
	}
}

func swallowed(c *check.Case, p *check.Probe) bool {
	if p.Failure != client.Answered || p.Guessed || p.Target.Guessed || !c.AnyReached() {
		return false
	}
	if sibling(c).Operation(c.Op.Method) == nil {
		return p.MeantStatus() == http.StatusMethodNotAllowed
	}
	// A refusal of generated input may be worded just as that of a malformed id.
	takesInput := slices.ContainsFunc(c.Op.Parameters, func(p *spec.Parameter) bool { return p.Required && p.In != spec.InPath })
	if c.Op.Method != http.MethodGet || p.MeantStatus() == http.StatusUnauthorized || p.MeantStatus() == http.StatusForbidden || takesInput && p.MeantStatus() != http.StatusNotFound {
		return false
	}
	const word = "apiconformword"
	other := c.Send(check.Attempt{Intent: check.Negotiated, Request: func(r *client.Request) {
		head, _ := path.Split(strings.TrimSuffix(r.Path, "/"))
		r.Path = head + word + r.Path[len(strings.TrimSuffix(r.Path, "/")):]
	}})
	return other.Status == p.Status && gist(other.Body, word, c.Op.Route.Last()) == gist(p.Body, word, c.Op.Route.Last())
}

// incidental matches ids and times, which differ between two answers of the same meaning.
var incidental = regexp.MustCompile(`[\w-]*\d[\w-]*`)

func gist(body []byte, madeUp, literal string) string {
	return incidental.ReplaceAllString(strings.ReplaceAll(string(body), madeUp, literal), "")
}
