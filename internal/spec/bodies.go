package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	jsonType      = "application/json"
	formType      = "application/x-www-form-urlencoded"
	multipartType = "multipart/form-data"
)

func (b *builder) requestBody(member *source.Node) *Body {
	n, defect := b.objectOrDefect(member)
	var content []*Media
	if n != nil {
		_, defect = b.objectOrDefect(n.Get("content"))
		content = b.content(n.Get("content"))
	}
	if defect != "" {
		content = []*Media{b.lostMedia(jsonType, member, defect)}
	}
	if len(content) == 0 {
		return nil
	}
	return &Body{Required: n.Get("required").True(), Content: content, Position: b.files.position(member)}
}

// lostMedia stands in for a representation that could not be read.
func (b *builder) lostMedia(mediaType string, at *source.Node, defect string) *Media {
	position := b.files.position(at)
	return &Media{Type: mediaType, Position: position, Schema: &schema.Schema{Position: position, Defect: defect}}
}

func (b *builder) content(content *source.Node) []*Media {
	var media []*Media
	for member := range b.object(content).Members {
		if !b.files.afford() {
			break
		}
		switch mediaType := strings.TrimSpace(member.Key); {
		case strings.Contains(mediaType, "/"):
			media = append(media, b.media(mediaType, member))
		case strings.EqualFold(mediaType, "json"):
			b.reportOnce(member, fmt.Sprintf("%q is not a media type; %s is assumed", mediaType, jsonType))
			media = append(media, b.media(jsonType, member))
		case !strings.HasPrefix(mediaType, "x-"):
			media = append(media, b.lostMedia("*/*", member, b.report(member, "%q is not a media type", mediaType)))
		}
	}
	return media
}

func (b *builder) media(mediaType string, member *source.Node) *Media {
	n, defect := b.objectOrDefect(member)
	if defect != "" {
		return b.lostMedia(mediaType, member, defect)
	}
	return &Media{
		Type: mediaType, Schema: b.schema(n.Get("schema")), Examples: b.examples(n, n.Get("schema")),
		Encoding: b.encodings(n.Get("encoding")), Position: b.files.position(member),
	}
}

func (b *builder) encodings(n *source.Node) map[string]Encoding {
	if n.Absent() {
		return nil
	}
	encodings := map[string]Encoding{}
	for member := range n.Members {
		typed := openapi3.Encoding{Style: b.style(InQuery, member.Get("style")), Explode: optionalFlag(member.Get("explode"))}
		method := typed.SerializationMethod()
		if typed.Explode != nil {
			typed.Style = method.Style
		}
		encodings[member.Key] = Encoding{ContentType: member.Get("contentType").String(), Style: typed.Style, Explode: method.Explode}
	}
	return encodings
}

// parameterBody returns the body that Swagger 2.0 describes among the parameters, or nil.
func (b *builder) parameterBody(declared []declaration, operation *source.Node) *Body {
	var fields []declaration
	for _, d := range declared {
		if d.in == inBody {
			return b.documentBody(d.node, b.mediaTypes(operation, "consumes"))
		}
		if d.in == inForm {
			fields = append(fields, d)
		}
	}
	if len(fields) == 0 {
		return nil
	}
	return b.formBody(fields, b.mediaTypes(operation, "consumes"))
}

// mediaTypes returns `consumes` or `produces`. An operation's own list replaces
// the document's, even when it is empty.
func (b *builder) mediaTypes(operation *source.Node, key string) []string {
	var types []string
	for _, entry := range cmp.Or(operation.Get(key), b.root.Get(key)).Strings() {
		for mediaType := range strings.SplitSeq(entry, ",") {
			if mediaType = strings.TrimSpace(mediaType); strings.Contains(mediaType, "/") {
				types = append(types, mediaType)
			}
		}
	}
	return types
}

func (b *builder) documentBody(n *source.Node, consumes []string) *Body {
	if len(consumes) == 0 {
		consumes = []string{jsonType}
	}
	body := &Body{Required: n.Get("required").True(), Position: b.files.position(n)}
	described := cmp.Or(n.Get("schema"), n)
	for _, mediaType := range consumes {
		body.Content = append(body.Content, &Media{
			Type: mediaType, Schema: b.schema(described), Examples: b.examples(n, described), Position: body.Position,
		})
	}
	return body
}

func (b *builder) formBody(fields []declaration, consumes []string) *Body {
	body := &Body{Position: b.files.position(fields[0].node)}
	form := &schema.Schema{Position: body.Position, Types: []string{schema.Object}}
	encodings := map[string]Encoding{}
	hasFile := false
	for _, field := range fields {
		described := cmp.Or(field.node.Get("schema"), field.node)
		form.Properties = append(form.Properties, schema.Property{Name: field.name, Schema: b.schema(described)})
		if field.node.Get("required").True() {
			form.Required, body.Required = append(form.Required, field.name), true
		}
		if isFile(described) || isFile(described.Get("items")) {
			hasFile = true
		} else if described.Get("type").String() == schema.Array {
			style, explode := b.serialization(InQuery, field.node)
			encodings[field.name] = Encoding{Style: style, Explode: explode}
		}
	}
	for _, mediaType := range formTypes(consumes, hasFile) {
		body.Content = append(body.Content, &Media{Type: mediaType, Schema: form, Encoding: encodings, Position: body.Position})
	}
	return body
}

func isFile(n *source.Node) bool {
	return strings.EqualFold(n.Get("type").String(), "file") || n.Get("format").String() == "binary"
}

// formTypes keeps the media types that can carry the form: `consumes` is often
// just the document's default of JSON.
func formTypes(consumes []string, hasFile bool) []string {
	consumes = slices.DeleteFunc(consumes, func(mediaType string) bool {
		bare := BareType(mediaType)
		return bare != multipartType && (bare != formType || hasFile)
	})
	switch {
	case len(consumes) > 0:
		return consumes
	case hasFile:
		return []string{multipartType}
	}
	return []string{formType}
}
