package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

// usualPlaces are where frameworks publish a spec, the commonest first. A list of groups comes before
// the place of its default group, and the pages that show a spec come last.
var usualPlaces = []string{
	"/openapi.json", "/openapi.yaml", "/swagger.json", "/swagger-resources", "/v3/api-docs/swagger-config", "/v3/api-docs", "/v2/api-docs", "/swagger/doc.json",
	"/swagger/v1/swagger.json", "/api-json", "/schema/", "/api/schema/", "/api/docs", "/openapi.yml", "/swagger.yaml",
	"/openapi", "/openapi/v1.json", "/q/openapi", "/api-docs", "/api/openapi.json", "/api/swagger.json",
	"/docs/json", "/documentation/json", "/docs-json", "/docs/openapi.json", "/api-docs.json", "/api.json", "/swagger.v1.json",
	"/swagger-ui/index.html", "/swagger-ui.html", "/swagger/index.html", "/swagger", "/docs", "/redoc", "/api", "/",
}

// Discover looks for the spec under the base URL, and under each path above it.
func Discover(ctx context.Context, base *url.URL, options spec.Options) (*spec.Document, error) {
	var misled, locked, broken error
	for under := tidy(base.EscapedPath()); ; under = tidy(path.Dir(under)) {
		for _, place := range usualPlaces {
			address := At(base, under+place).String()
			doc, err := Open(ctx, address, options)
			var answer *client.StatusError
			switch {
			case err == nil:
				return doc, nil
			case ctx.Err() != nil:
				return nil, context.Cause(ctx)
			case errors.As(err, &answer):
				if locked == nil && (answer.Status == http.StatusUnauthorized || answer.Status == http.StatusForbidden) {
					locked = fmt.Errorf("no spec found: %s answered %d; give credentials with -H or --auth, or the spec with --spec FILE", address, answer.Status)
				}
			case errors.As(err, new(*leadError)):
				misled = cmp.Or(misled, fmt.Errorf("no spec found: %w", err))
			case errors.Is(err, spec.ErrNotASpec):
			default:
				broken = err
			}
			if broken != nil {
				return nil, broken
			}
		}
		if under == "" {
			break
		}
	}
	if err := cmp.Or(misled, locked); err != nil {
		return nil, err
	}
	return nil, fmt.Errorf("no spec found at %s (tried /openapi.json, /swagger.json, /v3/api-docs and %d more); give it with --spec FILE or --spec URL",
		Plain(base), len(usualPlaces)-3)
}
