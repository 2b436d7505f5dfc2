package validity

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
)

// complaint is something that kin-openapi refuses in one object.
type complaint struct {
	// field is the member at fault, or "" for the object as a whole.
	field string
	// message is empty where kin-openapi is stricter than OpenAPI.
	message string
	// mended is a value with which the member passes. By default it gets the stand-in's, or is left out.
	mended any
	// final is set where the rules for the other members depend on this one.
	final bool
}

func (c complaint) Error() string { return c.message }

const arrayWithoutItems = `an array must have "items"`

// explain puts an error of kin-openapi's into plain words, and says which member it is about.
func explain(err error, members object, k *kind) []complaint {
	about := func(field, format string, values ...any) complaint {
		return complaint{field: field, message: fmt.Sprintf(format, values...)}
	}
	// choice is about a member that selects the rules for the others.
	choice := func(field, allowed string) []complaint {
		c := about(field, "%s must have %q: %s", k.noun, field, allowed)
		if value, has := members[field]; has {
			c = about(field, "%q is %s, but must be %s", field, encode(value), allowed)
		}
		c.final = true
		return []complaint{c}
	}
	for cause := err; cause != nil; cause = errors.Unwrap(cause) {
		var c complaint
		switch e := cause.(type) { //nolint:errorlint // The loop unwraps.
		case complaint:
			c = e
		case *openapi3.ExtraSiblingFieldsError:
			var all []complaint
			for _, field := range e.Fields {
				all = append(all, about(field, `%s has no member %q; an extension's name starts with "x-"`, k.noun, field))
			}
			return all
		case *openapi3.RequiredFieldError:
			c = missing(e.Field[strings.LastIndex(e.Field, ".")+1:], members, k)
		case *openapi3.ForbiddenFieldError:
			c = about(e.Field, "%s must not have %q", k.noun, e.Field)
		case *openapi3.MutuallyExclusiveFieldsError:
			c = about(e.Field2, "%q and %q exclude each other", e.Field1, e.Field2)
		case *openapi3.EitherFieldRequiredError:
			c = complaint{field: e.Fields[0], mended: "x"}
			if e.Fields[0] != "value" { // An example need not have one.
				c.message = fmt.Sprintf("%s must have %q or %q", k.noun, e.Fields[0], e.Fields[1])
			}
		case *openapi3.ExactlyOneFieldError:
			if c = about("schema", `%s must have "schema" or "content"`, k.noun); members["schema"] != nil {
				c = about("content", `"schema" and "content" exclude each other`)
			}
		case *openapi3.SingleEntryContentError:
			c = about("content", "the content of %s must have one media type only", k.noun)
			c.mended = object{"text/plain": object{}}
		case *openapi3.FieldVersionMismatchError:
			c = wrongVersion(e, members)
		case *openapi3.PathParameterRequiredError:
			c = about("required", `a path parameter must have "required: true"`)
			c.mended = true
		case *openapi3.InvalidParameterInError:
			return choice("in", "path, query, header or cookie")
		case *openapi3.APIKeyInInvalidError:
			return choice("in", "query, header or cookie")
		case *openapi3.InvalidSecuritySchemeTypeError:
			return choice("type", "apiKey, http, oauth2 or openIdConnect")
		case *openapi3.InvalidHTTPSchemeError:
			return choice("scheme", "the name of an HTTP scheme, such as bearer")
		case *openapi3.SchemaTypeError:
			c = about("type", `"type" is %s, but must be string, number, integer, boolean, array or object`, encode(members["type"]))
		case *openapi3.DuplicateRequiredFieldError:
			c = about("required", `"required" names %q twice`, e.Field)
		case *openapi3.SchemaMultipleOfNotPositiveError:
			c = about("multipleOf", `"multipleOf" must be above zero`)
		case *openapi3.InvalidSerializationMethodError:
			c = complaint{field: "style"}
			// OpenAPI leaves deepObject without explode undefined, but does not forbid it.
			if e.Style != openapi3.SerializationDeepObject || e.Subject != "query" && e.Subject != "media type" {
				c.message = fmt.Sprintf("there is no style %q for a %s", e.Style, strings.Replace(e.Subject, "media type", "form", 1))
			}
		case *openapi3.ServerURLTemplateError:
			// OpenAPI does not ask that a URL's variables match those that are declared.
			delete(members, "variables")
			c = complaint{field: "url"}
		case *openapi3.InvalidEncodingContentTypeError:
			c = complaint{field: "contentType"}
		case *openapi3.ExternalDocsURLValidationError:
			c = about("url", `"url" is not a URL`)
		default:
			continue
		}
		return []complaint{c}
	}
	if members["type"] == "mutualTLS" {
		return []complaint{{field: "type", message: `"type" can be "mutualTLS" only since OpenAPI 3.1`, final: true}}
	}
	return []complaint{{message: err.Error()}}
}

func missing(field string, members object, k *kind) complaint {
	if field == "jsonSchemaDialect" {
		return complaint{field: field, message: `"jsonSchemaDialect" must be an absolute URI`}
	}
	c := complaint{field: field, message: fmt.Sprintf("%s must have %q", k.noun, field)}
	switch {
	case field == "items":
		c.message, c.mended = arrayWithoutItems, object{}
	case members[field] == "":
		// kin-openapi takes an empty string for a missing one.
		c.message, c.mended = "", "x"
	}
	return c
}

func wrongVersion(e *openapi3.FieldVersionMismatchError, members object) complaint {
	field := e.Field
	if strings.EqualFold(field, "jsonSchemaDialect") {
		field = "jsonSchemaDialect"
	}
	c := complaint{field: field, message: fmt.Sprintf("%q needs OpenAPI %s", field, cmp.Or(e.MinVersion, "3.1"))}
	switch {
	case e.RemovedIn != "":
		c.message = fmt.Sprintf("%q must be a number since OpenAPI %s, not true or false", field, e.RemovedIn)
	case field == "type" || strings.HasPrefix(field, "exclusive"):
		c.message = fmt.Sprintf("%q can be %s only since OpenAPI %s", field, encode(members[field]), e.MinVersion)
	}
	return c
}
