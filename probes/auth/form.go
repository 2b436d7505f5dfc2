package auth

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

var form = check.Check{
	ID:     "auth/form",
	Impact: reports.BrokenContract,
	Source: "RFC 9110, 11.6.2",
	Doc: `Credentials travel as Authorization: <type> <credentials>, and are refused without the type.

It is tried on one secured read.`,
	Params: check.Refusal,
	Scope:  check.PerService,
	Run:    checkForm,
}

const (
	authorization = "Authorization"
	properForm    = "Authorization: <type> <credentials>"
	bareToken     = "the credential without its type"
)

func checkForm(c *check.Case) {
	on, ok := readThatNeedsCredentials(c)
	if !ok {
		return
	}
	// The control's token may have expired since.
	p := on.Send(check.Attempt{})
	line := p.SentHeader.Get(authorization)
	_, token, typed := strings.Cut(line, " ")
	switch {
	case !c.Delivered(p):
	case !p.Succeeded():
		c.Inconclusive(p)
	case typed:
		judge(c, on, on.Send(withOnlyHeader(on, bareToken, authorization, strings.TrimSpace(token))), check.Expectation{Cause: bareToken})
	case line != "":
		c.Report(check.Finding{Cause: "accepted: " + bareToken, Message: p.Describe() + " to an Authorization header that names no type", Expected: properForm, Probe: p})
	case slices.ContainsFunc(slices.Concat(on.Op.Security...), usesAuthorization) || !on.Op.Secured():
		c.Omit("the credentials that were given do not travel in Authorization", "credentials for that header")
	default:
		c.Report(check.Finding{Cause: "no Authorization", Message: "takes its credentials elsewhere than in Authorization", Expected: properForm, Probe: p, Spec: on.Op.Security[0][0].Position})
	}
}

func usesAuthorization(s *spec.SecurityScheme) bool {
	return s.Type != "apiKey" || s.In == spec.InHeader && strings.EqualFold(s.Name, authorization)
}
