package profile

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// The keywords of JSON Schema and OpenAPI, by what they hold.
const (
	holdSchemas = `allOf anyOf oneOf not if then else items prefixItems additionalItems contains contentSchema
		unevaluatedItems additionalProperties unevaluatedProperties propertyNames`
	holdNamedSchemas = `properties patternProperties dependentSchemas $defs definitions`
	holdValues       = `type enum const format pattern required dependentRequired dependencies
		minimum maximum exclusiveMinimum exclusiveMaximum multipleOf minLength maxLength
		minItems maxItems uniqueItems minContains maxContains minProperties maxProperties
		title description default example examples deprecated readOnly writeOnly nullable discriminator
		contentEncoding contentMediaType externalDocs xml
		$schema $id $ref $anchor $dynamicRef $dynamicAnchor $comment $vocabulary`
)

func (r reader) schema(n *source.Node, name string) *schema.Schema {
	value := n.Literal()
	if _, isBool := value.(bool); !isBool && n.Kind != source.Object {
		r.Want(n, name, "a JSON Schema such as {type: object}")
		return nil
	}
	r.checkKeywords(n)
	parsed, err := spec.ParseSchema(value)
	if err != nil {
		r.Errorf(n.Line, "%s is not a usable JSON Schema: %v", name, err)
	}
	return parsed
}

// checkKeywords refuses what is overlooked in a spec, such as unknown keywords:
// here it would make a rule that silently passes.
func (r reader) checkKeywords(n *source.Node) {
	known := strings.Fields(holdValues + " " + holdSchemas + " " + holdNamedSchemas)
	for e := range n.Members {
		switch {
		case e.Key == "type" && e.Absent():
			r.Errorf(e.Line, `type has no value; the type null is written "null", in quotes`)
		case e.Key == "required" && e.Kind != source.Array:
			r.Want(e, "required", "a list of names such as [code, msg]")
		case slices.Contains(strings.Fields(holdSchemas), e.Key):
			for item := range e.Items {
				r.checkKeywords(item)
			}
		case slices.Contains(strings.Fields(holdNamedSchemas), e.Key):
			for named := range e.Members {
				r.checkKeywords(named)
			}
		case !slices.Contains(known, e.Key) && !strings.HasPrefix(e.Key, "x-"):
			r.Unknown(e, "schema keyword", known)
		}
	}
}
