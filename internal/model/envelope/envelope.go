// Package envelope finds the payload inside whatever a service wraps it in.
package envelope

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var (
	// compartments hold a record's fields in JSON:API and Kubernetes.
	compartments = []string{"attributes", "metadata"}
)

// Envelope is what the profile says about the wrapping. The zero value guesses.
type Envelope profile.Envelope

// Body returns a response's body as a JSON value. XML is read by the schema that the operation documents for it.
func Body(x *client.Exchange) (any, error) {
	if !spec.IsXML(x.MediaType()) || !wire.LooksLikeXML(x.Body) {
		return x.JSON()
	}
	var s *schema.Schema
	if x.Request != nil && x.Request.Operation != nil {
		response := x.Request.Operation.Response(x.Status)
		if media := cmp.Or(response.Media(x.MediaType()), response.Data()); media != nil {
			s = media.Schema
		}
	}
	return wire.ReadXML(x.Body, s)
}

// Of returns the payload of a response, or nil where it has none. A business code is never part of it.
func (e Envelope) Of(x *client.Exchange) any {
	body, err := Body(x)
	if err != nil {
		return nil
	}
	object, isObject := body.(map[string]any)
	if _, hasData := At(body, e.Data); hasData || !isObject || x.BusinessCode() == "" {
		return e.Unwrap(body)
	}
	if _, isRecord := member(object, "id"); isRecord {
		return body
	}
	content := maps.Clone(object)
	holder, _, _ := strings.Cut(x.CodePath(), ".")
	maps.DeleteFunc(content, func(name string, _ any) bool {
		return name == holder || vocabulary.Records.Trimming.Has(name) || vocabulary.Outcomes.Message.Has(name) || vocabulary.Outcomes.Flag.Has(name)
	})
	if len(content) == 0 {
		return nil
	}
	// Some envelopes have more beside their payload, such as the roles to choose from beside a user.
	if payload, ok := content["data"].(map[string]any); ok {
		return payload
	}
	return e.Unwrap(content)
}

// Unwrap returns the payload of a body: the body itself where it has no envelope. For a response, use Of.
func (e Envelope) Unwrap(body any) any {
	if payload, ok := At(body, e.Data); ok {
		return payload
	}
	object, ok := body.(map[string]any)
	if !ok {
		return body
	}
	var content []string
	for name := range object {
		if !vocabulary.Records.Trimming.Has(name) {
			content = append(content, name)
		}
		if len(content) > 1 {
			break
		}
	}
	if len(content) != 1 {
		return body
	}
	if inner, ok := object[content[0]].(map[string]any); ok {
		return inner
	}
	if vocabulary.Records.Wrapper.Has(content[0]) {
		return object[content[0]]
	}
	return body
}

// UnwrapSchema returns the schema of what Unwrap would return.
func (e Envelope) UnwrapSchema(s *schema.Schema) *schema.Schema {
	if e.Data != "" {
		if inner := SchemaAt(s, e.Data); inner != nil {
			return inner
		}
	}
	var content []schema.Property
	for _, p := range s.Flat().Properties {
		if !vocabulary.Records.Trimming.Has(p.Name) {
			content = append(content, p)
		}
	}
	if len(content) == 1 && (content[0].Schema.Kind() == schema.Object || vocabulary.Records.Wrapper.Has(content[0].Name)) {
		return content[0].Schema
	}
	return s
}

// SchemaAt follows a dotted path of properties. It returns nil where one is not declared.
func SchemaAt(s *schema.Schema, path string) *schema.Schema {
	for name := range strings.SplitSeq(path, ".") {
		if s = s.Property(name); s == nil {
			return nil
		}
	}
	return s
}

// At returns the value at a gjson path. The empty path finds nothing.
func At(value any, path string) (any, bool) {
	if path == "" || value == nil {
		return nil, false
	}
	if strings.ContainsAny(path, `#@*?|\[{(0123456789`) {
		found := gjson.GetBytes(schema.Encode(value), path)
		if !found.Exists() {
			return nil, false
		}
		value, err := schema.Decode([]byte(found.Raw))
		return value, err == nil
	}
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		inner, ok := object[name]
		if !ok {
			return nil, false
		}
		value = inner
	}
	return value, true
}

// Field returns a record's member by name, whatever its case and punctuation.
func Field(record any, name string) (any, bool) {
	object, ok := record.(map[string]any)
	if !ok {
		return nil, false
	}
	if value, ok := member(object, name); ok {
		return value, true
	}
	for _, compartment := range compartments {
		if inner, ok := object[compartment].(map[string]any); ok {
			if value, ok := member(inner, name); ok {
				return value, true
			}
		}
	}
	return nil, false
}

func member(object map[string]any, name string) (any, bool) {
	if value, ok := object[name]; ok {
		return value, true
	}
	folded, best := words.Fold(name), ""
	for key := range object {
		if words.FoldsTo(key, folded) && (best == "" || key < best) {
			best = key
		}
	}
	return object[best], best != ""
}

// Among returns those of some folded names that Field finds in a record, in their order.
// It reads the record once, where Field would for each name that is absent.
func Among(record any, folded []string) []string {
	present := make([]bool, len(folded))
	for key := range Fields(record) {
		key = words.Fold(key)
		for i, name := range folded {
			present[i] = present[i] || name == key
		}
	}
	var found []string
	for i, name := range folded {
		if present[i] {
			found = append(found, name)
		}
	}
	return found
}

// Fields returns a record's members, those in compartments too. The result must not be changed.
func Fields(record any) map[string]any {
	object, _ := record.(map[string]any)
	if !slices.ContainsFunc(compartments, func(name string) bool { return object[name] != nil }) {
		return object
	}
	all := map[string]any{}
	for _, compartment := range compartments {
		inner, _ := object[compartment].(map[string]any)
		maps.Copy(all, inner)
	}
	maps.Copy(all, object)
	return all
}

// Text returns a string as it is, any other scalar as JSON, and "" for the rest.
func Text(value any) string {
	switch value.(type) {
	case []any, map[string]any:
		return ""
	}
	return wire.Text(value)
}
