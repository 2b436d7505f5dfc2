package spec

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/getkin/kin-openapi/openapi2"
	"github.com/getkin/kin-openapi/openapi2conv"
	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
)

func (b *builder) securitySchemes() []*SecurityScheme {
	var schemes []*SecurityScheme
	declared := cmp.Or(b.object(b.root.Get("components")).Get("securitySchemes"), b.root.Get("securityDefinitions"))
	for member := range b.object(declared).Members {
		// An unusable scheme stays known, so that its uses are not reported as well.
		b.schemes[member.Key] = nil
		n := b.object(member)
		if n == nil {
			continue
		}
		typed, err := securityScheme(n)
		if err != nil {
			b.report(member, "the security scheme %q cannot be used: %v", member.Key, err)
			continue
		}
		scheme := &SecurityScheme{
			Key: member.Key, Type: typed.Type, Scheme: typed.Scheme, In: Location(typed.In), Name: typed.Name,
			TokenURL: tokenURL(typed.Flows), Position: b.files.position(member),
		}
		b.schemes[member.Key] = scheme
		schemes = append(schemes, scheme)
	}
	return schemes
}

// securityScheme reads a scheme of either version, with only the members that its type uses.
func securityScheme(n *source.Node) (*openapi3.SecurityScheme, error) {
	text := func(key string) string { return strings.TrimSpace(n.Get(key).String()) }
	switch kind := strings.ToLower(text("type")); kind {
	case "basic", "bearer":
		return openapi3.NewSecurityScheme().WithType("http").WithScheme(kind), nil
	case "http":
		if text("scheme") == "" {
			return nil, fmt.Errorf("it has no %q", "scheme")
		}
		return openapi3.NewSecurityScheme().WithType("http").WithScheme(strings.ToLower(text("scheme"))), nil
	case "apikey":
		key := openapi3.NewSecurityScheme().WithType("apiKey").WithIn(strings.ToLower(text("in"))).WithName(text("name"))
		return key, key.Validate(context.Background())
	case "oauth2":
		return oauthScheme(n), nil
	case "openidconnect":
		return openapi3.NewSecurityScheme().WithType("openIdConnect"), nil
	case "mutualtls":
		return openapi3.NewSecurityScheme().WithType("mutualTLS"), nil
	}
	return nil, fmt.Errorf("its type %q is unknown", text("type"))
}

func oauthScheme(n *source.Node) *openapi3.SecurityScheme {
	swagger := &openapi2.SecurityScheme{Type: "oauth2", Flow: n.Get("flow").String(), TokenURL: n.Get("tokenUrl").String()}
	if converted, err := openapi2conv.ToV3SecurityScheme(swagger); err == nil {
		return converted.Value
	}
	flow := func(name string) *openapi3.OAuthFlow {
		return &openapi3.OAuthFlow{TokenURL: n.Get("flows").Get(name).Get("tokenUrl").String()}
	}
	return &openapi3.SecurityScheme{Type: "oauth2", Flows: &openapi3.OAuthFlows{
		ClientCredentials: flow("clientCredentials"), Password: flow("password"), AuthorizationCode: flow("authorizationCode"),
	}}
}

// tokenURL prefers the flows that need no browser.
func tokenURL(flows *openapi3.OAuthFlows) string {
	if flows == nil {
		return ""
	}
	for _, flow := range []*openapi3.OAuthFlow{flows.ClientCredentials, flows.Password, flows.AuthorizationCode} {
		if flow != nil && flow.TokenURL != "" {
			return flow.TokenURL
		}
	}
	return ""
}

// security leaves out the schemes that cannot be used. An alternative may so
// become empty, and then nothing is claimed about anonymous callers.
func (b *builder) security(operation *source.Node) [][]*SecurityScheme {
	list := operation.Get("security")
	if list.Absent() {
		list = b.root.Get("security")
	}
	var alternatives [][]*SecurityScheme
	for requirement := range list.Items {
		var schemes []*SecurityScheme
		for member := range b.object(requirement).Members {
			if scheme, declared := b.schemes[member.Key]; !declared {
				b.reportOnce(member, fmt.Sprintf("the security scheme %q is not declared", member.Key))
			} else if scheme != nil {
				schemes = append(schemes, scheme)
			}
		}
		alternatives = append(alternatives, schemes)
	}
	return alternatives
}
