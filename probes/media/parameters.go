package media

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var parameters = check.Check{
	ID:     "media/parameters",
	Source: "RFC 9110, 8.3.1",
	Doc: "A documented Content-Type is accepted with `; charset=UTF-8` behind it, and in another letter case.\n\n" +
		"A vendor's type gets no charset, since its definition may forbid one. Clients seldom change the case, so a refusal of that is a warning.",
	Applies: func(c *check.Case) bool { return c.Op.Body != nil },
	Run:     checkParameters,
}

// spelling is another way to write a Content-Type.
type spelling struct {
	name  string
	write func(string) string
	// rare is set for one that few clients use.
	rare bool
}

var spellings = []spelling{{"a charset parameter", withCharset, false}, {"another letter case", inUpperCase, true}}

// ownRules matches the types outside the standards tree (RFC 6838, 3), such as application/vnd.api+json.
var ownRules = regexp.MustCompile(`(?i)^[^/]*/(vnd|prs|x)\.`)

func withCharset(contentType string) string {
	textual := strings.Contains(contentType, "json") || strings.HasPrefix(contentType, "text/") || strings.Contains(contentType, "urlencoded")
	if !textual || ownRules.MatchString(contentType) || strings.Contains(strings.ToLower(contentType), "charset") {
		return contentType
	}
	return contentType + "; charset=UTF-8"
}

func inUpperCase(contentType string) string {
	bare, _, _ := strings.Cut(contentType, ";")
	return strings.ToUpper(bare) + contentType[len(bare):]
}

// checkParameters tries both spellings in one request, and each alone only if that fails.
func checkParameters(c *check.Case) {
	if control, ok := c.Control(); !ok || control.Input.Media == nil {
		return
	}
	if send(c, spelling{write: func(t string) string { return inUpperCase(withCharset(t)) }}).Succeeded() {
		c.Pass()
		return
	}
	for _, s := range spellings {
		switch p := send(c, s); {
		case !c.Answered(p, s.name):
		case p.Succeeded():
			c.Pass()
		case refusesBody(p) && c.Send(check.Attempt{}).Succeeded():
			c.Report(check.Finding{
				Cause: "refused: " + s.name, Message: fmt.Sprintf("refused a documented Content-Type with %s, with %s", s.name, p.Answer()),
				Expected: "2xx", Actual: p.Excerpt(), Probe: p, Warn: s.rare,
			})
		default:
			c.Inconclusive(p)
		}
	}
}

func send(c *check.Case, s spelling) *check.Probe {
	p := c.Send(check.Attempt{Intent: check.Negotiated, Request: func(r *client.Request) {
		r.Header.Set("Content-Type", s.write(r.Header.Get("Content-Type")))
	}})
	p.Sent = "Content-Type: " + p.SentHeader.Get("Content-Type")
	return p
}

func refusesBody(p *check.Probe) bool {
	return p.Is2xx() || p.MeantStatus() == http.StatusUnsupportedMediaType || p.MeantStatus() == http.StatusBadRequest || p.MeantStatus() == http.StatusUnprocessableEntity
}
