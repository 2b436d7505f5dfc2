package spec

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

var statusKey = regexp.MustCompile(`^[1-9]([0-9][0-9]|XX)$`)

func (b *builder) responses(operation *source.Node) []*Response {
	listed, defect := b.objectOrDefect(operation.Get("responses"))
	if defect != "" {
		return []*Response{b.lostResponse("default", operation.Get("responses"), defect)}
	}
	var responses []*Response
	for member := range listed.Members {
		status := strings.ToUpper(strings.TrimSpace(member.Key))
		switch {
		case !b.files.afford():
			return nil
		case status == "DEFAULT":
			responses = append(responses, b.response("default", member, operation))
		case statusKey.MatchString(status):
			responses = append(responses, b.response(status, member, operation))
		case !strings.HasPrefix(status, "X-"):
			b.report(member, "%q is not a status code", member.Key)
		}
	}
	return responses
}

// lostResponse allows any content, since nothing is known of it.
func (b *builder) lostResponse(status string, at *source.Node, defect string) *Response {
	return &Response{Status: status, Content: []*Media{b.lostMedia("*/*", at, defect)}, ContentImplied: true, Position: b.files.position(at)}
}

func (b *builder) response(status string, member, operation *source.Node) *Response {
	n, defect := b.objectOrDefect(member)
	if defect != "" {
		return b.lostResponse(status, member, defect)
	}
	r := &Response{Status: status, Headers: b.headers(n.Get("headers")), Content: b.content(n.Get("content")), Position: b.files.position(member)}
	if len(r.Content) == 0 && !n.Get("schema").Absent() {
		r.Content, r.ContentImplied = b.producedContent(n, b.mediaTypes(operation, "produces"))
	}
	for _, key := range []string{"links", "x-links"} {
		if links := b.object(n.Get(key)); links != nil {
			b.links = append(b.links, pendingLinks{response: r, links: links, owner: b.current})
		}
	}
	return r
}

// producedContent returns the content of a Swagger 2.0 response.
func (b *builder) producedContent(n *source.Node, produces []string) (content []*Media, implied bool) {
	described := n.Get("schema")
	if implied = len(produces) == 0; implied && isFile(described) {
		produces = []string{"application/octet-stream"}
	} else if implied {
		produces = []string{jsonType}
	}
	for _, mediaType := range produces {
		m := &Media{Type: mediaType, Schema: b.schema(described), Position: b.files.position(described)}
		if example := n.Get("examples").Get(mediaType); example != nil {
			m.Examples = []any{b.value(example, described)}
		}
		content = append(content, m)
	}
	return content, implied
}

func (b *builder) headers(listed *source.Node) []*Parameter {
	var headers []*Parameter
	for member := range b.object(listed).Members {
		// OpenAPI says to ignore it: the content describes it.
		if strings.EqualFold(member.Key, "Content-Type") || !b.files.afford() {
			continue
		}
		n, defect := b.objectOrDefect(member)
		headers = append(headers, b.parameter(declaration{name: member.Key, in: string(InHeader), node: cmp.Or(n, member), lost: defect}))
	}
	return headers
}
