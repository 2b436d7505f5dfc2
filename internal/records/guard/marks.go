package guard

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// markOfID is the mark that holds a record's `id` member, which need not be the id in its path.
	markOfID = "#id"
	// markOfUnread is there where the spec has no GET for the record, so that a 404 to one says nothing.
	markOfUnread = "#unread"
	// markOfMasked is there where the journal lacks a secret that the record's requests need.
	markOfMasked = "#masked"
	// markOfVersion1 is given to the records of a journal that stores no read. It is never written.
	markOfVersion1 = "#version1"
	// markOfLate holds the Unix time of a create that the service may carry out later.
	markOfLate = "#late"
	// markOfResource holds the template of a record that a request embeds.
	markOfResource = "#resource"
	// longestMark keeps the journal small.
	longestMark = 120
)

// marksOf returns the values by which a record can be recognised: the texts
// that hold the run's runID or, where there is none, its plain members.
func marksOf(record any, runID string) (marks map[string]string, unique bool) {
	marks = map[string]string{}
	type member struct {
		name  string
		value any
	}
	// The outermost members come first, so that the name of an embedded record does not pass for the record's own.
	for queue := []member{{"", record}}; len(queue) > 0; queue = queue[1:] {
		name := queue[0].name
		switch v := queue[0].value.(type) {
		case map[string]any:
			for _, key := range schema.Names(v) {
				queue = append(queue, member{key, v[key]})
			}
		case []any:
			for _, item := range v {
				queue = append(queue, member{name, item})
			}
		case string:
			if _, taken := marks[name]; !taken && isUnique(v, runID) && !secret.Sensitive(name) {
				marks[name] = shorten(v)
			}
		}
	}
	if len(marks) > 0 {
		return marks, true
	}
	for name, value := range envelope.Fields(record) {
		if text := envelope.Text(value); text != "" && !secret.Sensitive(name) {
			marks[name] = shorten(text)
		}
	}
	return marks, false
}

func shorten(text string) string {
	return strings.ToValidUTF8(text[:min(len(text), longestMark)], "")
}

func lowered(record any) string { return strings.ToLower(string(schema.Encode(record))) }

func (g *Guard) holdsRunID(record any) bool { return runid.In(record, g.RunID) }

// bears reports whether a record holds one of the unique marks, in any letter case.
func bears(marks map[string]string, record any) bool {
	text := lowered(record)
	for name, mark := range marks {
		if !strings.HasPrefix(name, "#") && strings.Contains(text, strings.Trim(lowered(mark), `"`)) {
			return true
		}
	}
	return false
}

// disagree reports two records that have different names.
func disagree(answered, stored any) bool {
	for name, value := range envelope.Fields(stored) {
		if shown, ok := envelope.Field(answered, name); ok && vocabulary.Records.Name.Has(name) && !schema.Equal(shown, value) {
			return true
		}
	}
	return false
}

// Is reports whether stored data is that of an own record, and not of another that was given its id.
func (g *Guard) Is(own records.Record, stored any) bool {
	marks, unique := marksOf(own.Sent, g.RunID)
	if unique && (g.contradicts(marks, stored) || g.holdsRunID(stored)) {
		return bears(marks, stored)
	}
	return recognise(marks, g.RunID, stored) != otherRecord
}

// age says how long before an answer a record claims to have been created, by
// the service's own clock where it shows. A time without a zone says nothing.
func age(record any, x *client.Exchange) (time.Duration, bool) {
	born, known := createdAt(record)
	return answeredAt(x).Sub(born), known
}

func answeredAt(x *client.Exchange) time.Time {
	if now, err := http.ParseTime(x.Header.Get("Date")); err == nil {
		return now
	}
	return x.Started
}

func createdAt(record any) (time.Time, bool) {
	for name, value := range envelope.Fields(record) {
		if !vocabulary.Records.Created.Has(name) {
			continue
		}
		text := envelope.Text(value)
		if born, err := time.Parse(time.RFC3339, text); err == nil {
			return born, true
		}
		switch n, err := strconv.ParseInt(text, 10, 64); {
		case err == nil && len(text) == 10:
			return time.Unix(n, 0), true
		case err == nil && len(text) == 13:
			return time.UnixMilli(n), true
		}
	}
	return time.Time{}, false
}

// predates allows a day, for local times that are wrongly labelled as UTC.
func predates(record any, x *client.Exchange) bool {
	old, known := age(record, x)
	return known && old > 24*time.Hour
}

func justBorn(record any, x *client.Exchange) bool {
	old, known := age(record, x)
	return known && old.Abs() < x.Duration+2*time.Second
}

// agrees reports a record that has every one of some plain marks.
func agrees(marks map[string]string, record any) bool {
	for name, mark := range marks {
		if value, _ := envelope.Field(record, name); shorten(envelope.Text(value)) != mark {
			return false
		}
	}
	return len(marks) > 0
}

func isUnique(text, runID string) bool { return runid.In(text, runID) }

