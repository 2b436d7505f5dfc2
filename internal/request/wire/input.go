// Package wire turns the values of a request into what travels, and back.
package wire

import (
	"encoding/json"
	"maps"
	"net/http"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Input is one request to an operation, as JSON values.
type Input struct {
	// Params holds the parameters that are sent.
	Params map[*spec.Parameter]any
	// Media is nil when no body is sent.
	Media *spec.Media
	Body  any
	// Mark goes into the names of the files in a multipart body.
	Mark string
	// FileNames are those of the user's own files, by part.
	FileNames map[string]string
}

// NameFile says that a part holds a file of the user's.
func (in *Input) NameFile(part, name string) {
	if in.FileNames == nil {
		in.FileNames = map[string]string{}
	}
	in.FileNames[part] = name
}

// Message is an Input, serialised.
type Message struct {
	// Path is escaped, and lies below the base path.
	Path string
	// Query is escaped, without the question mark.
	Query string
	// Header has the header parameters, Cookie and Content-Type.
	Header http.Header
	Body   []byte
}

// Clone returns a copy that shares no value with in. Its Params is never nil.
func (in Input) Clone() Input {
	out := Input{Params: make(map[*spec.Parameter]any, len(in.Params)), Media: in.Media, Body: schema.Clone(in.Body), Mark: in.Mark, FileNames: maps.Clone(in.FileNames)}
	for p, v := range in.Params {
		out.Params[p] = schema.Clone(v)
	}
	return out
}

// Text returns a scalar as it appears outside JSON: a string without quotes,
// null as nothing. An array or object is written as JSON.
func Text(v any) string {
	switch v := v.(type) {
	case nil:
		return ""
	case string:
		return v
	case json.Number:
		return string(v)
	}
	return string(schema.Encode(v))
}
