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
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// markOfID is the mark that holds a record's `id` member, which need not be the id in its path.
	markOfID = "#id"
	// markOfUnread is there where the spec has no GET for the record, so that a 404 to one says nothing.
	markOfUnread = "#unread"
	// longestMark keeps the journal small.
	longestMark = 120
)

// marksOf returns the values by which a record can be recognised: the texts
// that hold the run's runID or, where there is none, its plain members.
func marksOf(record any, runID string) (marks map[string]string, unique bool) {
	marks = map[string]string{}
	var collect func(name string, value any)
	collect = func(name string, value any) {
		switch v := value.(type) {
		case map[string]any:
			for _, key := range schema.Names(v) {
				collect(key, v[key])
			}
		case []any:
			for _, item := range v {
				collect(name, item)
			}
		case string:
			if _, taken := marks[name]; !taken && strings.Contains(strings.ToLower(v), runID) && !secret.Sensitive(name) {
				marks[name] = shorten(v)
			}
		}
	}
	if collect("", record); len(marks) > 0 {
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

func (g *Guard) bearsToken(record any) bool { return holdsToken(record, g.RunID) }

// holdsToken reports the runID in any name or text of a value, in any letter case.
func holdsToken(value any, runID string) bool {
	switch v := value.(type) {
	case string:
		return strings.Contains(strings.ToLower(v), runID)
	case []any:
		return slices.ContainsFunc(v, func(item any) bool { return holdsToken(item, runID) })
	case map[string]any:
		for name, member := range v {
			if holdsToken(member, runID) || strings.Contains(strings.ToLower(name), runID) {
				return true
			}
		}
	}
	return false
}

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

// contradicts reports a record that has other text where the run put a mark.
func (g *Guard) contradicts(marks map[string]string, record any) bool {
	for name := range marks {
		if value, _ := envelope.Field(record, name); envelope.Text(value) != "" {
			return !g.bearsToken(record)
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
	if unique && (g.contradicts(marks, stored) || g.bearsToken(stored)) {
		return bears(marks, stored)
	}
	return recognises(marks, g.RunID, stored)
}

// recognises reports whether what now stands at a path is still the run's
// record: it holds the runID, or a value that the run wrote, or none of those fields.
func recognises(marks map[string]string, runID string, record any) bool {
	if holdsToken(record, runID) {
		return true
	}
	compared := false
	for name, mark := range marks {
		field, _, _ := strings.Cut(name, "#")
		value, _ := envelope.Field(record, field)
		if field == "" || envelope.Text(value) == "" {
			continue
		}
		compared = true
		commonplace := (mark == "true" || mark == "false" || mark == "0") && len(marks) > 1
		if shorten(envelope.Text(value)) == mark && !commonplace {
			return true
		}
	}
	return !compared
}

// remark adds values that a record may hold in place of its marks. Its id is
// not among them: a later record under that id would have it too.
func remark(r *model.Resource, marks, more map[string]string) map[string]string {
	merged := maps.Clone(marks)
	for name, mark := range more {
		if !r.IsKey(name) && marks[name] != mark {
			merged[fmt.Sprintf("%s#%d", name, len(marks))] = mark
		}
	}
	return merged
}

// substitutes returns what a service has put in the place of marks that it did not keep.
func substitutes(marks map[string]string, runID string, stored any) map[string]string {
	if recognises(marks, runID, stored) {
		return nil
	}
	found := map[string]string{}
	for name := range marks {
		field, _, _ := strings.Cut(name, "#")
		if value, _ := envelope.Field(stored, field); field != "" && envelope.Text(value) != "" {
			found[field] = shorten(envelope.Text(value))
		}
	}
	return found
}

// age says how long before an answer a record claims to have been created, by
// the service's own clock where it shows. A time without a zone says nothing.
func age(record any, x *client.Exchange) (time.Duration, bool) {
	now, err := http.ParseTime(x.Header.Get("Date"))
	if err != nil {
		now = x.Started
	}
	for name, value := range envelope.Fields(record) {
		if !vocabulary.Records.Created.Has(name) {
			continue
		}
		text := envelope.Text(value)
		if born, err := time.Parse(time.RFC3339, text); err == nil {
			return now.Sub(born), true
		}
		switch n, err := strconv.ParseInt(text, 10, 64); {
		case err == nil && len(text) == 10:
			return now.Sub(time.Unix(n, 0)), true
		case err == nil && len(text) == 13:
			return now.Sub(time.UnixMilli(n)), true
		}
	}
	return 0, false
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
