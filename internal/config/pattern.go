package config

import (
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

// match is an operation that a key names, with the text that each * of the key stands for.
type match struct {
	*spec.Operation
	stars []string
}

// matching returns the operations that a pattern fits: "POST /*/paginate", "* /admin/*", or for operationIds "list*".
func matching(pattern string, doc *spec.Document) []match {
	method, path := split(pattern)
	if path != "" {
		pattern = method + " " + loosest(path)
	}
	fits := regexp.MustCompile("(?i)^" + strings.ReplaceAll(regexp.QuoteMeta(strings.ToValidUTF8(pattern, "")), `\*`, "(.*)") + "$")
	var found []match
	for _, op := range doc.Operations {
		names := []string{op.ID}
		if path != "" {
			names = nil
			for _, template := range op.Paths() {
				names = append(names, op.Method+" "+loosest(template), op.Method+" "+loosest(basePath(doc, op)+template))
			}
		}
		for _, name := range names {
			if groups := fits.FindStringSubmatch(name); groups != nil && name != "" {
				found = append(found, match{op, groups[1:]})
				break
			}
		}
	}
	return found
}

// fill gives each * in a text what the key's * in the same place stands for.
func (m match) fill(text string) string {
	for _, star := range m.stars {
		text = strings.Replace(text, "*", star, 1)
	}
	return text
}

// over returns these settings on top of earlier ones, which may be nil. Each key that is written here wins, `allow: false` too.
func (o *Operation) over(earlier *Operation) *Operation {
	if earlier == nil {
		return new(*o)
	}
	merged := *earlier
	if slices.Contains(o.written, "effect") || o.ReadOnly {
		merged.Effect, merged.ReadOnly = "", false
	}
	for field, value := range reflect.ValueOf(o).Elem().Fields() {
		if slices.Contains(o.written, field.Tag.Get("yaml")) {
			reflect.ValueOf(&merged).Elem().FieldByIndex(field.Index).Set(value)
		}
	}
	if earlier.Values != nil {
		merged.Values = maps.Clone(earlier.Values)
		maps.Copy(merged.Values, o.Values)
	}
	merged.Line = o.Line
	return &merged
}
