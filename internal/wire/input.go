// Package wire turns the values of a request into what travels, and back.
package wire

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/spec"
)

// Input is one request to an operation, as JSON values.
type Input struct {
	// Params holds the parameters that are sent.
	Params map[*spec.Parameter]any
	// Media is nil when no body is sent.
	Media *spec.Media
	Body  any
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
