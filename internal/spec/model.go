// Package spec reads Swagger 2.0 and OpenAPI 3 documents into one model.
// A defect in a document is confined to the operations that it touches.
package spec

import (
	"cmp"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Position is a place in a spec.
type Position = schema.Position

// Document is a spec, with its references resolved.
type Document struct {
	// Source is the file or URL as the user should see it.
	Source string
	// Format is "Swagger 2.0", "OpenAPI 3.0.3" and so on.
	Format         string
	Title, Version string
	// BasePath is the path of the first server: "" or "/v1", never ending in a slash.
	BasePath string
	// Servers are the server URLs with their variables' defaults. They are never contacted.
	Servers []string
	// Operations are in the order of the document.
	Operations []*Operation
	// SecuritySchemes are in the order of the document.
	SecuritySchemes []*SecurityScheme
	// Defects lists each defect once, however many operations it touches.
	Defects []*Defect
	// Validity is nil unless Options.Validate was set.
	Validity *Validity
	// Notices are assumptions made while reading, such as a legacy encoding.
	Notices []string
	// Position is that of `info`.
	Position Position
}

// Defect is a part of a spec that could not be used as written.
type Defect struct {
	Message  string
	Position Position
}

// Operation is one method on one path.
type Operation struct {
	// Method is in upper case.
	Method string
	// Path is the template below the base path: "/books/{bookId}".
	Path string
	// Written is the path as the spec has it, where that says more than Path:
	// "/books?draft", "/#Action=List", "/books/{id:[0-9]+}".
	Written string
	// BasePath replaces the document's where HasBasePath is set, because the
	// operation or its path has servers of its own, with another path.
	BasePath    string
	HasBasePath bool
	ID          string
	Tags        []string
	// Summary is the summary, or else the start of the description.
	Summary string
	// Description is the start of the description.
	Description string
	Deprecated  bool
	// Parameters include those of the path, and one for every variable in Path.
	Parameters []*Parameter
	// Body is nil when the operation takes none.
	Body      *Body
	Responses []*Response
	// Security lists alternatives; each needs all of its schemes. An empty
	// alternative, or none at all, admits anonymous callers.
	Security [][]*SecurityScheme
	// Extensions holds the x- members whose values are scalars.
	Extensions map[string]any
	// Defects are those that this operation's own parts have, and the first
	// few of those in the schemas that it reaches.
	Defects  []*Defect
	Position Position
}

// Name is how the operation appears in every output: "GET /books/{bookId}".
func (o *Operation) Name() string { return o.Method + " " + cmp.Or(o.Written, o.Path) }

// Location is where a parameter travels.
type Location string

// The locations of parameters.
const (
	InPath   Location = "path"
	InQuery  Location = "query"
	InHeader Location = "header"
	InCookie Location = "cookie"
)

// Parameter is a request parameter, or a response header.
type Parameter struct {
	Name     string
	In       Location
	Required bool
	// Fixed marks a query parameter that the path spells out, as in "/books?draft".
	// It selects the operation: a request that alters it goes to another one.
	Fixed bool
	// Style is never empty: simple, label, matrix, form, spaceDelimited,
	// pipeDelimited, tabDelimited or deepObject.
	Style           string
	Explode         bool
	AllowEmptyValue bool
	AllowReserved   bool
	// MediaType is set when the value is a document, as JSON in a query parameter.
	MediaType string
	// Schema is never nil.
	Schema   *schema.Schema
	Examples []any
	// Description is the start of the description.
	Description string
	Position    Position
}

// Body is a request body.
type Body struct {
	Required bool
	// Content is in the order of the document, and never empty.
	Content  []*Media
	Position Position
}

// Media is one representation of a body.
type Media struct {
	// Type is as documented, and may be a range or carry parameters.
	Type string
	// Schema is nil when none is documented. A file is a string of format "binary".
	Schema   *schema.Schema
	Examples []any
	// Encoding says, by property, how a form or multipart body carries it.
	Encoding map[string]Encoding
	Position Position
}

// Encoding says how one property of a form travels. Style may be empty.
type Encoding struct {
	ContentType string
	Style       string
	Explode     bool
}

// Response is a documented answer.
type Response struct {
	// Status is "200", "2XX" or "default".
	Status  string
	Headers []*Parameter
	Content []*Media
	// ContentImplied is set where Swagger 2.0 gives a schema but no `produces`,
	// so that the media type in Content is an assumption.
	ContentImplied bool
	Links          []Link
	Position       Position
}

// Link says how a response supplies the parameters of another operation.
type Link struct {
	Target *Operation
	// Parameters maps a parameter's name to a runtime expression such as "$response.body#/id".
	Parameters map[string]string
}

// SecurityScheme is a way to authenticate.
type SecurityScheme struct {
	// Key is its name among the components.
	Key string
	// Type is "http", "apiKey", "oauth2", "openIdConnect" or "mutualTLS".
	Type string
	// Scheme is in lower case, for Type "http": "basic", "bearer".
	Scheme string
	// In and Name place an API key.
	In   Location
	Name string
	// TokenURL is a hint for the user. It is never contacted.
	TokenURL string
	Position Position
}
