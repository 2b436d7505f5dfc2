package spec

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file is about variables that stand for several segments, as the resource names of Google's API guide do.

// Paths returns Path and, where a variable was spelled out in it, the template that still has that variable.
func (o *Operation) Paths() []string {
	if o.Written != "" {
		if short := parseRoute(o.Written).path; short != o.Path {
			return []string{o.Path, short}
		}
	}
	return []string{o.Path}
}

// spellOutNames turns /v1/{name}, where name has the pattern shelves/[^/]+/books/[^/]+, into /v1/shelves/{shelf}/books/{name}.
func spellOutNames(o *Operation) {
	for _, p := range slices.Clone(o.Parameters) {
		pattern, variable := p.Schema.Pattern, "/{"+p.Name+"}"
		for _, part := range p.Schema.AllOf {
			pattern = cmp.Or(pattern, part.Pattern)
		}
		if p.In != InPath || pattern == nil || !strings.Contains(o.Path, variable) {
			continue
		}
		if template, parts := nameParts(o, p, pattern.String()); len(parts) > 0 {
			o.Written, o.Path = cmp.Or(o.Written, o.Path), strings.Replace(o.Path, variable, template, 1)
			at := slices.Index(o.Parameters, p)
			o.Parameters = slices.Replace(o.Parameters, at, at+1, parts...)
		}
	}
}

var (
	// patternSegment is a part of a pattern up to a slash that is in no class.
	patternSegment = regexp.MustCompile(`(\[[^\]]*\]|[^/\[])+`)
	collectionName = regexp.MustCompile(`^[a-zA-Z][\w-]*$`)
)

// nameParts returns a parameter for each key in a name, the last under the name's own. It returns none unless
// collections and keys take turns: in any other pattern, a slash may be one that travels escaped.
func nameParts(o *Operation, whole *Parameter, pattern string) (template string, parts []*Parameter) {
	segments := patternSegment.FindAllString(strings.ReplaceAll(strings.Trim(pattern, "^$"), `\/`, "/"), -1)
	for i, segment := range segments {
		if i%2 == 0 {
			if !collectionName.MatchString(segment) {
				return "", nil
			}
			template += "/" + segment
			continue
		}
		key, err := schema.CompilePattern("^(?:" + segment + ")$")
		if err != nil || collectionName.MatchString(segment) || !words.Plural(segments[i-1]) {
			return "", nil
		}
		part := *whole
		if part.AllowReserved, part.Examples = false, nil; i+2 < len(segments) {
			for part.Name = words.Noun(segments[i-1]); o.Parameter(part.Name) != nil; {
				part.Name += "_"
			}
		}
		part.Schema = &schema.Schema{Position: whole.Schema.Position, Types: []string{schema.String}}
		if !slices.Contains([]string{"[^/]+", "[^/]*", ".+", ".*"}, segment) {
			part.Schema.Pattern = key
		}
		for _, example := range whole.Examples {
			if text, _ := example.(string); strings.Count(text, "/") == len(segments)-1 {
				part.Examples = append(part.Examples, strings.Split(text, "/")[i])
			}
		}
		template, parts = template+"/{"+part.Name+"}", append(parts, &part)
	}
	return template, parts
}
