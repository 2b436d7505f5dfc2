package auth

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

var schemes = check.Check{
	ID:     "auth/schemes",
	Source: "OpenAPI, Security Requirement Object",
	Doc: `Where the spec requires several credentials together, a request that lacks one of them is refused. Where it offers alternatives, each works alone.

An alternative is tried only if the run was given a credential for it. Its refusal is a warning, since that credential may have fewer rights.`,
	Params:   check.Refusal,
	Requires: check.Needs{anonymous},
	Applies: func(c *check.Case) bool {
		return secured(c) && len(placesOf(slices.Concat(c.Op.Security...))) > 1
	},
	Unseen: "the run has credentials for only one of its security schemes",
	Run:    checkSchemes,
}

// place is where a credential travels.
type place struct {
	in   spec.Location
	name string
}

func (p place) String() string { return "the " + string(p.in) + " " + p.name }

// placesOf leaves out mutual TLS, which no request can do without.
func placesOf(schemes []*spec.SecurityScheme) []place {
	var places []place
	for _, s := range schemes {
		at := place{spec.InHeader, "Authorization"}
		if s.Type == "apiKey" && (s.In != spec.InHeader || !strings.EqualFold(s.Name, at.name)) {
			at = place{s.In, s.Name}
		}
		if s.Type != "mutualTLS" && !slices.Contains(places, at) {
			places = append(places, at)
		}
	}
	return places
}

func (p place) heldBy(sent []credentials.Credential) bool {
	return slices.ContainsFunc(sent, func(c credentials.Credential) bool { return c.At(p.in, p.name) })
}

func (p place) removeFrom(out *http.Request) {
	without := func(pairs, separator string) string {
		return strings.TrimSpace(strings.Join(slices.DeleteFunc(strings.Split(pairs, separator), func(pair string) bool {
			name, _, _ := strings.Cut(strings.TrimSpace(pair), "=")
			return name == p.name || name == url.QueryEscape(p.name)
		}), separator))
	}
	switch p.in {
	case spec.InQuery:
		out.URL.RawQuery = without(out.URL.RawQuery, "&")
	case spec.InCookie:
		kept := without(out.Header.Get("Cookie"), ";")
		if out.Header.Del("Cookie"); kept != "" {
			out.Header.Set("Cookie", kept)
		}
	default:
		out.Header.Del(p.name)
	}
}

// withOnly is the control with the credentials of one alternative, less those in some places.
func withOnly(c *check.Case, alternative []*spec.SecurityScheme, keep []place, sent string) check.Attempt {
	op := *c.Op.Operation
	op.Security = [][]*spec.SecurityScheme{alternative}
	return check.Attempt{Intent: check.Invalid, Sent: sent, Request: func(r *client.Request) {
		r.Operation, r.ExpectRefusal = &op, true
		r.Edit = func(out *http.Request) {
			for _, at := range placesOf(slices.Concat(c.Op.Security...)) {
				if !slices.Contains(keep, at) {
					at.removeFrom(out)
				}
			}
		}
	}}
}

func checkSchemes(c *check.Case) {
	control, ok := c.Control()
	if !ok || open(c) {
		return
	}
	given := slices.DeleteFunc(slices.Clone(c.Op.Security), func(alternative []*spec.SecurityScheme) bool {
		return len(placesOf(alternative)) == 0 || slices.ContainsFunc(alternative, func(s *spec.SecurityScheme) bool { return !isGiven(c, control, s) })
	})
	var tried [][]place
	for _, alternative := range given {
		places := placesOf(alternative)
		if slices.ContainsFunc(tried, func(other []place) bool { return slices.Equal(other, places) }) {
			continue
		}
		if tried = append(tried, places); len(placesOf(slices.Concat(given...))) > len(places) && !worksAlone(c, alternative) {
			continue
		}
		for i := range places {
			judgeWithout(c, alternative, places[i])
		}
	}
}

// isGiven reports a scheme for which the user named a credential, as opposed to one that a token merely may fit.
func isGiven(c *check.Case, control *check.Probe, s *spec.SecurityScheme) bool {
	places := placesOf([]*spec.SecurityScheme{s})
	return len(places) == 0 || places[0].heldBy(control.Credentials) || c.Config.Credentials.Schemes[s.Key] != ""
}

func worksAlone(c *check.Case, alternative []*spec.SecurityScheme) bool {
	var keys []string
	for _, s := range alternative {
		keys = append(keys, s.Key)
	}
	a := withOnly(c, alternative, placesOf(alternative), "the credential for "+strings.Join(keys, " and ")+" alone")
	a.Intent = check.Negotiated
	switch p := c.Send(a); {
	case !c.Answered(p, a.Sent):
	case served(c, p):
		c.Pass()
		return true
	case p.Outcome() == client.NoLogin:
		c.Report(check.Finding{
			Cause: "refused: " + a.Sent, Message: p.Describe() + " to a credential that the spec offers as an alternative", Expected: "a success",
			Probe: p, Spec: alternative[0].Position, Warn: true, Impact: reports.BrokenContract,
		})
	default:
		c.Inconclusive(p)
	}
	return false
}

// judgeWithout leaves out one credential, unless the rest still meet an alternative.
func judgeWithout(c *check.Case, alternative []*spec.SecurityScheme, left place) {
	rest := slices.DeleteFunc(placesOf(alternative), func(at place) bool { return at == left })
	suffices := func(other []*spec.SecurityScheme) bool {
		return !slices.ContainsFunc(placesOf(other), func(at place) bool { return !slices.Contains(rest, at) })
	}
	if len(rest) == 0 || slices.ContainsFunc(c.Op.Security, suffices) {
		return
	}
	a := withOnly(c, alternative, rest, "every credential but that in "+left.String())
	judge(c, c, c.Send(a), check.Expectation{Cause: a.Sent, Spec: alternative[0].Position})
}
