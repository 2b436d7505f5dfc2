package media

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var parameters = check.Check{
	ID:      "media/parameters",
	Source:  "RFC 9110, 8.3.1",
	Doc:     "A documented Content-Type is accepted with `; charset=UTF-8` behind it, and in another letter case.",
	Applies: func(c *check.Case) bool { return c.Op.Body != nil },
	Run:     checkParameters,
}

// spelling is another way to write a Content-Type.
type spelling struct {
	name  string
	write func(string) string
}

var spellings = []spelling{{"a charset parameter", withCharset}, {"another letter case", inUpperCase}}

func withCharset(contentType string) string {
	textual := strings.Contains(contentType, "json") || strings.HasPrefix(contentType, "text/") || strings.Contains(contentType, "urlencoded")
	if !textual || strings.Contains(strings.ToLower(contentType), "charset") {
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
				Expected: "2xx", Actual: p.Excerpt(), Probe: p,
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
