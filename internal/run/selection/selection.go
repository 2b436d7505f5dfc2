// Package selection decides which operations a run is about.
package selection

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/glob"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/source/suggest"
)

// Filter is the flags of one direction, include or exclude.
type Filter struct{ Paths, Methods, Tags, OperationIDs []string }

// Selection takes the operations that every kind of include names and no exclude does.
type Selection struct {
	include, exclude [][]matcher
	excludedMethods  []string
	deprecated       bool
	readsOnly        bool
}

type matcher func(*model.Operation) bool

var methods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY"}

// New checks that every value names something. A misspelt exclusion would send what the user meant to keep back.
func New(g *model.Graph, include, exclude Filter, excludeDeprecated bool) (*Selection, error) {
	s := &Selection{deprecated: excludeDeprecated}
	var err error
	if s.include, err = compile(g, "include", include); err != nil {
		return nil, err
	}
	if s.exclude, err = compile(g, "exclude", exclude); err != nil {
		return nil, err
	}
	for _, method := range exclude.Methods {
		s.excludedMethods = append(s.excludedMethods, strings.ToUpper(method))
	}
	s.readsOnly = len(include.Methods) > 0 && !slices.ContainsFunc(include.Methods, func(m string) bool { return !client.SafeMethod(strings.ToUpper(m)) })
	return s, nil
}

func compile(g *model.Graph, direction string, f Filter) ([][]matcher, error) {
	kinds := []struct {
		flag   string
		values []string
		match  func(string) matcher
		names  func(*model.Operation) []string
	}{
		{"path", f.Paths, byPath, func(op *model.Operation) []string { return []string{op.Path} }},
		{"method", f.Methods, byMethod, func(*model.Operation) []string { return methods }},
		{"tag", f.Tags, byTag, func(op *model.Operation) []string { return op.Tags }},
		{"operation-id", f.OperationIDs, byID, func(op *model.Operation) []string { return []string{op.ID} }},
	}
	var compiled [][]matcher
	for _, kind := range kinds {
		var alternatives []matcher
		for _, value := range kind.values {
			match := kind.match(value)
			if !slices.ContainsFunc(g.Operations, match) && (kind.flag != "method" || !slices.Contains(methods, strings.ToUpper(value))) {
				var names []string
				for _, op := range g.Operations {
					names = append(names, kind.names(op)...)
				}
				return nil, fmt.Errorf("--%s-%s %s matches no operation%s (`apiconform plan` lists them)", direction, kind.flag, value, suggest.Hint(value, names))
			}
			alternatives = append(alternatives, match)
		}
		if len(alternatives) > 0 {
			compiled = append(compiled, alternatives)
		}
	}
	return compiled, nil
}

func byPath(text string) matcher {
	pattern := glob.Path(text)
	return func(op *model.Operation) bool {
		return slices.ContainsFunc(op.Paths(), func(path string) bool { return pattern.MatchString(path) || pattern.MatchString(op.Prefix+path) })
	}
}

func byMethod(method string) matcher {
	return func(op *model.Operation) bool { return strings.EqualFold(op.Method, method) }
}

func byTag(tag string) matcher {
	return func(op *model.Operation) bool {
		return slices.ContainsFunc(op.Tags, func(t string) bool { return strings.EqualFold(t, tag) })
	}
}

func byID(id string) matcher {
	return func(op *model.Operation) bool { return op.ID == id && id != "" }
}

func anyOf(matchers []matcher, op *model.Operation) bool {
	return slices.ContainsFunc(matchers, func(match matcher) bool { return match(op) })
}

// Selects reports whether the operation is to be judged.
func (s *Selection) Selects(op *model.Operation) bool {
	return !s.Excludes(op) && !slices.ContainsFunc(s.include, func(kind []matcher) bool { return !anyOf(kind, op) })
}

// Excludes reports whether the operation must get no request at all. One that is
// merely not included may still supply ids and records to those that are.
func (s *Selection) Excludes(op *model.Operation) bool {
	return op.Config.Exclude || s.deprecated && op.Deprecated || s.ExcludesMethod(op.Method) ||
		slices.ContainsFunc(s.exclude, func(kind []matcher) bool { return anyOf(kind, op) })
}

// ExcludesMethod reports whether a method must not be sent. Whoever includes only safe methods expects no writes.
func (s *Selection) ExcludesMethod(method string) bool {
	return slices.Contains(s.excludedMethods, method) || s.readsOnly && !client.SafeMethod(method)
}

// Narrowed reports whether the user named the operations to judge, rather than those to leave out.
func (s *Selection) Narrowed() bool { return len(s.include) > 0 }
