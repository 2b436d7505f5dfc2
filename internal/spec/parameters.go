package spec

import (
	"cmp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// The locations that are not those of a Parameter.
const (
	inBody        = "body"
	inForm        = "formdata"
	inQueryString = "querystring"
)

// declaration is an entry of a `parameters` list, with its reference followed.
type declaration struct {
	name, in string
	node     *source.Node
	// lost is the defect, where the reference leads nowhere.
	lost string
}

// declarations joins lists of parameters. A later one overrides an earlier one
// of the same name and location.
func (b *builder) declarations(lists ...*source.Node) []declaration {
	var all []declaration
	places := map[[2]string]int{}
	for _, list := range lists {
		list, _ = b.follow(list)
		for item := range list.Items {
			d, ok := b.declaration(item)
			if !ok || !b.files.afford() {
				continue
			}
			key := [2]string{d.in, d.name}
			switch d.in {
			case string(InHeader):
				key[1] = strings.ToLower(d.name)
			case inBody:
				key[1] = ""
			}
			if i, overrides := places[key]; overrides {
				all[i] = d
			} else {
				places[key], all = len(all), append(all, d)
			}
		}
	}
	return all
}

func (b *builder) declaration(item *source.Node) (declaration, bool) {
	n, defect := b.objectOrDefect(item)
	if n == nil {
		// Its place is unknown. An optional query parameter does the least harm.
		ref := refOf(item)
		return declaration{name: refName(ref.String()), in: string(InQuery), node: item, lost: defect}, ref != nil && defect != ""
	}
	d := declaration{name: strings.TrimSpace(n.Get("name").String()), in: strings.ToLower(strings.TrimSpace(n.Get("in").String())), node: n}
	switch {
	case d.name == "" && d.in != inBody:
		b.report(n, "a parameter has no name")
	case !slices.Contains([]string{"path", "query", "header", "cookie", inBody, inForm, inQueryString}, d.in):
		b.report(n, "the parameter %q is in %q, which is no place for one", d.name, d.in)
	case d.in == string(InHeader) && !token.MatchString(d.name):
		b.report(n, "%q cannot be the name of a header", d.name)
	default:
		return d, true
	}
	return d, false
}

func (b *builder) parameters(declared []declaration) []*Parameter {
	var parameters []*Parameter
	for _, d := range declared {
		if d.in == inBody || d.in == inForm || d.in == string(InHeader) && describedElsewhere(d.name) {
			continue
		}
		if p := b.parameter(d); d.in != inQueryString || b.spreadOverQuery(p, d.node) {
			parameters = append(parameters, p)
		}
	}
	return parameters
}

// describedElsewhere names the header parameters that OpenAPI says to ignore,
// because media types and security schemes describe them.
func describedElsewhere(header string) bool {
	return slices.Contains([]string{"accept", "content-type", "authorization"}, strings.ToLower(header))
}

// spreadOverQuery turns the whole-query parameter of OpenAPI 3.2 into the
// exploded object that it is when its medium is a form.
func (b *builder) spreadOverQuery(p *Parameter, at *source.Node) bool {
	if BareType(p.MediaType) != formType {
		b.report(at, "the querystring parameter %q is not a form, and is left out", p.Name)
		return false
	}
	p.MediaType = ""
	return true
}

func (b *builder) parameter(d declaration) *Parameter {
	n := d.node
	p := &Parameter{Name: d.name, In: Location(d.in), Position: b.files.position(n)}
	if d.in == inQueryString {
		p.In = InQuery
	}
	p.Style, p.Explode = b.serialization(p.In, n)
	if d.lost != "" {
		p.Schema = &schema.Schema{Position: p.Position, Defect: d.lost}
		return p
	}
	p.Required = p.In == InPath || n.Get("required").True()
	p.AllowEmptyValue, p.AllowReserved = n.Get("allowEmptyValue").True(), n.Get("allowReserved").True()
	// Swagger 2.0 has the keywords of the schema on the parameter itself.
	described := cmp.Or(n.Get("schema"), n)
	p.Examples, p.Description = b.examples(n, described), start(n.Get("description").String())
	if content := b.content(n.Get("content")); len(content) > 0 {
		p.MediaType, p.Schema = content[0].Type, content[0].Schema
		p.Examples = append(p.Examples, content[0].Examples...)
	} else {
		p.Schema = b.schema(described)
	}
	if p.Schema == nil {
		p.Schema = &schema.Schema{Position: p.Position}
	}
	return p
}

// serialization returns the style and explode of a parameter of either version.
func (b *builder) serialization(in Location, n *source.Node) (style string, explode bool) {
	typed := openapi3.Parameter{In: string(in), Style: b.style(in, n.Get("style")), Explode: optionalFlag(n.Get("explode"))}
	if format := n.Get("collectionFormat"); format != nil || typed.Style == "" && n.Get("type").String() == schema.Array {
		typed.Style, typed.Explode = b.collectionFormat(in, format)
	}
	// It fails only on a location that declaration has refused.
	method, _ := typed.SerializationMethod()
	return method.Style, method.Explode
}

// style is empty where the location's default applies.
func (b *builder) style(in Location, n *source.Node) string {
	style := n.String()
	var fits bool
	switch style {
	case "", "cookie":
		return ""
	case openapi3.SerializationSimple:
		fits = in == InPath || in == InHeader
	case openapi3.SerializationLabel, openapi3.SerializationMatrix:
		fits = in == InPath
	case openapi3.SerializationForm:
		fits = in == InQuery || in == InCookie
	case openapi3.SerializationSpaceDelimited, openapi3.SerializationPipeDelimited, openapi3.SerializationDeepObject:
		fits = in == InQuery
	}
	if !fits {
		b.report(n, "the style %q does not exist for a %s parameter; the default is used", style, in)
		return ""
	}
	return style
}

func (b *builder) collectionFormat(in Location, n *source.Node) (style string, explode *bool) {
	switch n.String() {
	case "", "csv":
	case "multi":
		return "", new(in == InQuery)
	case "ssv":
		style = openapi3.SerializationSpaceDelimited
	case "pipes":
		style = openapi3.SerializationPipeDelimited
	case "tsv":
		style = "tabDelimited"
	default:
		b.report(n, "the collectionFormat %q is unknown; csv is used", n.Text)
	}
	return style, new(false)
}

func optionalFlag(n *source.Node) *bool {
	if value, ok := n.Flag(); ok {
		return &value
	}
	return nil
}
