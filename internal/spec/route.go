package spec

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// route is a key of `paths`, taken apart. Generators put more in those keys
// than OpenAPI allows: queries, fragments and their routers' own syntax.
type route struct {
	// path holds nothing but literals and {name}.
	path string
	// written is the key, where it says more than path.
	written   string
	variables []variable
	query     string
}

type variable struct {
	name string
	// written is what stood between the braces: "id:[0-9]+", "name=shelves/*", "proxy+".
	written string
	pattern string
	// spans is set when the value may hold slashes.
	spans bool
}

func parseRoute(key string) route {
	key = strings.TrimSpace(key)
	if !strings.HasPrefix(key, "/") {
		key = "/" + key
	}
	var r route
	var path strings.Builder
	rest := key
	for rest != "" && rest[0] != '?' && rest[0] != '#' {
		end := closingBrace(rest)
		if end < 0 {
			path.WriteByte(rest[0])
			rest = rest[1:]
			continue
		}
		// {?page,size} of RFC 6570 repeats the declared query parameters.
		if inner := rest[1:end]; strings.Trim(inner, "{} ") != "" && inner[0] != '?' && inner[0] != '&' {
			v := parseVariable(inner)
			r.variables = append(r.variables, v)
			path.WriteString("{" + v.name + "}")
		}
		rest = rest[end+1:]
	}
	rest, _, _ = strings.Cut(rest, "#")
	r.path, r.query = path.String(), strings.TrimPrefix(rest, "?")
	if r.path != key {
		r.written = key
	}
	return r
}

// closingBrace is -1 unless s begins with something in braces.
func closingBrace(s string) int {
	const longest = 256
	depth := 0
	for i := 0; s[0] == '{' && i < min(len(s), longest); i++ {
		switch s[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 && i > 1 {
				return i
			}
		}
	}
	return -1
}

var routerSyntax = regexp.MustCompile(`(?s)^\s*([*+]*)([^\s:=*+?{}]+)\s*(?:([:=])\s*(.*)|([*+])|\?)?$`)

func parseVariable(written string) variable {
	parts := routerSyntax.FindStringSubmatch(written)
	if parts == nil {
		return variable{name: strings.NewReplacer("{", "", "}", "").Replace(written), written: written}
	}
	v := variable{name: parts[2], written: written, spans: parts[1]+parts[5] != ""}
	// The resource names of Google's HTTP rules: {name=shelves/*/books/*}.
	if segments := parts[4]; parts[3] == "=" && strings.Contains(segments, "*") {
		wildcards := strings.NewReplacer(`\*\*`, ".+", `\*`, "[^/]+")
		v.pattern, v.spans = "^"+wildcards.Replace(regexp.QuoteMeta(segments))+"$", segments != "*"
	}
	return v
}

// fitRoute makes the parameters agree with the path: one for each variable and
// for each part of its query, and none in the path besides.
func (b *builder) fitRoute(parameters []*Parameter, r route, at *source.Node) []*Parameter {
	inPath := map[*Parameter]bool{}
	for _, v := range r.variables {
		var p *Parameter
		p, parameters = b.pathParameter(parameters, v, r, at)
		inPath[p] = true
	}
	for pair := range strings.SplitSeq(r.query, "&") {
		parameters = b.queryParameter(parameters, pair, at)
	}
	return slices.DeleteFunc(parameters, func(p *Parameter) bool {
		if p.In != InPath || inPath[p] {
			return false
		}
		b.reportOnce(at, fmt.Sprintf("the path parameter %q is declared, but %s has no {%s}", p.Name, r.path, p.Name))
		return true
	})
}

func findParameter(parameters []*Parameter, in Location, names ...string) *Parameter {
	for _, p := range parameters {
		if p.In == in && slices.Contains(names, p.Name) {
			return p
		}
	}
	return nil
}

func (b *builder) pathParameter(parameters []*Parameter, v variable, r route, at *source.Node) (*Parameter, []*Parameter) {
	p := findParameter(parameters, InPath, v.name, v.written)
	if p == nil {
		p = b.undeclared(parameters, v, r, at)
		if !slices.Contains(parameters, p) {
			parameters = append(parameters, p)
		}
	}
	p.Name, p.AllowReserved = v.name, p.AllowReserved || v.spans
	if v.pattern != "" {
		shape := &schema.Schema{Position: p.Position, Types: []string{schema.String}, AllOf: []*schema.Schema{p.Schema}}
		shape.Pattern = b.pattern(shape, at, v.pattern)
		p.Schema = shape
	}
	return p, parameters
}

// undeclared returns a parameter for a variable that has none. The stand-in
// for a lost reference of that name is taken to be it.
func (b *builder) undeclared(parameters []*Parameter, v variable, r route, at *source.Node) *Parameter {
	p := findParameter(parameters, InQuery, v.name)
	if p == nil || p.Schema.Defect == "" {
		p = &Parameter{Position: b.files.position(at)}
		defect := b.reportOnce(at, fmt.Sprintf("the path parameter %q of %s is not declared", v.name, r.path))
		p.Schema = &schema.Schema{Position: p.Position, Defect: defect}
	}
	p.In, p.Required, p.Style, p.Explode = InPath, true, "simple", false
	return p
}

// queryParameter accounts for one part of a query in a path: "draft", "kind=book" or "q={term}".
func (b *builder) queryParameter(parameters []*Parameter, pair string, at *source.Node) []*Parameter {
	name, value, hasValue := strings.Cut(pair, "=")
	if name = percentDecoded(strings.Trim(name, "{}")); name == "" {
		return parameters
	}
	placeholder := strings.Contains(pair, "{")
	p := findParameter(parameters, InQuery, name)
	if p == nil && placeholder {
		p = findParameter(parameters, InPath, strings.Trim(value, "{}"), name)
	}
	declared := p != nil
	if !declared {
		p = &Parameter{Position: b.files.position(at), Schema: &schema.Schema{Position: b.files.position(at)}}
		parameters = append(parameters, p)
	}
	if p.In != InQuery {
		p.Name, p.In, p.Style, p.Explode = name, InQuery, "form", true
	}
	if placeholder || declared && value == "" && (hasValue || p.Required) {
		return parameters
	}
	p.Required, p.Fixed, p.AllowEmptyValue, p.Examples = true, true, value == "", nil
	p.Schema = &schema.Schema{Position: p.Position, Types: []string{schema.String}, Enum: []any{percentDecoded(value)}}
	return parameters
}
