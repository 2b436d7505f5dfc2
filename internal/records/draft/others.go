package draft

import (
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file spots inputs that lead to someone else's record, though their names do not say so.

var (
	// idPhrase matches a description that begins "ID of the dock", "The dock's id" or 部门ID, but not "Length of the id".
	idPhrase = regexp.MustCompile(`(?i)^(?:the |an? )?(?:[\w']+ |\p{Han}+ ?)?(?:id|pk|primary key|主键)(?: of\b| for\b| ?[.,:(，（]|$)`)
	// recordName matches docks/2 and projects/7/docks/d2: what leads to the key, and the last collection in that.
	recordName = regexp.MustCompile(`^((?:[\w.-]*/)*([A-Za-z][\w-]*)/)[\w-]*\d[\w-]*(/?)$`)
)

func describedAsID(slot generate.Slot) bool {
	return idPhrase.MatchString(slot.Schema.Flat().Description) || slot.Param != nil && len(slot.Path) == 0 && idPhrase.MatchString(slot.Param.Description)
}

// shownAsRecord reports an input that the operation's answer, or the read of its record, documents as
// a record with an id: the request has berth: 2, and the answer berth: {id, name}, or berth_name or berthUrl beside it.
func (d *Draft) shownAsRecord(slot generate.Slot) bool {
	ops := []*model.Operation{d.Op}
	if r := d.Op.Acts(); r != nil && r.Read != nil {
		ops = append(ops, r.Read)
	}
	name := words.Fold(slot.Name)
	return name != "" && !d.isKey(slot) && slices.ContainsFunc(ops, func(op *model.Operation) bool {
		media := op.Success().JSON()
		return media != nil && slices.ContainsFunc(d.finder.Graph.Envelope.UnwrapSchema(media.Schema).Flat().Properties, func(p schema.Property) bool {
			rest, begins := strings.CutPrefix(words.Fold(p.Name), name)
			return begins && (p.Schema.Property("id") != nil && (rest == "" || rest == "detail" || rest == "info") || rest == "id" || rest == "name" || rest == "url")
		})
	})
}

// textExamples lists the examples of a free text in a write that must keep off the records of others.
func (d *Draft) textExamples(slot generate.Slot) (texts []string) {
	flat := slot.Schema.Flat()
	if d.Op.Effect == model.Read || d.finder.Policy.Mode == records.All || len(flat.Enum) > 0 {
		return nil
	}
	for _, example := range flat.Examples {
		if text, ok := example.(string); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// ownRecordName puts a key of the run's own into an example that is the relative path of a record.
func (d *Draft) ownRecordName(slot generate.Slot) (any, bool) {
	for _, text := range d.textExamples(slot) {
		parts := recordName.FindStringSubmatch(text)
		if parts == nil || !words.Plural(parts[2]) {
			continue
		}
		if r := d.finder.Graph.Named(d.Op, parts[2]); r != nil {
			name := parts[1] + d.ownID(slot, r) + parts[3]
			return name, len(slot.Schema.Validate(name, schema.Request)) == 0
		}
	}
	return nil, false
}

// freeCode generates a text in place of an example that a listed record has, where a create could be an upsert by it.
func (d *Draft) freeCode(slot generate.Slot) (any, bool) {
	examples := d.textExamples(slot)
	if len(examples) == 0 || slot.Param != nil {
		return nil, false
	}
	taken := d.finder.source.Taken(d.Op, slot.Name)
	if taken == nil || !slices.ContainsFunc(examples, func(text string) bool { return taken(text) }) {
		return nil, false
	}
	flat := slot.Schema.Flat()
	bare := &schema.Schema{Types: []string{schema.String}, Pattern: flat.Pattern, MinLength: flat.MinLength, MaxLength: flat.MaxLength}
	value, err := d.finder.Generator.Value(bare, slot.Name, generate.Options{Salt: d.salt + slot.Where(), Unique: true})
	return value, err == nil
}

// ownID is the key of one of the run's own records of another kind, or else a text that no record has.
func (d *Draft) ownID(slot generate.Slot, r *model.Resource) string {
	if r != d.Op.Acts() {
		if own, ok := d.referent(model.Reference{Resource: r}, slot); ok {
			return own.ID()
		}
	}
	return d.finder.RunID
}
