package config

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/suggest"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

// For binds the keys of `operations` to the operations of doc. A key is an
// operationId or "METHOD /path", where case, the names of parameters, the base
// path and a trailing slash matter only if they tell two operations apart.
// f may be nil.
func (f *File) For(doc *spec.Document) (map[*spec.Operation]*Operation, error) {
	bound := map[*spec.Operation]*Operation{}
	if f == nil || len(f.Operations) == 0 {
		return bound, nil
	}
	mistakes := &source.File{Name: f.Path}
	index := newIndex(doc)
	for _, key := range f.operationKeys() {
		settings := f.Operations[key]
		switch found := index.find(key); {
		case len(found) == 0:
			mistakes.Errorf(int32(settings.Line), "the spec has no operation %q%s", key, hint(key, doc))
		case len(found) > 1:
			mistakes.Errorf(int32(settings.Line), "%q fits %d operations; write %s", key, len(found), words.Either(names(found)))
		case bound[found[0]] != nil:
			mistakes.Errorf(int32(settings.Line), "%q is %s, which is already on line %d; merge the two", key, found[0].Name(), bound[found[0]].Line)
		default:
			bound[found[0]] = settings
		}
	}
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return bound, nil
}

func (f *File) operationKeys() []string {
	return slices.SortedFunc(maps.Keys(f.Operations), func(a, b string) int {
		return cmp.Or(cmp.Compare(f.Operations[a].Line, f.Operations[b].Line), cmp.Compare(a, b))
	})
}

// index finds operations by id, and by route at each degree of leniency.
type index struct {
	ids    map[string][]*spec.Operation
	routes map[route][]*spec.Operation
}

type route struct {
	method, path string
	leniency     int
	withBase     bool
}

var (
	braceVariable = regexp.MustCompile(`\{[^/{}]*\}`)
	colonVariable = regexp.MustCompile(`/:\w+`)
)

// spellings gives a path as written; then without parameter names; then also
// without its outer slashes; then also in lower case.
func spellings(path string) []string {
	unnamed := colonVariable.ReplaceAllString(braceVariable.ReplaceAllString(path, "{}"), "/{}")
	trimmed := strings.Trim(unnamed, "/")
	return []string{path, unnamed, trimmed, strings.ToLower(trimmed)}
}

func newIndex(doc *spec.Document) index {
	x := index{ids: map[string][]*spec.Operation{}, routes: map[route][]*spec.Operation{}}
	for _, op := range doc.Operations {
		if op.ID != "" {
			x.ids[op.ID] = append(x.ids[op.ID], op)
		}
		base := doc.BasePath
		if op.HasBasePath {
			base = op.BasePath
		}
		for withBase, path := range map[bool]string{false: op.Path, true: base + op.Path} {
			for leniency, spelling := range spellings(path) {
				key := route{op.Method, spelling, leniency, withBase}
				x.routes[key] = append(x.routes[key], op)
			}
		}
	}
	return x
}

// find returns the operations that fit key best.
func (x index) find(key string) []*spec.Operation {
	if found := x.ids[key]; found != nil {
		return found
	}
	method, path := split(key)
	if path == "" {
		return nil
	}
	for leniency, spelling := range spellings(path) {
		for _, withBase := range []bool{false, true} {
			if found := x.routes[route{method, spelling, leniency, withBase}]; found != nil {
				return found
			}
		}
	}
	return nil
}

func split(key string) (method, path string) {
	method, path, _ = strings.Cut(strings.Join(strings.Fields(key), " "), " ")
	return strings.ToUpper(method), path
}

// hint prefers the operations of the key's path, since then only the method is wrong or missing.
func hint(key string, doc *spec.Document) string {
	_, path := split(key)
	loosest := func(path string) string { all := spellings(path); return all[len(all)-1] }
	wanted := loosest(cmp.Or(path, key))
	var siblings []*spec.Operation
	choices := names(doc.Operations)
	for _, op := range doc.Operations {
		if wanted == loosest(op.Path) || wanted == loosest(doc.BasePath+op.Path) {
			siblings = append(siblings, op)
		}
		if op.ID != "" {
			choices = append(choices, op.ID)
		}
	}
	if len(siblings) > 0 {
		return "; did you mean " + words.Either(names(siblings)) + "?"
	}
	return cmp.Or(suggest.Hint(key, choices), `; write "METHOD /path" or an operationId, as `+"`apiconform plan` lists them")
}

func names(operations []*spec.Operation) []string {
	names := make([]string, len(operations))
	for i, op := range operations {
		names[i] = op.Name()
	}
	return names
}
