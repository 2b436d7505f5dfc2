package paging

import (
	"maps"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Rows returns the rows of an answer, and false where it has no list.
func (l *List) Rows(x *client.Exchange) ([]any, bool) {
	if x.Status == http.StatusNoContent {
		return nil, true
	}
	body, err := envelope.Body(x)
	if err != nil {
		return nil, false
	}
	if rows, ok := body.([]any); ok && l.override.Items == "" || body == nil {
		return rows, true
	}
	for _, path := range []string{l.Items, l.envelope.Items} {
		value, found := envelope.At(body, path)
		if rows, ok := value.([]any); ok || found && value == nil {
			return rows, true
		}
	}
	if l.override.Items == "" {
		if path, _ := l.finder(true).rows(sketch(body, envelopeDepth), 0); path != "" {
			value, _ := envelope.At(body, path)
			rows, ok := value.([]any)
			return rows, ok
		}
	}
	return nil, l.Items != "" && l.Items != wholeBody && bare(body)
}

// sketch gives a value the schema that a spec would, so that both are searched alike.
func sketch(value any, depth int) *schema.Schema {
	s := &schema.Schema{Types: []string{schema.TypeOf(value)}}
	if depth < 0 {
		return s
	}
	switch v := value.(type) {
	case []any:
		if len(v) > 0 {
			s.Items = sketch(v[0], -1)
		}
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			s.Properties = append(s.Properties, schema.Property{Name: name, Schema: sketch(v[name], depth-1)})
		}
	}
	return s
}

// bare reports an envelope with nothing in it: protobuf and HAL leave out an empty array.
func bare(body any) bool {
	object, ok := body.(map[string]any)
	for name, value := range object {
		if !isTrimming(name) && (!vocabulary.Paging.Wrapper.Has(name) || value != nil && !bare(value)) || vocabulary.Paging.Error.Has(name) && value != nil {
			return false
		}
	}
	return ok
}

// ID returns a row's id, or nil where it has none.
func (l *List) ID(row any) any {
	for _, name := range []string{"id", words.Noun(collectionName(l.op)) + "id", "uuid", "uid", "guid"} {
		if id, _ := envelope.Field(row, name); envelope.Text(id) != "" {
			return id
		}
	}
	return nil
}

// Keys gives each row a text by which it is known on any page: its id, or else all of it.
func (l *List) Keys(rows []any) []string {
	keys := make([]string, len(rows))
	for i, row := range rows {
		if keys[i] = envelope.Text(l.ID(row)); keys[i] == "" {
			keys[i] = string(schema.Encode(row))
		}
	}
	return keys
}
