package pagination

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// direction is the way that rows are asked to run.
type direction int

const (
	descending direction = iota - 1
	eitherWay
	ascending
)

func (d direction) String() string {
	switch d {
	case descending:
		return "descending"
	case ascending:
		return "ascending"
	default:
		return "any"
	}
}

func directionOf(word string) direction {
	switch {
	case vocabulary.Queries.Ascending.Has(word):
		return ascending
	case vocabulary.Queries.Descending.Has(word):
		return descending
	}
	return eitherWay
}

// sorter holds the inputs that order a list. Either may be nil.
type sorter struct{ key, order *paging.Input }

func findSorter(c *check.Case) (s sorter) {
	inputs := selectors(c)
	for _, k := range inputs {
		if s.order == nil && vocabulary.Queries.SortDirection.Has(k.Leaf) && givesDirection(k, inputs) {
			s.order = k
		}
	}
	for _, k := range inputs {
		sorts := vocabulary.Queries.SortKey.Has(k.Leaf) || vocabulary.Queries.SortKey.Has(k.Holder) && slices.Contains([]string{"field", "by", "key", "property"}, k.Leaf)
		if s.key == nil && k != s.order && sorts && element(k).Kind() == schema.String {
			s.key = k
		}
	}
	return s
}

// givesDirection goes by the documented values. Without any, an `order` is the direction if another input names the field.
func givesDirection(k *paging.Input, inputs []*paging.Input) bool {
	if documented := documentedTexts(k); len(documented) > 0 {
		return directionOf(documented[0]) != eitherWay
	}
	return k.Schema.Kind() == schema.String && !slices.Contains([]string{"sort", "orderby"}, words.Fold(k.Leaf)) &&
		slices.ContainsFunc(inputs, func(other *paging.Input) bool { return other != k && vocabulary.Queries.SortKey.Has(other.Leaf) })
}

// documentedTexts are an input's enum, or else its default and examples.
func documentedTexts(k *paging.Input) (texts []string) {
	s := element(k).Flat()
	values := s.Enum
	if len(values) == 0 {
		values = slices.Concat([]any{k.Schema.Flat().Default}, k.Schema.Flat().Examples, s.Examples)
		if k.Param != nil && k.Param.Schema == k.Schema {
			values = append(values, k.Param.Examples...)
		}
	}
	for _, v := range values {
		if several, ok := v.([]any); ok && len(several) > 0 {
			v = several[0]
		}
		if text, ok := v.(string); ok && text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// ordering is one way to ask for sorted rows.
type ordering struct {
	field     string
	direction direction
	values    []value
	// guessed is set where the spec does not show that the service understands the request.
	guessed bool
}

// parseKey reads "-name", "name,desc", "name desc", "name:desc", "NAME_DESC" and "nameDesc".
func parseKey(text string) (field string, d direction) {
	if field, ok := strings.CutPrefix(text, "-"); ok {
		return field, descending
	}
	if field, ok := strings.CutPrefix(text, "+"); ok {
		return field, ascending
	}
	if parts := words.Split(text); len(parts) > 1 && directionOf(parts[len(parts)-1]) != eitherWay {
		return strings.Join(parts[:len(parts)-1], "_"), directionOf(parts[len(parts)-1])
	}
	return text, eitherWay
}

// documented lists the orderings that the spec, or the config's value, vouches for.
func (s sorter) documented(c *check.Case) (all []ordering) {
	texts := documentedTexts(s.key)
	if given, ok := c.Op.Config.Values[s.key.Name].(string); ok {
		texts = []string{given}
	}
	for _, text := range texts {
		field, d := parseKey(text)
		if d == eitherWay && s.order != nil {
			all = append(all, s.spelt(text, ascending), s.spelt(text, descending))
			continue
		}
		if d == eitherWay && slices.Contains(texts, "-"+text) {
			d = ascending
		}
		all = append(all, ordering{field: field, direction: d, values: []value{set(s.key, text)}})
	}
	return all
}

// spelt asks for a field in a direction, in the way that is likeliest to be understood.
func (s sorter) spelt(field string, d direction) ordering {
	o := ordering{field: field, direction: d, values: []value{set(s.key, field)}}
	if s.order != nil {
		word, documented := s.word(d)
		o.values, o.guessed = append(o.values, set(s.order, word)), !documented
		return o
	}
	if d == ascending {
		o.direction = eitherWay
		return o
	}
	text := "-" + field
	switch {
	case s.key.Schema.Kind() == schema.Array && words.Fold(s.key.Leaf) == "sort":
		text = field + ",desc"
	case words.Fold(s.key.Leaf) == "orderby":
		text = field + " desc"
	}
	o.values, o.guessed = []value{set(s.key, text)}, true
	return o
}

func (s sorter) word(d direction) (word string, documented bool) {
	texts := documentedTexts(s.order)
	if i := slices.IndexFunc(texts, func(text string) bool { return directionOf(text) == d }); i >= 0 {
		return texts[i], true
	}
	if word = "asc"; d == descending {
		word = "desc"
	}
	if len(texts) > 0 && texts[0] == strings.ToUpper(texts[0]) {
		word = strings.ToUpper(word)
	}
	return word, len(texts) > 0 && len(element(s.order).Flat().Enum) == 0
}
