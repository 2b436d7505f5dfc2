package repair

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// complaint is one thing that a refusal says.
type complaint struct {
	// field holds the names that lead to the input, where the refusal has a member for that.
	field []string
	// pointed is set where that member is meant for it, and is not just the key of the text.
	pointed bool
	text    string
}

// Bounds on what is read of a refusal.
const (
	mostComplaints   = 24
	longestComplaint = 600
)

// complaintsOf reads a refusal. It knows no framework: it looks for objects that point at a field
// (loc, field, pointer), for texts that are filed under the name of one, and for any other text.
func complaintsOf(x *client.Exchange) []complaint {
	var found []complaint
	if body, _ := x.JSON(); body != nil {
		found = collect(nil, body, nil)
	} else if x.MediaType() != "text/html" {
		found = []complaint{{text: string(x.Body[:min(len(x.Body), longestComplaint)])}}
	}
	return found[:min(len(found), mostComplaints)]
}

func collect(found []complaint, value any, keys []string) []complaint {
	v := &vocabulary.Refusals
	switch value := value.(type) {
	case string:
		if len(keys) > 0 && (v.Text.Has(keys[len(keys)-1]) || vocabulary.Outcomes.Message.Has(keys[len(keys)-1])) && len(keys) == 1 {
			keys = nil
		}
		// Some frameworks join their messages into one text.
		for part := range strings.FieldsFuncSeq(value[:min(len(value), longestComplaint)], func(r rune) bool { return r == '\n' || r == ';' || r == '；' }) {
			found = append(found, complaint{field: steps(strings.Join(keys, ".")), text: part})
		}
	case []any:
		for _, item := range value {
			found = collect(found, item, keys)
		}
	case map[string]any:
		if field := pointer(value, len(keys) == 0); len(field) > 0 {
			text := strings.Join(textsIn(value), " · ")
			return append(found, complaint{field, true, text[:min(len(text), longestComplaint)]})
		}
		for _, name := range schema.Names(value) {
			if _, listed := value[name].([]any); !v.Aside.Has(name) || listed && len(keys) > 0 || len(keys) == 1 && v.Text.Has(keys[0]) && words.Plural(keys[0]) {
				found = collect(found, value[name], append(slices.Clip(keys), name))
			}
		}
	}
	return found
}

// pointer returns the field that an object is about. At the top of a body, `path` and `name` mean the URL and the kind of error.
func pointer(object map[string]any, top bool) []string {
	v := &vocabulary.Refusals
	if source, ok := object["source"].(map[string]any); ok {
		return pointer(source, false)
	}
	saysWhy := slices.ContainsFunc(schema.Names(object), func(name string) bool { return v.Text.Has(name) || vocabulary.Outcomes.Message.Has(name) })
	for _, member := range v.Field {
		value, _ := envelope.Field(object, member)
		if _, listed := value.([]any); !saysWhy && (listed || v.VagueField[member]) || top && v.VagueField[member] {
			continue
		}
		if field := steps(strings.Join(textsIn(value), ".")); len(field) > 0 {
			return field
		}
	}
	return nil
}

// steps splits body.items[0].name or #/items/0/name into items and name.
func steps(field string) []string {
	names := strings.FieldsFunc(field, func(r rune) bool { return strings.ContainsRune("./[]#$ ", r) })
	names = slices.DeleteFunc(names, func(name string) bool { return strings.Trim(name, "0123456789") == "" })
	if len(names) > 1 && vocabulary.Refusals.Location.Has(names[0]) {
		return names[1:]
	}
	return names
}

// textsIn lists what a value says, without the members that point at a field or repeat the request. Items of a list are quoted.
func textsIn(value any) (texts []string) {
	v := &vocabulary.Refusals
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			texts = append(texts, textsIn(item)...)
		}
	case map[string]any:
		for _, name := range schema.Names(value) {
			if v.Aside.Has(name) || slices.Contains(v.Field, words.Fold(name)) {
				continue
			}
			inner := textsIn(value[name])
			if _, listed := value[name].([]any); listed && !v.Text.Has(name) && len(inner) > 0 {
				inner = []string{"[" + strings.Join(inner, ", ") + "]"}
			}
			texts = append(texts, inner...)
		}
	default:
		if text := envelope.Text(value); text != "" {
			texts = []string{text}
		}
	}
	return texts
}

var (
	latinRun = regexp.MustCompile(`[A-Za-z0-9_]+`)
	// varying matches the words in which two refusals of one meaning differ: ids, times and the run's own values.
	varying = regexp.MustCompile(`[\w.@:/+-]*\d[\w.@:/+-]*`)
)

// wordsOf splits a text, also where Chinese stands next to English without a space.
func wordsOf(text string) []string { return words.Split(latinRun.ReplaceAllString(text, " $0 ")) }

// gist is the same for two refusals that say the same about different values.
func gist(status int, complaints []complaint, inputs []Input) string {
	said := make([]string, len(complaints))
	for i, c := range complaints {
		for _, in := range inputs {
			if text := sentText(in); text != "" {
				c.text = strings.ReplaceAll(c.text, text, "")
			}
		}
		said[i] = fmt.Sprint(c.field, wordsOf(varying.ReplaceAllString(c.text, "")))
	}
	slices.Sort(said)
	return fmt.Sprint(status, said)
}

