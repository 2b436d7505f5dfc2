package wire

import (
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Syntax is the way in which a body is written.
type Syntax int

// The syntaxes. A Raw body is a scalar's text or a file's bytes.
const (
	JSON Syntax = iota
	Form
	Multipart
	XML
	Raw
)

const (
	jsonType      = "application/json"
	formType      = "application/x-www-form-urlencoded"
	multipartType = "multipart/form-data"
	bytesType     = "application/octet-stream"
)

// SyntaxOf says how a body of this medium is written.
func SyntaxOf(m *spec.Media) Syntax {
	switch essence := essenceOf(ContentType(m)); {
	case isJSON(essence):
		return JSON
	case essence == formType:
		return Form
	case strings.HasPrefix(essence, "multipart/"):
		return Multipart
	case m.StructuredXML():
		return XML
	}
	return Raw
}

// Supports reports whether values of the medium's schema can be serialised.
// That excludes CSV and the like, unless the schema describes a scalar or nothing.
func Supports(m *spec.Media) bool {
	if m == nil {
		return false
	}
	switch kind := m.Schema.Kind(); SyntaxOf(m) {
	case Form:
		return kind == schema.Object || kind == schema.String || kind == ""
	case Multipart:
		return kind == schema.Object || kind == ""
	case Raw:
		return kind != schema.Array && kind != schema.Object
	}
	return true
}

// ContentType returns the type under which a body of this medium is sent.
// A range gives way to a type within it, JSON where that is one.
func ContentType(m *spec.Media) string {
	documented := firstListed(m.Type)
	essence := essenceOf(documented)
	switch {
	case essence != "" && !strings.Contains(essence, "*"):
		return documented
	case essence == "multipart/*":
		return multipartType
	case strings.HasSuffix(essence, "+xml"):
		return "application/xml"
	case isFile(m.Schema) && m.Schema.Flat().ContentMediaType != "":
		return withinRange(m.Schema.Flat().ContentMediaType)
	case isFile(m.Schema) || !strings.HasPrefix(essence, "application/") && withinRange(essence) != bytesType:
		return withinRange(essence)
	}
	return jsonType
}

// withinRange picks a type for a file. A type that is no range stands for itself.
func withinRange(mediaType string) string {
	switch mediaType {
	case "text/*":
		return "text/plain"
	case "image/*":
		return "image/png"
	case "audio/*":
		return "audio/mpeg"
	case "video/*":
		return "video/mp4"
	}
	if mediaType == "" || strings.Contains(mediaType, "*") {
		return bytesType
	}
	return mediaType
}

// firstListed returns the first of "image/png, image/jpeg".
func firstListed(types string) string {
	if first, _, ok := strings.Cut(types, ","); ok && !strings.Contains(first, `"`) {
		types = first
	}
	return strings.TrimSpace(types)
}

func essenceOf(mediaType string) string {
	essence, _, _ := strings.Cut(mediaType, ";")
	return strings.ToLower(strings.TrimSpace(essence))
}

func isJSON(mediaType string) bool {
	_, subtype, _ := strings.Cut(essenceOf(mediaType), "/")
	return subtype == "json" || subtype == "x-json" || strings.HasSuffix(subtype, "+json") || strings.HasPrefix(subtype, "x-amz-json")
}
