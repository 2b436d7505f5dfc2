package method

import (
	"bytes"
	"fmt"
	"net/http"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var head = check.Check{
	ID:       "method/head",
	Source:   "RFC 9110, 9.3.2",
	Doc:      "HEAD gets no body, which can be seen only on a connection without TLS, and a Content-Length only if it is that of the GET. Another status or media type than GET gets is a warning.",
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
	if p.Status == get.Status && (p.MediaType() == get.MediaType() || p.MediaType() == "") && misstatesLength(c, p, get) {
		c.Report(check.Finding{
			Cause: "length", Message: "named another Content-Length than the body of a GET has",
			Expected: strconv.Itoa(get.WireSize) + ", or none", Actual: p.Header.Get("Content-Length"), Probe: p,
		})
	}
}

// misstatesLength counts any length but 0 only for a body that stays the same, since one with a time in it may vary by a digit.
func misstatesLength(c *check.Case, head, get *check.Probe) bool {
	length, err := strconv.Atoi(head.Header.Get("Content-Length"))
	if err != nil || length == get.WireSize || !get.Whole() || head.Header.Get("Content-Encoding") != get.Header.Get("Content-Encoding") {
		return false
	}
	return length == 0 || bytes.Equal(get.Body, c.Send(check.Attempt{}).Body)
}
