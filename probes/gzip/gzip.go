// Package gzip negotiates content codings.
package gzip

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// Checks are the family's checks.
var Checks = []*check.Check{&offered, &intact, &refused, &vary}

const notCompressed = "the answer was not compressed"

func isRead(c *check.Case) bool {
	return (c.Op.Method == http.MethodGet || c.Op.Method == http.MethodPost) && c.Op.Effect == model.Read
}

func offering(acceptEncoding string, a check.Attempt) check.Attempt {
	a.Intent, a.Sent = check.Negotiated, strings.TrimSuffix("Accept-Encoding: "+acceptEncoding+", "+a.Sent, ", ")
	a.Request = func(r *client.Request) { r.Header.Set("Accept-Encoding", acceptEncoding) }
	return a
}

func send(c *check.Case, acceptEncoding string, large bool) *check.Probe {
	var a check.Attempt
	if large {
		a.Input = c.Op.List.Large
	}
	return c.Send(offering(acceptEncoding, a))
}

// offer is an Accept-Encoding, and whether to ask for a large page.
type offer struct {
	acceptEncoding string
	large          bool
}

var answerTo = &check.SharedBy[offer, *check.Probe]{
	Name: "coding", Done: check.OncePerRound,
	Key: func(o offer) string { return fmt.Sprint(o.acceptEncoding, o.large) },
	Run: func(c *check.Case, o offer) *check.Probe { return send(c, o.acceptEncoding, o.large) },
}

// largePageWorks is false for a page that fails in any coding, which is for the pagination family to report.
func largePageWorks(c *check.Case) bool {
	return c.Op.List != nil && (served(answerTo.Result(c, offer{"gzip", true})) || served(answerTo.Result(c, offer{"identity", true})))
}

func served(p *check.Probe) bool { return p.Succeeded() && !p.Crashed() }

// ask requests as large a body as the operation gives.
func ask(c *check.Case, acceptEncoding string) *check.Probe {
	return send(c, acceptEncoding, largePageWorks(c))
}

// plain is the answer without a coding.
func plain(c *check.Case) *check.Probe {
	return answerTo.Result(c, offer{"identity", largePageWorks(c)})
}

// gzipped is the answer to a request for gzip.
func gzipped(c *check.Case) *check.Probe { return answerTo.Result(c, offer{"gzip", largePageWorks(c)}) }

// compressed returns the answer to a request for gzip, if it was compressed.
func compressed(c *check.Case) (*check.Probe, bool) {
	if _, ok := c.Control(); !ok {
		return nil, false
	}
	p := gzipped(c)
	return p, p.Is2xx() && labelled(p)
}

func labelled(p *check.Probe) bool {
	return slices.ContainsFunc(client.Tokens(p.Header, "Content-Encoding"), func(coding string) bool {
		return strings.EqualFold(coding, "gzip") || strings.EqualFold(coding, "x-gzip")
	})
}
