package paging

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// facts are what an answer says beside its rows, by folded name. The outermost member of a name counts, and headers come last.
type facts map[string]any

func (l *List) facts(x *client.Exchange) facts { return l.bodyFacts(x).withHeaders(x) }

func (l *List) bodyFacts(x *client.Exchange) facts {
	found := facts{}
	body, _ := envelope.Body(x)
	around := strings.Split(l.Items, ".")
	level := []any{body}
	for range envelopeDepth + 1 {
		var inner []any
		for _, value := range level {
			object, _ := value.(map[string]any)
			for _, name := range slices.Sorted(maps.Keys(object)) {
				found.add(name, object[name])
				if vocabulary.Paging.PageInfo.Has(name) || vocabulary.Paging.Wrapper.Has(name) || slices.Contains(around, name) {
					inner = append(inner, object[name])
				}
			}
		}
		level = inner
	}
	return found
}

func (f facts) withHeaders(x *client.Exchange) facts {
	for _, name := range slices.Sorted(maps.Keys(x.Header)) {
		f.add(headerFact(name), x.Header.Get(name))
	}
	return f
}

func headerFact(name string) string {
	return strings.TrimPrefix(strings.TrimPrefix(strings.ToLower(name), "x-"), "ms-")
}

func (f facts) add(name string, value any) {
	name = words.Fold(name)
	if _, taken := f[name]; !taken {
		f[name] = value
	}
}

// Total is the number of rows that an answer claims for the whole list.
type Total struct {
	Rows int
	// Vague is set for a `count`, which as often is the number of rows on the page, or the size asked for.
	Vague bool
	// Loose is set for a member that by convention may be an estimate.
	Loose bool
}

// Total returns false where the answer gives none, or one that it or the spec calls an estimate.
func (l *List) Total(x *client.Exchange) (Total, bool) {
	body, _ := envelope.Body(x)
	if value, found := envelope.At(body, l.override.Total); l.override.Total != "" {
		n, ok := Whole(value)
		return Total{Rows: n}, found && ok && n >= 0
	}
	f := l.facts(x)
	if f.estimates() || l.describesEstimate() {
		return Total{}, false
	}
	byProfile, _ := envelope.At(body, l.envelope.Total)
	claims := []any{byProfile}
	name := f.totalName()
	claims = append(claims, f[name])
	if _, total, ok := strings.Cut(x.Header.Get("Content-Range"), "/"); ok && !strings.HasPrefix(x.Header.Get("Content-Range"), "bytes") {
		claims = append(claims, total)
	}
	for _, claim := range claims {
		if n, ok := Whole(claim); ok && n >= 0 {
			return Total{Rows: n, Loose: vocabulary.Paging.LooseTotal[name]}, true
		}
	}
	n, ok := Whole(f["count"])
	return Total{Rows: n, Vague: true}, ok && n >= 0
}

// BothTotals returns the totals of an answer that has one in its body and one in a header.
func (l *List) BothTotals(x *client.Exchange) (inBody, inHeader int, ok bool) {
	inBody, hasBody := l.bodyFacts(x).total()
	inHeader, hasHeader := facts{}.withHeaders(x).total()
	return inBody, inHeader, hasBody && hasHeader && l.override.Total == ""
}

func (f facts) total() (int, bool) { return Whole(f[f.totalName()]) }

// totalName names the most trusted member that holds a total. It is empty where there is none.
func (f facts) totalName() string {
	for _, name := range vocabulary.Paging.Total {
		if n, ok := Whole(f[name]); ok && n >= 0 {
			return name
		}
	}
	return ""
}

// estimates reports a flag such as "totalIsEstimate": true.
func (f facts) estimates() bool {
	for name, value := range f {
		if set, _ := value.(bool); !set {
			continue
		}
		for word := range vocabulary.Paging.Estimate {
			if strings.Contains(name, word) {
				return true
			}
		}
	}
	return false
}

// describesEstimate reports a total whose description says that it is not exact.
func (l *List) describesEstimate() bool {
	return hasFact(l.body(), envelopeDepth, func(p schema.Property) bool {
		name := words.Fold(p.Name)
		return (name == "count" || slices.Contains(vocabulary.Paging.Total, name)) && vocabulary.Paging.Estimate.In(p.Schema.Flat().Description)
	})
}

// hasFact looks among the members that the spec puts beside the rows.
func hasFact(s *schema.Schema, depth int, wanted func(schema.Property) bool) bool {
	return depth >= 0 && slices.ContainsFunc(s.Flat().Properties, func(p schema.Property) bool {
		return wanted(p) || (vocabulary.Paging.PageInfo.Has(p.Name) || vocabulary.Paging.Wrapper.Has(p.Name)) && hasFact(p.Schema, depth-1, wanted)
	})
}
