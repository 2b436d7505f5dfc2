package validity

import (
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/words"
)

// relations applies the rules that hold between objects, which no object shows by itself.
func (w *walker) relations() {
	w.security(w.Root, place{})
	w.componentNames()
	tags := map[string]bool{}
	for tag := range w.follow(w.Root.Get("tags")).Items {
		if name := tag.Get("name").String(); repeated(tags, name) {
			w.report(tag, place{path: "tags"}, "the tag %q is declared twice", name)
		}
	}
	shapes, ids := map[string]string{}, map[string]string{}
	for path := range w.follow(w.Root.Get("paths")).Members {
		if isExtension(path.Key) || w.ctx.Err() != nil {
			continue
		}
		shape := pathVariable.ReplaceAllString(path.Key, "{}")
		switch other, taken := shapes[shape]; {
		case !strings.HasPrefix(path.Key, "/"):
			w.report(path, place{path: "paths"}, `the path %q must start with "/"`, path.Key)
		case !taken:
			shapes[shape] = path.Key
		case w.Version != Swagger2:
			w.report(path, place{path: "paths"}, "the paths %s and %s differ only in the names of their parameters", other, path.Key)
		}
		w.pathRelations(path, ids)
	}
}

var pathVariable = regexp.MustCompile(`\{[^{}]*\}`)

func repeated(seen map[string]bool, name string) bool {
	before := seen[name]
	seen[name] = true
	return before && name != ""
}

// pathRelations looks at the operations of one path. ids names the first operation that has each operationId.
func (w *walker) pathRelations(path *source.Node, ids map[string]string) {
	item := w.follow(path)
	member := func(key string) *source.Node {
		if own := path.Get(key); own != nil {
			return own
		}
		return item.Get(key)
	}
	shared, sharedKnown := w.parameters(member("parameters"), place{path: "paths." + path.Key + ".parameters"})
	for method := range strings.FieldsSeq(methods) {
		operation, p := w.follow(member(method)), place{operation: Operation{path.Key, method}}
		if !operation.Is(source.Object) {
			continue
		}
		if id := operation.Get("operationId"); ids[id.String()] != "" {
			w.report(id, p, "the operationId %q is that of %s too", id.Text, ids[id.Text])
		} else if id.String() != "" {
			ids[id.Text] = strings.ToUpper(method) + " " + path.Key
		}
		w.security(operation, p)
		// Where a parameter is behind a reference that cannot be followed, none can be said to be missing.
		if own, known := w.parameters(operation.Get("parameters"), p.in("parameters")); known && sharedKnown {
			w.pathParameters(member(method), slices.Concat(shared, own), p)
		}
	}
}

// parameters reports those that a list has twice. It returns the names of its path parameters, and whether it could read all.
func (w *walker) parameters(list *source.Node, p place) (inPath []string, known bool) {
	known = list == nil || w.follow(list) != nil
	seen := map[string]bool{}
	for item := range w.follow(list).Items {
		parameter := w.follow(item)
		name, in := parameter.Get("name").String(), parameter.Get("in").String()
		switch {
		case name == "" || in == "":
			known = false
		case repeated(seen, in+" "+name):
			w.report(item, p, "the %s parameter %q is declared twice", in, name)
		case in == openapi3.ParameterInPath:
			inPath = append(inPath, name)
		}
	}
	return inPath, known
}

// pathParameters has kin-openapi compare a path's template with the parameters that an operation declares.
func (w *walker) pathParameters(at *source.Node, declared []string, p place) {
	path, operation := p.operation.Path, &openapi3.Operation{}
	for _, name := range declared {
		operation.AddParameter(openapi3.NewPathParameter(name))
	}
	err := openapi3.NewPaths(openapi3.WithPath(path, &openapi3.PathItem{Get: operation})).Validate(w.judge.ctx)
	mismatch, found := errors.AsType[*openapi3.PathParametersError](err)
	if !found {
		return
	}
	for _, name := range mismatch.Missing {
		switch inPath, isDeclared := strings.Contains(path, "{"+name+"}"), slices.Contains(declared, name); {
		case isDeclared && !inPath:
			w.report(at, p, "the path parameter %q is declared, but the path has no {%[1]s}", name)
		case !isDeclared && !slices.ContainsFunc(declared, func(whole string) bool {
			return strings.HasPrefix(whole, name) && strings.Contains(path, "{"+whole+"}")
		}):
			// kin-openapi cuts a name at ":" and "*", but a parameter may be declared with its whole name.
			w.report(at, p, "the path has {%s}, but no path parameter of that name is declared", name)
		}
	}
}

func (w *walker) security(owner *source.Node, p place) {
	schemes := w.Root.Get("securityDefinitions")
	if w.Version != Swagger2 {
		components := w.Root.Get("components")
		if schemes = w.follow(components).Get("securitySchemes"); components != nil && w.follow(components) == nil {
			return
		}
	}
	if schemes != nil && w.follow(schemes) == nil {
		return
	}
	seen := map[string]bool{}
	for requirement := range owner.Get("security").Items {
		for name := range requirement.Members {
			if name.Key != "$ref" && w.follow(schemes).Get(name.Key) == nil && !repeated(seen, name.Key) {
				w.report(name, p.in("security"), "the security scheme %q is not declared", name.Key)
			}
		}
	}
}

// componentNames reports all bad names as one problem: they come from one habit, or one generator.
func (w *walker) componentNames() {
	if w.Version == Swagger2 {
		return
	}
	var bad []*source.Node
	for section := range w.follow(w.Root.Get("components")).Members {
		if _, known := w.grammar().components.fields[section.Key]; !known {
			continue
		}
		for component := range w.follow(section).Members {
			if openapi3.ValidateIdentifier(component.Key) != nil {
				bad = append(bad, component)
			}
		}
	}
	if len(bad) > 0 {
		w.report(bad[0], place{path: "components"}, `names may have only A-Z, a-z, 0-9, ".", "-" and "_"`)
		w.Problems[len(w.Problems)-1].Detail = words.Count(len(bad), "name") + " with other characters, such as " + bad[0].Key
	}
}
