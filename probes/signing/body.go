package signing

import (
	"maps"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// extraName is a field that no service knows.
const extraName = "apiconformExtra"

// signedBody returns the medium of a body whose fields are part of the signature, or nil.
func signedBody(c *check.Case) *spec.Media {
	if c.Op.Body == nil || !scheme(c).SignsBody() {
		return nil
	}
	media := c.Op.Body.JSON()
	if first := c.Op.Body.Content[0]; media == nil && wire.SyntaxOf(first) == wire.Form {
		media = first
	}
	if media == nil || media.Schema.Kind() != schema.Object {
		return nil
	}
	return media
}

// withExtra returns an input whose body has one more field.
func withExtra(in wire.Input) wire.Input {
	body := map[string]any{extraName: "1"}
	fields, _ := in.Body.(map[string]any)
	maps.Copy(body, fields)
	in.Body = body
	return in
}
