package lifecycle

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

func managed(name string) bool {
	return vocabulary.Responses.Stamp.In(name) || vocabulary.Responses.Managed.Ends(name) || vocabulary.Records.State.Ends(name) || secret.Sensitive(name)
}

func reference(name string) bool { return model.IsID(name) }

// written is what a client put into a record.
type written struct {
	*check.Case
	resource *model.Resource
	body     any
	schema   *schema.Schema
	// answer is the payload that the write returned, or nil.
	answer any
}

func writtenBy(c *check.Case, r *model.Resource, write *check.Probe) written {
	w := written{Case: c, resource: r, body: write.Input.Body, answer: write.Payload()}
	if write.Input.Media != nil {
		w.schema = write.Input.Media.Schema
	}
	return w
}

// writtenByCreate is what the run created a record with.
func writtenByCreate(c *check.Case, target records.Target) written {
	w := written{Case: c, resource: target.Resource, body: target.Sent, answer: target.Data}
	if create := target.Resource.Create; create != nil && create.Body != nil {
		w.schema = c.Graph.Envelope.UnwrapSchema(create.Body.Content[0].Schema)
	}
	return w
}

// member is one written value, as a record shows it.
type member struct {
	path, name   string
	sent, stored any
	required     bool
	kept         bool
}

// recordSchema describes what the resource's GET returns, or is nil.
func recordSchema(c *check.Case, r *model.Resource) *schema.Schema {
	if r == nil || r.Read == nil {
		return nil
	}
	if media := r.Read.Success().JSON(); media != nil {
		return c.Graph.Envelope.UnwrapSchema(media.Schema)
	}
	return nil
}

// in finds the written values in a record. It leaves out those that the record need not show.
func (w written) in(record any) []member {
	body, sent, shows := w.body, w.schema, recordSchema(w.Case, w.resource)
	if !slices.ContainsFunc(names(body), func(name string) bool { return holds(record, name) || shows.Property(name) != nil }) {
		body, sent = w.Graph.Envelope.Unwrap(body), w.Graph.Envelope.UnwrapSchema(sent)
	}
	return w.members("", body, record, sent, shows)
}

func names(object any) []string {
	members, _ := object.(map[string]any)
	return slices.Sorted(maps.Keys(members))
}

func (w written) members(prefix string, body, record any, sent, shows *schema.Schema) []member {
	if _, ok := record.(map[string]any); !ok {
		return nil
	}
	sent, shows = sent.For(body, schema.Request), shows.For(record, schema.Response)
	var found []member
	for _, name := range names(body) {
		m := member{path: prefix + name, name: name, sent: envelope.Fields(body)[name], required: sent.Requires(name, schema.Request)}
		stored, present := envelope.Field(record, name)
		input, output := sent.Member(name), shows.Property(name)
		switch {
		case managed(name) && !w.resource.IsKey(name), oneWay(input), oneWay(output) && !output.Flat().ReadOnly, blank(m.sent):
		case stored == nil && !w.mustShow(shows, name, present):
		case schema.TypeOf(m.sent) == schema.Object && schema.TypeOf(stored) == schema.Object:
			found = append(found, w.members(m.path+".", m.sent, stored, input, output)...)
		default:
			m.stored, m.kept = stored, alike(m.sent, stored) || zero(m.sent) && schema.Equal(stored, input.Flat().Default)
			m.kept = m.kept || stored == nil && (isDefault(m.sent, input) || isDefault(m.sent, output))
			found = append(found, m)
		}
	}
	return found
}

// isDefault reports a value that a serialiser may leave out: the documented default, or else the first of an enum, as in protobuf.
func isDefault(value any, s *schema.Schema) bool {
	flat := s.Flat()
	if flat.Default == nil && len(flat.Enum) > 0 {
		return schema.Equal(value, flat.Enum[0])
	}
	return schema.Equal(value, flat.Default)
}

func oneWay(s *schema.Schema) bool {
	flat, respelled := s.Flat(), vocabulary.Responses.RespelledFormat
	return flat.ReadOnly || flat.WriteOnly || respelled.Has(flat.Format) || flat.Items != nil && respelled.Has(flat.Items.Flat().Format)
}

// mustShow reports whether a member that is null or left out was lost. One that breaks the schema so is for contract/schema.
func (w written) mustShow(shows *schema.Schema, name string, present bool) bool {
	if present {
		return len(shows.Property(name).Validate(nil, schema.Response)) == 0
	}
	projects := w.resource.Read != nil && slices.ContainsFunc(w.resource.Read.Parameters, func(p *spec.Parameter) bool {
		return vocabulary.Queries.Projection.In(p.Name)
	})
	return shows.Property(name) != nil && !shows.Requires(name, schema.Response) && !projects
}

func keeps(members []member, path string) bool {
	return slices.ContainsFunc(members, func(m member) bool { return m.path == path && m.kept })
}

