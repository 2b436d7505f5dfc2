package guard

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// withStoredValues puts the version that a record has now into its delete, in the query and in the body. It
// reports whether that changed anything. No other input is touched, so the delete still names the same record.
func (g *Guard) withStoredValues(remove, read journal.Request) (journal.Request, bool) {
	query, _ := url.ParseQuery(remove.Query)
	decoded, _ := schema.Decode([]byte(remove.Body))
	body, _ := decoded.(map[string]any)
	names := slices.DeleteFunc(slices.Concat(slices.Collect(maps.Keys(query)), schema.Names(body)), func(name string) bool {
		return !vocabulary.Records.Volatile.Ends(name) && !vocabulary.Refusals.Digest.Ends(name)
	})
	if len(names) == 0 {
		return remove, false
	}
	x, before := g.transmit(read, false), remove
	for _, name := range names {
		value, ok := envelope.Field(g.Graph.Envelope.Of(x), name)
		if parts := words.Split(name); !ok {
			value, _ = envelope.Field(g.Graph.Envelope.Of(x), parts[len(parts)-1])
		}
		if !x.OK() || envelope.Text(value) == "" {
			continue
		}
		if query.Has(name) {
			query.Set(name, envelope.Text(value))
			remove.Query = query.Encode()
		}
		if _, sent := body[name]; sent {
			body[name] = value
			remove.Body = string(schema.Encode(body))
		}
	}
	return remove, remove.Query != before.Query || remove.Body != before.Body
}

// lenders returns the own records that stand behind a record which has their id, or their unique name, under another path.
func (g *Guard) lenders(ref model.Ref) []*entry {
	source := ref.Resource.IDSource
	if source == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(g.kind(source).entries), func(e *entry) bool {
		named := isUnique(ref.ID(), g.RunID) && slices.Contains(slices.Collect(maps.Values(e.undo.Marks)), ref.ID())
		return !e.owned() || e.ref.ID() != ref.ID() && !named
	})
}

// namesNew reports a member that names a record of another kind by a text that no record of the run's has yet.
func (g *Guard) namesNew(e embedded) bool {
	name, isText := e.value.(string)
	g.mu.Lock()
	defer g.mu.Unlock()
	names := func(own *entry) bool { return isUnique(own.ref.ID(), g.RunID) && strings.Contains(name, own.ref.ID()) }
	return isText && !g.marks[name] && !slices.ContainsFunc(g.kind(e.resource).entries, names)
}
