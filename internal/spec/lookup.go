package spec

import (
	"cmp"
	"mime"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Response returns what documents a status: the exact code, else its range,
// else the default. It is nil for an undocumented status.
func (o *Operation) Response(status int) *Response {
	return o.firstResponse(strconv.Itoa(status), strconv.Itoa(status/100)+"XX", "default")
}

// Success returns the lowest documented 2xx, else 2XX, else the default, else nil.
func (o *Operation) Success() *Response {
	var lowest *Response
	for _, r := range o.Responses {
		// "2XX" sorts after every code.
		if strings.HasPrefix(r.Status, "2") && (lowest == nil || r.Status < lowest.Status) {
			lowest = r
		}
	}
	if lowest == nil {
		return o.firstResponse("default")
	}
	return lowest
}

func (o *Operation) firstResponse(statuses ...string) *Response {
	for _, status := range statuses {
		for _, r := range o.Responses {
			if r.Status == status {
				return r
			}
		}
	}
	return nil
}

// Parameter returns the parameter of that name, or nil. Where a name is used
// in several locations, the one in the path wins. Headers match in any case.
func (o *Operation) Parameter(name string) *Parameter {
	var found *Parameter
	for _, p := range o.Parameters {
		matches := p.Name == name || p.In == InHeader && strings.EqualFold(p.Name, name)
		if matches && (found == nil || p.In == InPath) {
			found = p
		}
	}
	return found
}

// Secured reports whether the operation admits no anonymous caller.
func (o *Operation) Secured() bool {
	anonymous := func(schemes []*SecurityScheme) bool { return len(schemes) == 0 }
	return len(o.Security) > 0 && !slices.ContainsFunc(o.Security, anonymous)
}

// Media returns the first of Covering, or nil.
func (r *Response) Media(contentType string) *Media {
	if covering := r.Covering(contentType); len(covering) > 0 {
		return covering[0]
	}
	return nil
}

// Covering returns the most specific media that cover a Content-Type; there are several where it does not choose
// between them. Parameters, such as a version, only choose among media of one type. The receiver may be nil.
func (r *Response) Covering(contentType string) []*Media {
	if r == nil {
		return nil
	}
	var best []*Media
	var bestRank, bestAgreement int
	for _, m := range r.Content {
		rank := specificity(BareType(m.Type), BareType(contentType))
		if rank == 0 {
			continue
		}
		agreed := agreement(m.Type, contentType)
		switch order := cmp.Or(rank-bestRank, agreed-bestAgreement); {
		case order > 0:
			best, bestRank, bestAgreement = []*Media{m}, rank, agreed
		case order == 0:
			best = append(best, m)
		}
	}
	return best
}

// agreement counts the parameters that two media types give the same value, less those that they give different ones.
func agreement(documented, actual string) (n int) {
	if !strings.Contains(documented, ";") {
		return 0
	}
	// A type that cannot be parsed has no parameters.
	_, wanted, _ := mime.ParseMediaType(documented)
	_, given, _ := mime.ParseMediaType(actual)
	for name, value := range wanted {
		switch other, has := given[name]; {
		case !has, name == "charset":
		case strings.EqualFold(value, other):
			n++
		default:
			n--
		}
	}
	return n
}

// specificity is 0 when documented does not cover actual, and higher the
// more narrowly it does.
func specificity(documented, actual string) int {
	if documented == actual {
		return 4
	}
	if documented == "*/*" {
		return 1
	}
	prefix, suffix, isRange := strings.Cut(documented, "*")
	switch {
	case !isRange || !strings.HasPrefix(actual, prefix) || !strings.HasSuffix(actual, suffix):
		return 0
	case suffix == "":
		return 2
	default: // application/*+json
		return 3
	}
}

// JSON returns the first JSON-like medium, or nil. The receiver may be nil.
func (r *Response) JSON() *Media {
	if r == nil {
		return nil
	}
	return firstJSON(r.Content)
}

// JSON returns the first JSON-like medium, or nil. The receiver may be nil.
func (b *Body) JSON() *Media {
	if b == nil {
		return nil
	}
	return firstJSON(b.Content)
}

func firstJSON(content []*Media) *Media {
	for _, m := range content {
		if IsJSON(m.Type) {
			return m
		}
	}
	return nil
}

// Data returns the medium whose schema describes the answer's members: JSON, or else XML. The receiver may be nil.
func (r *Response) Data() *Media {
	if r == nil {
		return nil
	}
	return firstData(r.Content)
}

// Data returns the medium whose schema describes the body's members: JSON, or else XML. The receiver may be nil.
func (b *Body) Data() *Media {
	if b == nil {
		return nil
	}
	return firstData(b.Content)
}

func firstData(content []*Media) *Media {
	if m := firstJSON(content); m != nil {
		return m
	}
	if i := slices.IndexFunc(content, (*Media).StructuredXML); i >= 0 {
		return content[i]
	}
	return nil
}

// StructuredXML reports XML whose schema describes its elements, and not just a string or a file.
func (m *Media) StructuredXML() bool {
	return IsXML(m.Type) && (m.Schema.Kind() == schema.Object || m.Schema.Kind() == schema.Array)
}

// IsXML reports whether a media type is XML that holds data, as a web page or a drawing does not.
func IsXML(mediaType string) bool {
	bare := BareType(mediaType)
	return strings.HasSuffix(bare, "/xml") || strings.HasSuffix(bare, "+xml") && bare != "application/xhtml+xml" && bare != "image/svg+xml"
}

// IsJSON reports whether a documented media type is JSON, or a range that
// generators write for it.
func IsJSON(mediaType string) bool {
	switch bare := BareType(mediaType); bare {
	case "application/json", "text/json", "*/*", "application/*":
		return true
	default:
		return strings.HasSuffix(bare, "+json")
	}
}

// BareType returns a media type in lower case and without its parameters.
func BareType(contentType string) string {
	bare, _, _ := strings.Cut(contentType, ";")
	return strings.ToLower(strings.TrimSpace(bare))
}
