package generate

import (
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// addSubstance gives an object what a service will want though its schema does
// not say so: a name that marks it as the run's own, and one member at least.
func (d draft) addSubstance() {
	inBody := d.place.Param == nil
	if inBody && d.insistence >= addName && !d.named && !d.holdsToken(d.members) {
		d.named = d.offerPlainest(proseRank)
	}
	if len(d.members) == 0 && d.place.isBody() && d.place.syntax == wire.Multipart {
		d.offerFile()
	}
	if len(d.members) > 0 || d.offerPlainest(lastRank) || len(d.flat.Properties) > 0 {
		return
	}
	for _, example := range d.place.examples(d.flat) {
		if object, ok := example.(map[string]any); ok && len(d.members) == 0 {
			for _, name := range slices.Sorted(maps.Keys(object)) {
				d.offer(name)
			}
		}
	}
	if len(d.members) == 0 && d.place.textual() && !d.place.isBody() {
		d.offer(d.freeName(d.place, d.flat, 0))
	}
}

// offerFile adds what an upload is for, which specs often leave optional.
func (d draft) offerFile() {
	for _, p := range d.flat.Properties {
		if d.place.member(d.flat, p.Name).isFile && d.offer(p.Name) {
			return
		}
	}
}

// Ranks of properties, by how safely they can be sent unasked.
const (
	nameRank = iota
	handleRank
	proseRank
	textRank
	scalarRank
	containerRank
	lastRank
)

func plainness(p schema.Property) int {
	flat := p.Schema.Flat()
	kind, n := flat.Kind(), nameOf(p.Name)
	switch {
	case n.isID() || flat.Deprecated:
		return lastRank
	case kind == schema.Object || kind == schema.Array || kind == "":
		return containerRank
	case kind != schema.String || len(flat.Enum) > 0 || senseOf(n, flat) != freeText:
		return scalarRank
	case len(n) == 1 && n.isLabel():
		return nameRank
	case n.isLabel() || len(n) == 1 && n.isHandle():
		return handleRank
	case n.isProse():
		return proseRank
	}
	return textRank
}

// offerPlainest adds the plainest property that can be made, down to a rank.
func (d draft) offerPlainest(worst int) bool {
	ranked := make([][]string, lastRank+1)
	for _, p := range d.flat.Properties {
		rank := plainness(p)
		ranked[rank] = append(ranked[rank], p.Name)
	}
	return slices.ContainsFunc(slices.Concat(ranked[:worst+1]...), d.offer)
}

// PlainTexts lists the writable properties of a record that take any text, the safest to change first.
func PlainTexts(record *schema.Schema) []schema.Property {
	found := slices.DeleteFunc(slices.Clone(record.Flat().Properties), func(p schema.Property) bool {
		return plainness(p) > proseRank || p.Schema.Flat().ReadOnly || nameOf(p.Name).isHandle()
	})
	slices.SortStableFunc(found, func(a, b schema.Property) int { return plainness(b) - plainness(a) })
	return found
}
