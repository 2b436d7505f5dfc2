package repair

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// mostKeys bounds the addresses that are tried for one read.
const mostKeys = 8

// Addresses lists where a record of a resource may be, going by what its parents hold and what the service has
// shown under them, the likeliest first. They are for reads alone: any of them may be someone else's.
func (p *Pool) Addresses(r *model.Resource, parents []records.Target) []records.Target {
	type address struct {
		records.Target
		rank int
	}
	var found []address
	for _, parent := range parents {
		values := p.offered()
		if parent.Resource != nil {
			values = slices.Concat(valuesIn(parent.Data, parent.Resource.Noun), values)
		}
		partial := []address{{Target: parent}}
		for _, v := range r.Variables[r.Inherited():] {
			var longer []address
			for _, key := range keysFor(v, r, parent.Ref, values) {
				for _, a := range partial {
					ref := model.Ref{Resource: r, Values: append(slices.Clip(a.Values), key.text)}
					longer = append(longer, address{records.Target{Record: records.Record{Ref: ref}, Existing: true}, a.rank + key.rank})
				}
			}
			slices.SortStableFunc(longer, func(a, b address) int { return cmp.Compare(a.rank, b.rank) })
			partial = longer[:min(len(longer), mostKeys)]
		}
		found = append(found, partial...)
	}
	slices.SortStableFunc(found, func(a, b address) int { return cmp.Compare(a.rank, b.rank) })
	var targets []records.Target
	for _, a := range found[:min(len(found), mostKeys)] {
		targets = append(targets, a.Target)
	}
	return targets
}

// key is a value for a variable of a path. A lower rank is likelier.
type key struct {
	text string
	rank int
}

// keysFor lists values for one variable. A second value from the same place ranks below the first from another.
func keysFor(v *spec.Parameter, r *model.Resource, parent model.Ref, values []shown) []key {
	if choices := v.Schema.Flat().Enum; len(choices) > 0 {
		return []key{{envelope.Text(choices[0]), 0}}
	}
	const perLikeness, perRepeat, elsewhere = 2, 3, 7
	type place struct {
		source       *model.Operation
		name, holder string
	}
	var keys []key
	repeats := map[place]int{}
	variable, vague := words.Fold(v.Name), vocabulary.Records.ID.Has(v.Name) || vocabulary.Records.Key.Has(v.Name)
	for _, s := range values {
		likeness, alike := s.likeness(variable, r.Noun, vague)
		if !alike {
			continue
		}
		near := s.source == nil || s.isUnder(parent)
		// A number, or a plain `name`, means something else under another parent.
		if !near && (vague || v.Schema.Kind() == schema.Integer) || strings.Trim(s.text(), "./ ") == "" || strings.Contains(s.text(), "..") ||
			len(v.Schema.Validate(model.Typed(v.Schema, s.text()), schema.Request)) > 0 {
			continue
		}
		at := place{s.source, s.name, s.holder}
		k := key{s.text(), perLikeness*likeness + perRepeat*repeats[at]}
		if repeats[at]++; !near {
			k.rank += elsewhere
		}
		if i := slices.IndexFunc(keys, func(other key) bool { return other.text == k.text }); i < 0 {
			keys = append(keys, k)
		} else {
			keys[i].rank = min(keys[i].rank, k.rank)
		}
	}
	slices.SortStableFunc(keys, func(a, b key) int { return cmp.Compare(a.rank, b.rank) })
	return keys[:min(len(keys), mostKeys)]
}

func (s shown) isUnder(parent model.Ref) bool {
	under := s.under
	for under.Resource != nil && under.Resource != parent.Resource {
		under = under.Parent()
	}
	return under.Key() == parent.Key()
}

// likeness says how well a value's place suits a variable of a resource: 0 is best. A vague variable, such as id, needs the resource's noun too.
func (s shown) likeness(variable, noun string, vague bool) (int, bool) {
	const shortestEnding = 4
	rest, starts := strings.CutPrefix(s.name, variable)
	ofKind := s.holder == noun
	switch {
	case s.name == variable && ofKind, s.holder+s.name == variable, s.name == noun+variable:
		return 0, true
	case ofKind && (s.name == "" || strings.HasSuffix(s.name, variable)):
		return 1, true
	case !vague && s.name == variable:
		return 1, true
	case !vague && starts && (vocabulary.Records.ID[rest] || vocabulary.Records.Key[rest]):
		return 2, true
	case !vague && s.holder == variable && s.isKey():
		// A path that is named after a record more often takes its name than its number.
		if model.IsID(s.name) {
			return 4, true
		}
		return 2, true
	case !vague && len(s.name) >= shortestEnding && strings.HasSuffix(variable, s.name) && (ofKind || !vocabulary.Records.Key[s.name]):
		return 3, true
	case ofKind && s.isKey():
		return 4, true
	}
	return 0, false
}
