package method

import (
	"fmt"
	"net/http"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var head = check.Check{
	ID:       "method/head",
	Source:   "RFC 9110, 9.3.2",
	Doc:      "HEAD gets no body, which can be seen only on a connection without TLS. Another status or media type than GET gets is a warning.",
	Applies:  func(c *check.Case) bool { return c.Op.Method == http.MethodGet },
	Compares: true,
	Run:      checkHead,
}

func checkHead(c *check.Case) {
	get, ok := c.Control()
	if !ok {
		return
	}
	if c.Round > 0 {
		if get = c.Send(check.Attempt{}); !get.Succeeded() {
			c.Omit(check.Unsteady, check.UnsteadyRemedy)
			return
		}
	}
	p := c.Send(check.Attempt{Intent: check.Negotiated, Request: func(r *client.Request) { r.Method = http.MethodHead }})
	if p.Status != http.StatusNotImplemented && !c.Answered(p, "HEAD") {
		return
	}
	c.Pass()
	switch {
	case p.Status != get.Status:
		c.Report(check.Finding{
			Cause: "status", Message: fmt.Sprintf("answered %d where GET gets %d", p.Status, get.Status),
			Expected: strconv.Itoa(get.Status), Probe: p, Warn: true,
		})
	case p.MediaType() != get.MediaType() && p.MediaType() != "":
		c.Report(check.Finding{
			Cause: "media type", Message: "named another media type than GET does",
			Expected: get.MediaType(), Actual: p.MediaType(), Probe: p, Warn: true,
		})
	}
	if p.WireSize > 0 {
		c.Report(check.Finding{
			Cause: "body", Message: "sent a body", Expected: "the headers alone",
			Actual: "content after the headers, which curl shows with -X HEAD in place of --head", Probe: p,
		})
	}
}