// PointsAt reports a refusal that files a complaint under the whole path of an input. Its name in prose does not count.
func PointsAt(x *client.Exchange, slot generate.Slot) bool {
	path := steps(slot.Dotted())
	return len(path) > 0 && slices.ContainsFunc(complaintsOf(x), func(c complaint) bool {
		field := c.field
		if len(field) > len(path) && vocabulary.Refusals.Text.Has(field[0]) {
			field = field[1:]
		}
		return slices.Equal(field, path)
	})
}

// SayTheSame reports two answers of an operation that differ in no more than the values which they quote.
func SayTheSame(op *spec.Operation, a, b Try) bool {
	said := func(t Try) string {
		return gist(t.Exchange.MeantStatus(), complaintsOf(t.Exchange), Inputs(op, t.Input))
	}
	return said(a) == said(b)
}

// sentText is the text in an input, if it is long enough to be recognised in a message.
func sentText(in Input) string {
	const shortest = 4
	value := in.Value
	if items, _ := value.([]any); len(items) > 0 {
		value = items[0]
	}
	if text := envelope.Text(value); len(text) >= shortest && schema.TypeOf(value) != schema.Boolean {
		return text
	}
	return ""
}

// Blamed lists the inputs of a request that its refusal names.
func Blamed(op *spec.Operation, sent wire.Input, x *client.Exchange) (slots []generate.Slot) {
	inputs := slices.DeleteFunc(Inputs(op, sent), func(in Input) bool { return !in.Sent })
	for _, c := range complaintsOf(x) {
		if blamed := c.blamed(inputs); len(blamed) > 0 {
			slots = append(slots, blamed[0].Slot)
		}
	}
	return slots
}

// blamed returns the inputs that a complaint is about, the likeliest first.
func (c complaint) blamed(inputs []Input) []Input {
	if pointed := c.pointedAt(inputs); len(pointed) > 0 {
		return append(pointed, slices.DeleteFunc(c.named(inputs), func(in Input) bool { return in.Is(pointed[0].Slot) })...)
	}
	quoting := slices.DeleteFunc(slices.Clone(inputs), func(in Input) bool {
		// A plain word may stand in a message by chance.
		text := sentText(in)
		return text == "" || !strings.Contains(c.text, text) || !varying.MatchString(text) && !slices.Contains(quotedIn(c.text), text)
	})
	for _, in := range c.named(inputs) {
		if !slices.ContainsFunc(quoting, func(other Input) bool { return other.Is(in.Slot) }) {
			quoting = append(quoting, in)
		}
	}
	if len(quoting) > 0 {
		return quoting
	}
	return c.described(inputs)
}

// pointedAt returns the input whose path agrees best with the end of the field.
func (c complaint) pointedAt(inputs []Input) []Input {
	var best []Input
	longest := 0
	for _, in := range inputs {
		names, shared := steps(in.Dotted()), 0
		for shared < min(len(names), len(c.field)) && words.Fold(names[len(names)-1-shared]) == words.Fold(c.field[len(c.field)-1-shared]) {
			shared++
		}
		if shared > longest {
			best, longest = []Input{in}, shared
		}
	}
	return best
}

// named returns the inputs whose names stand in the text, however they are spelt there: the longest names first, then in the order of the text.
func (c complaint) named(inputs []Input) []Input {
	const longestName = 5
	var found []Input
	said := wordsOf(c.text)
	for n := longestName; n > 0; n-- {
		for i := 0; i+n <= len(said); i++ {
			if slices.Contains(said[i:i+n], "") {
				continue
			}
			phrase, before := words.Noun(strings.Join(said[i:i+n], " ")), len(found)
			for _, in := range inputs {
				if words.Noun(in.Name) == phrase && !slices.ContainsFunc(found, func(other Input) bool { return other.Is(in.Slot) }) {
					found = append(found, in)
				}
			}
			if len(found) > before {
				clear(said[i : i+n])
			}
		}
	}
	return found
}

// described returns the inputs that the text calls by the words of their description, as Chinese services do, or by the long form of their name.
func (c complaint) described(inputs []Input) []Input {
	const shortestAbbreviation = 3
	var best []Input
	highest := 0
	for _, in := range inputs {
		label, _, _ := strings.Cut(strings.Map(func(r rune) rune {
			if strings.ContainsRune(",.:;(，。：；（", r) {
				return '\n'
			}
			return r
		}, in.description()), "\n")
		score := sharedHan(label, c.text)
		if folded := words.Fold(label); len(folded) > shortestAbbreviation && strings.Contains(words.Fold(c.text), folded) {
			score = len([]rune(folded)) + 1
		} else if name := words.Fold(in.Name); len(name) >= shortestAbbreviation && slices.ContainsFunc(wordsOf(c.text), func(word string) bool { return strings.HasPrefix(word, name) }) {
			score = max(score, 1)
		}
		if score > highest {
			best, highest = nil, score
		}
		if score == highest && score > 0 {
			best = append(best, in)
		}
	}
	return best
}

// sharedHan is the length of the longest run of Chinese characters that two texts share. One alone means nothing.
func sharedHan(label, text string) (longest int) {
	runes := []rune(label)
	for i := range runes {
		for end := i + 1; end <= len(runes) && unicode.Is(unicode.Han, runes[end-1]) && strings.Contains(text, string(runes[i:end])); end++ {
			if end-i > 1 {
				longest = max(longest, end-i)
			}
		}
	}
	return longest
}
