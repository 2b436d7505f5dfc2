package model

import (
	"encoding/json"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Ref names one record. The zero Ref is the target of a path without variables.
type Ref struct {
	Resource *Resource
	// Values are those of the resource's variables, unescaped.
	Values []string
}

// Parent names the record that this one is nested in.
func (r Ref) Parent() Ref {
	if r.Resource == nil {
		return Ref{}
	}
	return Ref{r.Resource.Parent, r.Values[:r.Resource.Inherited()]}
}

// ID is the value that ends the record's path.
func (r Ref) ID() string { return r.Values[len(r.Values)-1] }

// IDOrEmpty is ID for a Ref that may be the zero one.
func (r Ref) IDOrEmpty() string {
	if r.Resource == nil {
		return ""
	}
	return r.ID()
}

// WithID names a sibling.
func (r Ref) WithID(id string) Ref {
	values := slices.Clone(r.Values)
	values[len(values)-1] = id
	return Ref{r.Resource, values}
}

// Under names the record with the same id under another parent.
func (r Ref) Under(parent Ref) Ref {
	return Ref{r.Resource, slices.Concat(parent.Values, r.Values[len(parent.Values):])}
}

// Child names a record of a nested resource.
func (r Ref) Child(child *Resource, ids ...string) Ref {
	return Ref{child, slices.Concat(r.Values, ids)}
}

// Key tells records apart; it suits maps.
func (r Ref) Key() string {
	if r.Resource == nil {
		return ""
	}
	return r.Resource.shape + "\x00" + strings.Join(r.Values, "\x00")
}

// String is the record's path below the base path.
func (r Ref) String() string {
	if r.Resource == nil {
		return ""
	}
	next := 0
	return variable.ReplaceAllStringFunc(r.Resource.Template, func(name string) string {
		if next++; next > len(r.Values) {
			return name
		}
		return url.PathEscape(r.Values[next-1])
	})
}

var (
	wholeNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)$`)
)

// IsID reports names such as id, bookId and book_uuid.
func IsID(name string) bool { return vocabulary.Records.ID.Ends(name) }

// referent splits bookId or book_slug into the noun and whether a key word followed it.
func referent(name string) (noun string, keyed bool) {
	parts := words.Split(name)
	if len(parts) > 1 && isKeyWord(parts[len(parts)-1]) {
		return words.Noun(strings.Join(parts[:len(parts)-1], " ")), true
	}
	return words.Noun(name), false
}

// IsKey reports whether a property of the resource's body holds the record's own id.
func (r *Resource) IsKey(name string) bool {
	return words.FoldsTo(name, "id") || slices.ContainsFunc(r.keys, func(key string) bool { return words.FoldsTo(name, key) })
}

// keyNames are the folded names under which a record holds one of its own variables.
func (r *Resource) keyNames(variable string) []string {
	folded := words.Fold(variable)
	names := []string{folded}
	if short := strings.TrimPrefix(folded, r.Noun); short != folded && short != "" {
		return append(names, short)
	}
	return append(names, r.Noun+folded)
}

// keyCandidates are the folded names under which a record may hold its key, the likeliest first.
func (r *Resource) keyCandidates() []string {
	return slices.Concat(r.keys, []string{r.Noun + "id"}, vocabulary.Records.UsualKeys)
}

// Sighting is a record's name as read from its data.
type Sighting struct {
	Ref Ref
	// Via is the field, header or link that gave the id.
	Via string
}

// Locate reads from a record which Ref it may have, the likeliest first. The
// known values are those of the leading variables.
func (r *Resource) Locate(known []string, record any) []Sighting {
	values := slices.Clone(known[:min(len(known), len(r.Variables)-1)])
	for i := len(values); i < len(r.Variables)-1; i++ {
		value, ok := r.outerValue(i, record)
		if !ok {
			return nil
		}
		values = append(values, value)
	}
	var found []Sighting
	add := func(via string, value any) {
		id, ok := idText(r.Key(), value)
		if ok && !slices.ContainsFunc(found, func(s Sighting) bool { return s.Ref.ID() == id }) {
			found = append(found, Sighting{Ref{r, append(slices.Clone(values), id)}, via})
			if whole := envelope.Text(value); r.maySpan(whole) {
				found = append(found, Sighting{Ref{r, append(slices.Clone(values), whole)}, via + " in full"})
			}
		}
	}
	if _, isObject := record.(map[string]any); !isObject {
		add("value", record)
		return found
	}
	for _, name := range envelope.Among(record, r.keyCandidates()) {
		value, _ := envelope.Field(record, name)
		add(name, value)
	}
	if len(found) == 0 && !IsID(r.Key().Name) {
		for _, name := range r.unusualKeys(record) {
			value, _ := envelope.Field(record, name)
			add(words.Fold(name), value)
		}
	}
	return found
}

// maySpan reports a text with slashes that may be a key as a whole, as the branch fix/login is. A URL or a resource name is not.
func (r *Resource) maySpan(text string) bool {
	if !strings.Contains(text, "/") || isLink(text) || r.Key().Schema.Kind() == schema.Integer {
		return false
	}
	parts := strings.Split(text, "/")
	return words.Noun(parts[len(parts)-2]) != r.Noun
}

// outerValue finds a parent's id, or the first part of a composite key, in a record.
func (r *Resource) outerValue(i int, record any) (string, bool) {
	v, owner := r.Variables[i], r
	for i < owner.Inherited() {
		owner = owner.Parent
	}
	names := owner.keyNames(v.Name)
	if owner != r {
		names = slices.DeleteFunc(append(names, owner.Noun+"id", owner.Noun), func(name string) bool { return isKeyWord(name) })
	}
	for _, name := range names {
		value, _ := envelope.Field(record, name)
		if id, ok := idText(v, value); ok {
			return id, true
		}
		for _, key := range slices.Concat([]string{"login"}, vocabulary.Records.UsualKeys) {
			inner, _ := envelope.Field(value, key)
			if id, ok := idText(v, inner); ok {
				return id, true
			}
		}
	}
	if choices := v.Schema.Flat().Enum; len(choices) > 0 {
		return idText(v, choices[0])
	}
	return "", false
}

// idText returns a value as a path segment, if it can be that variable's. A
// resource name such as shelves/1/books/2 gives its last part.
func idText(v *spec.Parameter, value any) (string, bool) {
	if _, isBool := value.(bool); isBool {
		return "", false
	}
	text := envelope.Text(value)
	text = text[strings.LastIndex(text, "/")+1:]
	if text == "" || text == "." || text == ".." {
		return "", false
	}
	if v.Schema.Kind() == schema.Integer && !wholeNumber.MatchString(text) {
		return "", false
	}
	return text, true
}

// Typed returns an id as the JSON value that a schema asks for.
func Typed(s *schema.Schema, id string) any {
	if kind := s.Kind(); (kind == schema.Integer || kind == schema.Number) && wholeNumber.MatchString(id) {
		return json.Number(id)
	}
	if s.Kind() == schema.Array {
		return []any{Typed(s.Flat().Items, id)}
	}
	return id
}

// isKeyWord reports a word that may end the name of a variable or a reference.
func isKeyWord(word string) bool { return vocabulary.Records.ID[word] || vocabulary.Records.Key[word] }

func endsInKeyWord(name string) bool { return IsID(name) || vocabulary.Records.Key.Ends(name) }
