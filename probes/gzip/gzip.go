// Package gzip negotiates content codings.
package gzip

import (
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/resources"
)

// Checks are the family's checks.
var Checks = []*check.Check{&offered, &intact, &refused, &vary}

const notCompressed = "the answer was not compressed"

func isRead(c *check.Case) bool { return c.Op.Method == http.MethodGet && c.Op.Role == resources.Read }

// ask requests as large a body as the operation gives.
func ask(c *check.Case, acceptEncoding string) *check.Probe {
	a := check.Attempt{
		Intent: check.Negotiated, Sent: "Accept-Encoding: " + acceptEncoding,
		Request: func(r *client.Request) { r.Header.Set("Accept-Encoding", acceptEncoding) },
	}
	if c.Op.List != nil && largePageWorks(c) {
		a.Input = c.Op.List.Large
	}
	return c.Send(a)
}

// plain is the answer without a coding. A large page that is refused, or crashes, is for the pagination family to report.
func plain(c *check.Case) (p *check.Probe, large bool) {
	type answer struct {
		probe *check.Probe
		large bool
	}
	got := check.Shared(c, "identity", func(c *check.Case) answer {
		a := check.Attempt{
			Intent: check.Negotiated, Sent: "Accept-Encoding: identity",
			Request: func(r *client.Request) { r.Header.Set("Accept-Encoding", "identity") },
		}
		if c.Op.List != nil {
			a.Input = c.Op.List.Large
			if p := c.Send(a); p.Succeeded() {
				return answer{p, true}
			}
		}
		a.Input = nil
		return answer{c.Send(a), false}
	})
	return got.probe, got.large
}

func largePageWorks(c *check.Case) bool {
	_, large := plain(c)
	return large
}

// packed is the answer to a request for gzip.
func packed(c *check.Case) *check.Probe {
	return check.Shared(c, "gzip "+strconv.Itoa(c.Round), func(c *check.Case) *check.Probe { return ask(c, "gzip") })
}

// compressed returns the answer to a request for gzip, if it was compressed.
func compressed(c *check.Case) (*check.Probe, bool) {
	if _, ok := c.Control(); !ok {
		return nil, false
	}
	p := packed(c)
	return p, p.OK() && labelled(p)
}

func labelled(p *check.Probe) bool {
	return slices.ContainsFunc(client.Tokens(p.Header, "Content-Encoding"), func(coding string) bool {
		return strings.EqualFold(coding, "gzip") || strings.EqualFold(coding, "x-gzip")
	})
}
