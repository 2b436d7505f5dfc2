package repair

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// Pool holds values that the service has shown. It offers none until it is opened, and then those of all
// answers so far in the order of the spec: what it offers must not depend on which answer came first.
// It is safe for concurrent use.
type Pool struct {
	mu      sync.Mutex
	answers map[answer][]shown
	open    []shown
	// keys has every value that may be the key of a record, from the moment that it is seen.
	keys map[string]bool
}

// answer names a read of one record.
type answer struct {
	operation int
	target    string
}

// shown is a value in an answer.
type shown struct {
	// name is the member's, folded. holder is the noun of the object around it.
	name, holder string
	value        any
	// under is the record that the read was addressed to.
	under model.Ref
	// source is the read. It is nil for a record at hand.
	source *model.Operation
}

func (s shown) text() string { return envelope.Text(s.value) }

// isKey reports a value by which a record may be found.
func (s shown) isKey() bool {
	return vocabulary.Records.ID[s.name] || slices.ContainsFunc(keyEndings, func(ending string) bool { return strings.HasSuffix(s.name, ending) }) || opaque.MatchString(s.text())
}

var (
	keyEndings = slices.Concat(vocabulary.Records.UsualKeys, slices.Collect(maps.Keys(vocabulary.Records.Name)), []string{"ids"})
	// opaque matches a UUID or a hash.
	opaque = regexp.MustCompile(`^[0-9a-fA-F-]{20,}$`)
)

// Bounds on what is kept of one answer.
const (
	rowsRead     = 5
	deepestShown = 3
	mostShown    = 150
	longestShown = 200
)

// Note keeps the values in the path and in the payload of a read that succeeded. It skips what holds the run's id, which will soon be gone.
func (p *Pool) Note(op *model.Operation, target model.Ref, payload any, runID string) {
	isOwn := func(text string) bool { return runid.In(text, runID) }
	if slices.ContainsFunc(target.Values, isOwn) {
		return
	}
	var values []shown
	holder := words.Noun(op.Route.Last())
	if r := cmp.Or(op.Resource, op.Acts()); r != nil {
		holder = r.Noun
	}
	if op.OnRecord() && target.Resource != nil {
		values = []shown{{name: words.Fold(target.Resource.Key().Name), holder: holder, value: target.ID()}}
	}
	rows, isList := payload.([]any)
	if !isList {
		rows = []any{payload}
	}
	var others []any
	for i := 0; i < len(rows) && len(others) < rowsRead; i++ {
		if !slices.ContainsFunc(valuesIn(rows[i], holder), func(s shown) bool { return isOwn(s.text()) }) {
			others = append(others, rows[i])
		}
	}
	values = append(values, valuesIn(others, holder)...)
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.answers == nil {
		p.answers, p.keys = map[answer][]shown{}, map[string]bool{}
	}
	for i := range values {
		if values[i].under, values[i].source = target, op; values[i].isKey() {
			p.keys[strings.ToLower(values[i].text())] = true
		}
	}
	p.answers[answer{op.Index, target.Key()}] = values
}

// valuesIn lists the scalars in a value, the outermost first. It leaves out secrets, and addresses such as URLs.
func valuesIn(value any, holder string) []shown {
	type member struct {
		shown
		depth int
	}
	var found []shown
	for queue := []member{{shown{holder: holder, value: value}, 0}}; len(queue) > 0 && len(found) < mostShown; queue = queue[1:] {
		switch m := queue[0]; value := m.value.(type) {
		case []any:
			for _, item := range value[:min(len(value), rowsRead)] {
				m.value = item
				queue = append(queue, m)
			}
		case map[string]any:
			for _, name := range schema.Names(value) {
				if m.depth < deepestShown && !secret.Sensitive(name) {
					queue = append(queue, member{shown{name: words.Fold(name), holder: cmp.Or(words.Noun(m.name), m.holder), value: value[name]}, m.depth + 1})
				}
			}
		case bool:
		default:
			text := m.text()
			same := func(other shown) bool {
				return other.name == m.name && other.holder == m.holder && other.text() == text
			}
			if text != "" && len(text) <= longestShown && !strings.Contains(text, "://") && !slices.ContainsFunc(found, same) {
				found = append(found, m.shown)
			}
		}
	}
	return found
}

// Open offers what has been noted so far.
func (p *Pool) Open() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.open = nil
	for _, a := range slices.SortedFunc(maps.Keys(p.answers), func(a, b answer) int {
		return cmp.Or(cmp.Compare(a.operation, b.operation), cmp.Compare(a.target, b.target))
	}) {
		p.open = append(p.open, p.answers[a]...)
	}
}

func (p *Pool) offered() []shown {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.open
}

// IsKey reports a text that has been seen as the key, or the name, of a record.
func (p *Pool) IsKey(text string) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.keys[strings.ToLower(text)]
}

// Values lists what may fit an input of an operation: values of its name in records of that kind, then in
// any, then those that have its format or pattern. Keys are among them only if they are asked for.
func (p *Pool) Values(slot generate.Slot, op *model.Operation, keys bool) []any {
	const enough = 12
	name, noun := words.Fold(slot.Name), ""
	if r := op.Acts(); r != nil {
		noun = r.Noun
	}
	if len(slot.Path) > 1 {
		noun = words.Noun(slot.Path[len(slot.Path)-2])
	}
	flat := slot.Schema.Flat()
	formed := flat.Kind() == schema.String && len(flat.Enum) == 0 && (flat.Pattern != nil || flat.Format != "") && len(flat.Validate("no such value", schema.Request)) > 0
	var values []any
	for _, fits := range []func(shown) bool{
		func(s shown) bool { return s.name == name && s.holder == noun },
		func(s shown) bool { return keys && s.holder+s.name == name },
		func(s shown) bool { return s.name == name || s.name == words.Noun(name) },
		func(s shown) bool { return keys && s.holder == words.Noun(name) && s.isKey() },
		func(s shown) bool { return formed && len(flat.Validate(s.value, schema.Request)) == 0 },
	} {
		for _, s := range p.offered() {
			if len(values) < enough && fits(s) && (keys || !s.isKey()) && !slices.Contains(values, s.value) {
				values = append(values, s.value)
			}
		}
	}
	return values
}
