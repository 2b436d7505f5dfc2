package model

import "strings"

// UnknownPath returns a path that matches no template, in the folder that holds most of the API: outside it, the
// same host may serve web pages under any path. It reports false where every path matches a template.
func (g *Graph) UnknownPath() (string, bool) {
	path := g.Prefix
	for inner, ok := g.mainFolder(path); ok; inner, ok = g.mainFolder(path) {
		path = inner
	}
	for range 8 {
		if path += "/apiconform-no-such-path"; len(g.Match(path)) == 0 {
			return path, true
		}
	}
	return "", false
}

// mainFolder returns the folder right below a path that holds more than half of the operations.
// A segment that an id follows is a collection, and no folder.
func (g *Graph) mainFolder(parent string) (string, bool) {
	held, collections := map[string]int{}, map[string]bool{}
	for _, op := range g.Operations {
		rest, inside := strings.CutPrefix(op.Prefix+op.Path, parent+"/")
		name, below, _ := strings.Cut(rest, "/")
		if inside && below != "" && !strings.Contains(name, "{") {
			held[name]++
			collections[name] = collections[name] || strings.HasPrefix(below, "{")
		}
	}
	for name, n := range held {
		if 2*n > len(g.Operations) && !collections[name] {
			return parent + "/" + name, true
		}
	}
	return "", false
}
