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
// Keys with * apply first, in the order of the file. f may be nil.
func (f *File) For(doc *spec.Document) (map[*spec.Operation]*Operation, error) {
	bound := map[*spec.Operation]*Operation{}
	if f == nil || len(f.Operations) == 0 {
		return bound, nil
	}
	mistakes := &source.File{Name: f.Path}
	index := newIndex(doc)
	apply := func(m match, settings *Operation) {
		merged := settings.over(bound[m.Operation])
		if bound[m.Operation] = merged; settings.Undo != "" {
			merged.UndoOperation = index.one(m.fill(settings.Undo), settings.Line, mistakes)
		}
	}
	var exact []string
	for _, key := range f.operationKeys() {
		if !strings.Contains(key, "*") || len(index.find(key)) > 0 {
			exact = append(exact, key)
			continue
		}
		matches := matching(key, doc)
		if len(matches) == 0 {
			mistakes.Errorf(int32(f.Operations[key].Line), "%q fits no operation of the spec (`apiconform plan` lists them)", key)
		}
		for _, m := range matches {
			apply(m, f.Operations[key])
		}
	}
	lines := map[*spec.Operation]int{}
	for _, key := range exact {
		settings := f.Operations[key]
		switch op := index.one(key, settings.Line, mistakes); {
		case op == nil:
		case lines[op] != 0:
			mistakes.Errorf(int32(settings.Line), "%q is %s, which is already on line %d; merge the two", key, op.Name(), lines[op])
		default:
			lines[op] = settings.Line
			apply(match{Operation: op}, settings)
		}
	}
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	return bound, nil
}

// Named returns the operations that some keys under `operations` stand for, by name or by a wildcard.
func Named(keys []string, doc *spec.Document) (ops []*spec.Operation) {
	index := newIndex(doc)
	for _, key := range keys {
		if ops = append(ops, index.find(key)...); strings.Contains(key, "*") {
			for _, m := range matching(key, doc) {
				ops = append(ops, m.Operation)
			}
		}
	}
	return ops
}

func (f *File) operationKeys() []string {
	return slices.SortedFunc(maps.Keys(f.Operations), func(a, b string) int {
		return cmp.Or(cmp.Compare(f.Operations[a].Line, f.Operations[b].Line), cmp.Compare(a, b))
	})
}

// index finds operations by id, and by route at each degree of leniency.
type index struct {
	doc    *spec.Document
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
	x := index{doc: doc, ids: map[string][]*spec.Operation{}, routes: map[route][]*spec.Operation{}}
	for _, op := range doc.Operations {
		if op.ID != "" {
			x.ids[op.ID] = append(x.ids[op.ID], op)
		}
		for _, template := range op.Paths() {
			x.addRoute(op, template)
		}
	}
	return x
}

func (x index) addRoute(op *spec.Operation, template string) {
	for withBase, path := range map[bool]string{false: template, true: basePath(x.doc, op) + template} {
		for leniency, spelling := range spellings(path) {
			key := route{op.Method, spelling, leniency, withBase}
			x.routes[key] = append(x.routes[key], op)
		}
	}
}

func basePath(doc *spec.Document, op *spec.Operation) string {
	if op.HasBasePath {
		return op.BasePath
	}
	return doc.BasePath
}

func loosest(path string) string {
	all := spellings(path)
	return all[len(all)-1]
}

// one returns the operation that a key names. Where that is not just one, it notes the mistake and returns nil.
func (x index) one(key string, line int, mistakes *source.File) *spec.Operation {
	found := x.find(key)
	switch len(found) {
	case 1:
		return found[0]
	case 0:
		mistakes.Errorf(int32(line), "the spec has no operation %q%s", key, hint(key, x.doc))
	default:
		mistakes.Errorf(int32(line), "%q fits %d operations; write %s", key, len(found), words.Either(names(found)))
	}
	return nil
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