// unsaved returns the written values that a record lacks. An id that the
// service openly replaced in its answer is the service's to choose, unless it is a key that clients choose.
func (w written) unsaved(record any) []member {
	echo := w.in(w.answer)
	return slices.DeleteFunc(w.in(record), func(m member) bool {
		chosen := w.Setting.Bool("client-id") && w.resource.IsKey(m.path)
		return m.kept || reference(m.name) && !keeps(echo, m.path) && !chosen
	})
}

// sure reports a value that is the client's to set: the service echoed it or requires it, or it is free text.
func (w written) sure(m member) bool {
	if w.listsNames(m) && unique(w.Case, m.sent) {
		return keeps(w.in(w.answer), m.path)
	}
	return m.required || keeps(w.in(w.answer), m.path) || w.resource.IsKey(m.path) || unique(w.Case, m.sent)
}

// listsNames reports a list such as events or teams, from which a service may drop the names that it does not know.
func (w written) listsNames(m member) bool {
	items, _ := m.sent.([]any)
	parts := words.Split(m.name)
	if len(items) == 0 || len(parts) == 0 || schema.TypeOf(items[0]) != schema.String {
		return false
	}
	return vocabulary.Inputs.Trigger.Ends(m.name) || w.Graph.Named(w.Op, parts[len(parts)-1]) != nil
}

// unique reports a value that holds the run's token.
func unique(c *check.Case, value any) bool {
	return runid.In(value, c.Records().Marker())
}

// changedBetween returns the written values that one read shows and a later one does not, and the lists that grew in between.
func (w written) changedBetween(before, after *check.Probe) []member {
	earlier := w.in(before.Payload())
	var changed []member
	for _, m := range w.in(after.Payload()) {
		i := slices.IndexFunc(earlier, func(old member) bool { return old.path == m.path && old.kept })
		if i >= 0 && (!m.kept || length(m.stored) > length(earlier[i].stored)) {
			m.sent = earlier[i].stored
			changed = append(changed, m)
		}
	}
	return changed
}

func length(value any) int {
	items, _ := value.([]any)
	return len(items)
}

// differing is a finding about members. The message has %s where their names go.
func differing(cause, message string, members []member, evidence *check.Probe) check.Finding {
	const most = 3
	var paths, want, got []string
	for _, m := range members[:min(most, len(members))] {
		paths = append(paths, m.path)
		want = append(want, m.path+": "+string(schema.Encode(m.sent)))
		got = append(got, m.path+": "+string(schema.Encode(m.stored)))
	}
	if len(members) > most {
		paths = append(paths, "more")
	}
	return check.Finding{
		Cause: cause, Message: strings.Replace(message, "%s", strings.Join(paths, ", "), 1),
		Expected: strings.Join(want, ", "), Actual: strings.Join(got, ", "), Probe: evidence,
	}
}

// persisted reads a record after a write, and judges whether it holds what was sent. It returns the read if so.
func persisted(c *check.Case, target records.Target, write *check.Probe) (*check.Probe, bool) {
	w := writtenBy(c, target.Resource, write)
	read := await(c, target, write, w.settled)
	return read, shown(c, read) && w.judge(write, read)
}

// settled reports a read that waiting would not improve on.
func (w written) settled(read *check.Probe) bool {
	return read.MeantStatus() >= 500 || read.Succeeded() && len(w.unsaved(read.Payload())) == 0
}

// judge reports whether a read shows what a write sent, and notes the verdict.
func (w written) judge(write, read *check.Probe) bool {
	lost := w.unsaved(read.Payload())
	switch {
	case len(lost) == 0:
		w.Pass()
		return true
	case deferred(write):
		omitDeferred(w.Case)
		return false
	}
	f := differing("not stored", write.Describe()+", but a GET of the record does not show %s as sent", lost, write)
	switch f.Warn = !slices.ContainsFunc(lost, w.sure); {
	case f.Warn && w.listsNames(lost[0]):
		f.Message += "; if the service takes only names that it knows, give some under `values`"
	case f.Warn:
		f.Message += "; if the service sets that itself, mark it readOnly"
	}
	w.Report(f)
	return false
}

// changesWhenRead reports, and notes, a record that a mere read changes. That is for lifecycle/safe-read, and hides what a write did.
func changesWhenRead(c *check.Case, target records.Target, changed []member, last *check.Probe) bool {
	again := fetch(c, target).Payload()
	for _, m := range changed {
		a, _ := envelope.At(last.Payload(), m.path)
		if b, _ := envelope.At(again, m.path); !schema.Equal(a, b) && length(a) == 0 {
			c.Omit("the record changes from one read to the next", "a GET that changes nothing")
			return true
		}
	}
	return false
}

func holds(record any, name string) bool {
	_, ok := envelope.Field(record, name)
	return ok
}
