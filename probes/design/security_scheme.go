package design

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

// The kinds of security scheme.
const (
	kindBearer = "bearer"
	kindBasic  = "basic"
	kindHTTP   = "http"
	kindOAuth2 = "oauth2"
	kindOpenID = "openid-connect"
	kindAPIKey = "api-key"
	kindTLS    = "mutual-tls"
)

var securityScheme = check.Check{
	ID: "design/security-scheme",
	Doc: "Each secured operation can be called with a kind of credentials that the guideline knows. An API key in Authorization " +
		"is how Swagger 2.0 writes a bearer token, and passes there; in OpenAPI 3 it draws a warning at most.",
	Params: []profile.Param{{
		Name: "kinds", Kind: profile.Texts, Choices: []string{kindBearer, kindBasic, kindHTTP, kindOAuth2, kindOpenID, kindAPIKey, kindTLS},
		Doc: "The kinds; http is any scheme of the Authorization header. The default is oauth2, openid-connect and bearer.",
	}},
	Scope: check.PerService, Offline: true, Run: checkSecurityScheme,
	Applies: func(c *check.Case) bool { return len(c.Graph.Document.SecuritySchemes) > 0 },
}

func checkSecurityScheme(c *check.Case) {
	c.Pass()
	kinds := textsOr(c, "kinds", kindOAuth2, kindOpenID, kindBearer)
	swagger := isSwagger(c.Graph.Document)
	known := func(s *spec.SecurityScheme) bool {
		return slices.ContainsFunc(kindsOf(s, swagger), func(kind string) bool { return slices.Contains(kinds, kind) })
	}
	for _, op := range c.Graph.Operations {
		schemes := slices.Concat(op.Security...)
		if slices.ContainsFunc(schemes, known) {
			continue
		}
		for _, s := range schemes {
			c.Report(check.Finding{
				Cause: "scheme " + s.Key, Message: fmt.Sprintf("has the security scheme %q, of a kind that the guideline does not have", s.Key),
				Expected: oneOf(kinds), Actual: strings.TrimSpace(s.Type + " " + s.Scheme + s.Name), Spec: s.Position, Warn: keyInAuthorization(s),
			})
		}
	}
}

func kindsOf(s *spec.SecurityScheme, swagger bool) []string {
	switch {
	case s.Type == "http":
		return []string{kindHTTP, s.Scheme}
	case s.Type == "oauth2":
		return []string{kindOAuth2, kindBearer, kindHTTP}
	case s.Type == "openIdConnect":
		return []string{kindOpenID, kindOAuth2, kindBearer, kindHTTP}
	case s.Type == "mutualTLS":
		return []string{kindTLS}
	case swagger && keyInAuthorization(s):
		return []string{kindAPIKey, kindBearer, kindHTTP}
	}
	return []string{kindAPIKey}
}

func keyInAuthorization(s *spec.SecurityScheme) bool {
	return s.In == spec.InHeader && strings.EqualFold(s.Name, "Authorization")
}

func isSwagger(doc *spec.Document) bool { return strings.HasPrefix(doc.Format, "Swagger") }