func uniqueMarks(marks map[string]string, runID string) map[string]string {
	unique := maps.Clone(marks)
	maps.DeleteFunc(unique, func(name, mark string) bool { return strings.HasPrefix(name, "#") || !isUnique(mark, runID) })
	return unique
}

// valuesOf returns what an update writes into a record: its unique values, and its plain members too.
func valuesOf(record any, runID string) map[string]string {
	values, _ := marksOf(record, runID)
	for name, value := range envelope.Fields(record) {
		if text := envelope.Text(value); text != "" && !secret.Sensitive(name) {
			values[name] = shorten(text)
		}
	}
	return values
}

// fieldOf is the member that a mark is for. A record that had several values there has marks such as name and name#3.
func fieldOf(mark string) string {
	field, _, _ := strings.Cut(mark, "#")
	return field
}

// holdsMarkInPlace reports a record that has a mark in the very member that it was sent in.
func holdsMarkInPlace(marks map[string]string, record any) bool {
	for name, mark := range marks {
		if value, _ := envelope.Field(record, fieldOf(name)); fieldOf(name) != "" && strings.HasPrefix(comparedAs(value), strings.ToLower(mark)) {
			return true
		}
	}
	return false
}

// holdsMarkExactly is holdsMarkInPlace for a record that has added nothing to the mark.
func holdsMarkExactly(marks map[string]string, record any) bool {
	for name, mark := range marks {
		if value, _ := envelope.Field(record, fieldOf(name)); fieldOf(name) != "" && comparedAs(shorten(envelope.Text(value))) == comparedAs(mark) {
			return true
		}
	}
	return false
}

// isNamedBy reports a record whose name is one of some marks.
func isNamedBy(marks map[string]string, record any) bool {
	for name, value := range envelope.Fields(record) {
		if naturalKey(name) && slices.Contains(slices.Collect(maps.Values(marks)), envelope.Text(value)) {
			return true
		}
	}
	return false
}

// contradicts reports a record without the run id that has other text where the run put a mark.
func (g *Guard) contradicts(marks map[string]string, record any) bool {
	for name := range marks {
		if value, _ := envelope.Field(record, name); envelope.Text(value) != "" {
			return !g.holdsRunID(record)
		}
	}
	return false
}

// recognition says whether stored data is that of the record with some marks.
type recognition int

const (
	// unknownRecord: the data has nothing to tell by.
	unknownRecord recognition = iota
	sameRecord
	otherRecord
)

// recognise goes by the members that the run wrote. The run id in one of those shows the record to be the run's; elsewhere
// it may be a mention. Without it, every member must have a value that the run gave it, and a status alone tells nothing.
func recognise(marks map[string]string, runID string, record any) recognition {
	if bears(uniqueMarks(marks, runID), record) {
		return sameRecord
	}
	agreeing, telling, marked := map[string]bool{}, false, false
	for name, mark := range marks {
		field := fieldOf(name)
		value, _ := envelope.Field(record, field)
		text := shorten(envelope.Text(value))
		if field == "" || text == "" || vocabulary.Records.Class.Ends(field) || text == "true" || text == "false" {
			continue
		}
		if isUnique(text, runID) && isUnique(mark, runID) {
			return sameRecord
		}
		marked = marked || isUnique(mark, runID)
		agreeing[field] = agreeing[field] || text == mark
		telling = telling || text == mark && mark != "0"
	}
	// A service changes plain members by itself too. Where it had a unique value, only those members count.
	for field, agrees := range agreeing {
		if !agrees && (!marked || hadUniqueValue(marks, field, runID)) {
			return otherRecord
		}
	}
	if telling {
		return sameRecord
	}
	return unknownRecord
}

func hadUniqueValue(marks map[string]string, field, runID string) bool {
	for name, mark := range marks {
		if fieldOf(name) == field && isUnique(mark, runID) {
			return true
		}
	}
	return false
}

// remark adds values that a record may hold in place of its marks. Its id is among
// them only if it holds the run id: a later record could have any other too.
func (g *Guard) remark(r *model.Resource, marks, more map[string]string) map[string]string {
	merged := maps.Clone(marks)
	for _, name := range slices.Sorted(maps.Keys(more)) {
		known := false
		for other, mark := range marks {
			known = known || fieldOf(other) == name && mark == more[name]
		}
		if !known && (!r.IsKey(name) || isUnique(more[name], g.RunID)) {
			merged[fmt.Sprintf("%s#%d", name, len(merged))] = more[name]
		}
	}
	return merged
}

// substitutes returns what a service has put in the place of marks that it did not keep.
func substitutes(marks map[string]string, runID string, stored any) map[string]string {
	if recognise(marks, runID, stored) != otherRecord {
		return nil
	}
	found := map[string]string{}
	for name := range marks {
		if value, _ := envelope.Field(stored, fieldOf(name)); fieldOf(name) != "" && envelope.Text(value) != "" {
			found[fieldOf(name)] = shorten(envelope.Text(value))
		}
	}
	return found
}
