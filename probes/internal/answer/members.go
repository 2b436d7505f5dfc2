package answer

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/absence"
)

// Members visits the members of a JSON body that the service's authors named,
// and reports whether there was a body. It leaves out the keys of free-form
// maps and all below a free-form value. An item of an array has the array's name.
// Where the spec does not describe a record, the record's own keys still count.
func Members(c *check.Case, p *check.Probe, visit func(schema.Member)) bool {
	body, ok := JSON(p)
	if !ok {
		return false
	}
	named := map[string]bool{}
	arrays := map[string]string{}
	schema.Walk(described(c, p), body, func(m schema.Member) {
		if m.Name == "" {
			m.Name = arrays[parent(m.Path)]
		}
		if m.MapKey || m.Name == "" {
			return
		}
		if _, isArray := m.Value.([]any); isArray {
			arrays[m.Path] = m.Name
		}
		named[m.Name] = true
		visit(m)
	})
	for _, record := range Records(c, p) {
		if _, hasID := envelope.Field(record, "id"); !hasID || declaresMembers(c, p) {
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(record)) {
			if !named[name] {
				visit(schema.Member{Path: name, Name: name, Value: record[name]})
			}
		}
	}
	return true
}

// parent is the path of the array that an item is in.
func parent(path string) string {
	return path[:max(strings.LastIndexByte(path, '['), 0)]
}

// described returns the schema that the spec gives a body, or nil.
func described(c *check.Case, p *check.Probe) *schema.Schema {
	if c.Op == nil || p.Intent == check.Stray {
		return nil
	}
	if media := c.Op.Response(p.Status).JSON(); media != nil {
		return media.Schema
	}
	return nil
}

// declaresMembers reports whether the spec has anything to say about the members of a body's records.
func declaresMembers(c *check.Case, p *check.Probe) bool {
	record := c.Graph.Envelope.UnwrapSchema(described(c, p))
	if Lists(c.Op) {
		record = c.Op.List.Row
	}
	return len(record.Flat().Properties) > 0
}

// Lists reports a read that answers with the records of a collection.
func Lists(op *model.Operation) bool {
	if op == nil || op.List == nil || op.Effect != model.Read {
		return false
	}
	return op.Resource != nil || op.List.Paged() || words.Plural(op.Route.Last()) && !vocabulary.Responses.Figures.Ends(op.Route.Last())
}

// ReadsOne reports a read of one record by its id.
func ReadsOne(op *model.Operation) bool {
	return op != nil && op.Effect == model.Read && op.List == nil && op.OnRecord() && absence.NamesRecord(op, op.Target)
}

// Records returns the resources in a successful read: the rows of a list, or the one record.
func Records(c *check.Case, p *check.Probe) []map[string]any {
	if _, ok := JSON(p); !ok || !p.Succeeded() {
		return nil
	}
	NoteRows(c, p)
	var values []any
	switch {
	case Lists(c.Op):
		values, _ = c.Op.List.Rows(p.Exchange)
	case ReadsOne(c.Op):
		values = []any{p.Payload()}
	}
	var records []map[string]any
	for _, value := range values {
		if record, ok := value.(map[string]any); ok {
			records = append(records, record)
		}
	}
	return records
}

// NoteRows tells a case that judges records whether a list had any to show.
func NoteRows(c *check.Case, p *check.Probe) {
	if Lists(c.Op) {
		rows, _ := c.Op.List.Rows(p.Exchange)
		c.Looked("", len(rows) > 0)
	}
}

// Echoed reports a member that may only hand back what the run sent: one that
// a client can write, in the answer to a write or to a read of the run's own record.
func Echoed(c *check.Case, p *check.Probe, name string) bool {
	if c.Op == nil {
		return false
	}
	if c.Op.Parameter(name) != nil && p.Input.Params[c.Op.Parameter(name)] != nil {
		return true
	}
	if c.Op.Safe() && (Lists(c.Op) || !c.Records().Owns(p.Target.Ref)) {
		return false
	}
	writers := []*model.Operation{c.Op}
	if r := c.Op.Acts(); r != nil {
		writers = append(writers, r.Create, r.Replace, r.Patch)
	}
	return slices.ContainsFunc(writers, func(op *model.Operation) bool {
		return op != nil && op.Body != nil && writable(op.Body.Content[0].Schema, name, 3)
	})
}

func writable(s *schema.Schema, name string, depth int) bool {
	flat := s.Flat()
	if s == nil || depth == 0 || flat.ReadOnly {
		return false
	}
	return writable(flat.Items, name, depth-1) || slices.ContainsFunc(flat.Properties, func(p schema.Property) bool {
		return p.Name == name && !p.Schema.Flat().ReadOnly || writable(p.Schema, name, depth-1)
	})
}
