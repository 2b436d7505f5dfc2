package wire

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/spec"
)

var variable = regexp.MustCompile(`\{[^{}]+\}`)

// template is an operation's path, taken apart.
type template struct {
	// literals are escaped, and stand before, between and after the variables.
	literals, variables []string
	// query is what the path itself puts into the query.
	query string
}

// templates remembers templateOf's answers, by path.
var templates sync.Map

func templateOf(op *spec.Operation) *template {
	known, ok := templates.Load(op.Path)
	if !ok {
		path, query := splitTemplate(op.Path)
		literals, variables := pieces(path)
		known, _ = templates.LoadOrStore(op.Path, &template{literals, variables, query})
	}
	return known.(*template)
}

// splitTemplate takes off the fragment or query by which some specs tell
// operations on one path apart. Query pairs with variables are left to the parameters.
func splitTemplate(template string) (path, query string) {
	template, _, _ = strings.Cut(template, "#")
	template, _, _ = strings.Cut(template, "{?")
	path, query, _ = strings.Cut(template, "?")
	fixed := slices.DeleteFunc(strings.Split(query, "&"), variable.MatchString)
	return path, percentEncode(strings.Join(fixed, "&"), "%!$&'()*+,;=:@/?")
}

// pieces splits a template into its literals, escaped, and the variables between them.
func pieces(template string) (literals, names []string) {
	end := 0
	for _, at := range append(variable.FindAllStringIndex(template, -1), []int{len(template), len(template)}) {
		literal := template[end:at[0]]
		if end = at[1]; end > at[0] {
			names = append(names, template[at[0]+1:end-1])
		}
		keep := "/!$&'()*+,;=:@"
		if pathText.unescape(literal) != literal {
			keep += "%"
		}
		literals = append(literals, percentEncode(literal, keep))
	}
	return literals, names
}

func pathParameter(op *spec.Operation, name string) *spec.Parameter {
	for _, spelling := range []string{name, strings.Trim(name, "+*")} {
		for _, p := range op.Parameters {
			if p.In == spec.InPath && p.Name == spelling {
				return p
			}
		}
	}
	return nil
}

func (t *template) expand(op *spec.Operation, in Input) (string, error) {
	path := t.literals[0]
	for i, name := range t.variables {
		p := pathParameter(op, name)
		v, sent := in.Params[p]
		if !sent || p == nil {
			return "", fmt.Errorf("path parameter %s has no value", name)
		}
		f := parameterField(p)
		text := f.inline(v)
		if strings.Join(f.texts(v, false), "") == "" || leavesRoute(pathText.unescape(text)) {
			return "", fmt.Errorf("path parameter %s cannot be %q: the request would reach another route", name, Text(v))
		}
		path += text + t.literals[i+1]
	}
	return path, nil
}

// leavesRoute allows for servers that unescape a path before they normalise it,
// take a backslash for a slash, drop ";parameters", or trim spaces.
func leavesRoute(value string) bool {
	segments := strings.FieldsFunc(value, func(r rune) bool { return r == '/' || r == '\\' })
	return strings.Trim(value, "/\\ \t\r\n") == "" || slices.ContainsFunc(segments, func(segment string) bool {
		segment, _, _ = strings.Cut(segment, ";")
		segment = strings.TrimSpace(segment)
		return segment == "." || segment == ".."
	})
}

// matchPath returns the escaped text of each path parameter.
func matchPath(op *spec.Operation, path string) (map[*spec.Parameter]string, error) {
	t := templateOf(op)
	literals, names := t.literals, t.variables
	texts := make(map[*spec.Parameter]string, len(names))
	rest, ok := strings.CutPrefix(path, literals[0])
	for i := 0; ok && i < len(names); i++ {
		literal := literals[i+1]
		end := variableEnd(rest, literal, i == len(names)-1)
		if literal == "" && i+1 < len(names) {
			end = cmp.Or(enumStart(rest, pathParameter(op, names[i+1])), end)
		}
		if ok = end > 0; ok {
			texts[pathParameter(op, names[i])], rest = rest[:end], rest[end+len(literal):]
		}
	}
	if !ok || rest != "" {
		return nil, fmt.Errorf("path %s does not match %s", path, op.Path)
	}
	return texts, nil
}

// variableEnd finds where the literal after a variable starts, within the segment.
// Like a router, it gives the variable as much as it can.
func variableEnd(rest, literal string, last bool) int {
	segment, _, _ := strings.Cut(rest, "/")
	for end := len(segment); end > 0; end-- {
		after, ok := strings.CutPrefix(rest[end:], literal)
		if ok && (last && after == "" || !last && after != "" && after[0] != '/') {
			return end
		}
	}
	return 0
}

// enumStart parts "{name}{extension}" where the second has an enum. It returns 0 when it cannot.
func enumStart(rest string, p *spec.Parameter) int {
	segment, _, _ := strings.Cut(rest, "/")
	if p == nil {
		return 0
	}
	for _, v := range p.Schema.Flat().Enum {
		if before, ok := strings.CutSuffix(segment, pathText.escape(Text(v))); ok {
			return len(before)
		}
	}
	return 0
}
