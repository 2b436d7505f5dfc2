package validity

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"

	"github.com/getkin/kin-openapi/openapi3"
)

// errWrongType is the cause when an object has a member that kin-openapi cannot decode.
var errWrongType = errors.New("a member has the wrong type")

func decode[T any](data []byte) (*T, error) {
	value := new(T)
	if err := json.Unmarshal(data, value); err != nil {
		return nil, fmt.Errorf("%w: %w", errWrongType, err)
	}
	return value, nil
}

type validator[T any] interface {
	*T
	Validate(context.Context, ...openapi3.ValidationOption) error
}

// as judges data as one of kin-openapi's types.
func as[T any, P validator[T]](ctx context.Context, data []byte) error {
	value, err := decode[T](data)
	if err != nil {
		return err
	}
	if document, ok := any(value).(*openapi3.T); ok {
		// relations looks at these, where it can name the line of each.
		document.Security = nil
	}
	return P(value).Validate(ctx)
}

// withOptions turns off what OpenAPI only recommends: that examples and defaults fit
// their schemas, and that patterns are regular expressions. Formats are open anyway.
func withOptions(ctx context.Context, v Version) context.Context {
	options := []openapi3.ValidationOption{
		openapi3.DisableExamplesValidation(), openapi3.DisableSchemaDefaultsValidation(), openapi3.DisableSchemaPatternValidation(),
	}
	if v == OpenAPI31 {
		// kin-openapi does not know this member of components.
		options = append(options, openapi3.IsOpenAPI31OrLater(), openapi3.AllowExtraSiblingFields("pathItems"))
	}
	return openapi3.WithValidationOptions(ctx, options...)
}

func validateSchema(v Version) func(context.Context, []byte) error {
	return func(ctx context.Context, data []byte) error {
		schema, err := decode[openapi3.Schema](data)
		if err != nil {
			return err
		}
		if v == OpenAPI31 {
			// JSON Schema allows keywords that it does not know.
			schema.Extensions = nil
			return schema.Validate(ctx)
		}
		if err := schema.Validate(ctx); err != nil {
			return err
		}
		return validateDefault(schema.Type, schema.Default)
	}
}

// validateDefault holds a default to its type, as OpenAPI before 3.1 does, but not to the rest of its schema.
func validateDefault(types *openapi3.Types, value any) error {
	if value == nil || len(types.Slice()) != 1 || (&openapi3.Schema{Type: types}).VisitJSON(value) == nil {
		return nil
	}
	return complaint{field: "default", message: fmt.Sprintf(`"default" is not of the type %s`, types.Slice()[0])}
}

// validateFlow judges an OAuth flow, whose name decides which URLs it needs.
func validateFlow(name string) func(context.Context, []byte) error {
	return func(ctx context.Context, data []byte) error {
		return as[openapi3.OAuthFlows](ctx, fmt.Appendf(nil, `{%q: %s}`, name, data))
	}
}

var statusCode = regexp.MustCompile(`^([1-5]([0-9][0-9]|XX)|default)$`)

// validateResponses looks at the status codes, which kin-openapi does not.
func validateResponses(_ context.Context, data []byte) error {
	responses, err := decode[object](data)
	if err != nil {
		return err
	}
	if len(*responses) == 0 {
		return complaint{message: "there must be at least one response"}
	}
	for _, key := range slices.Sorted(maps.Keys(*responses)) {
		if !statusCode.MatchString(key) {
			return complaint{field: key, message: fmt.Sprintf(`%q is not a status code from 100 to 599, a range such as "4XX", or "default"`, key)}
		}
	}
	return nil
}
