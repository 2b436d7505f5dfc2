package supply

import (
	"slices"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
)

// keyMember finds out which member of a list's rows goes into a record's path, where they have several that could: a
// database id and a number, say. It reads one record under each, once for the kind. It returns "" where that shows nothing.
func (s Supply) keyMember(r *model.Resource, under model.Ref, rows []any) string {
	if known := s.KeyMember(r); known != "" || r.Read == nil || r.Read.MayTouch() {
		return known
	}
	// Where two members agree, the row cannot tell them apart.
	var sightings []model.Sighting
	var row any
	for _, other := range rows {
		if found := r.List.Row(under, other); len(found) > len(sightings) && !s.guard.Owns(found[0].Ref) {
			sightings, row = found, other
		}
	}
	if len(sightings) < 2 || model.IsID(sightings[0].Via) && model.IsID(r.Key().Name) && !slices.ContainsFunc(sightings[1:], func(other model.Sighting) bool { return model.IsID(other.Via) }) {
		return ""
	}
	for _, sighting := range sightings {
		if x := s.guard.Fetch(s.ctx, sighting.Ref); x != nil && x.OK() && sameRecord(row, s.builder.Graph.Envelope.Of(x), sightings) {
			s.keyMembers.Store(r, sighting.Via)
			return sighting.Via
		}
	}
	return ""
}

// sameRecord reports that a read gave the record of a row, and not another whose number is this one's id.
func sameRecord(row, stored any, sightings []model.Sighting) bool {
	return !slices.ContainsFunc(sightings, func(s model.Sighting) bool {
		listed, _ := envelope.Field(row, s.Via)
		read, shown := envelope.Field(stored, s.Via)
		return shown && envelope.Text(read) != envelope.Text(listed)
	})
}

// keyedBy keeps the one sighting that has the value of a member, if there is one.
func keyedBy(member string, row any, sightings []model.Sighting) []model.Sighting {
	value, _ := envelope.Field(row, member)
	if i := slices.IndexFunc(sightings, func(s model.Sighting) bool { return s.Via == member || s.Ref.ID() == envelope.Text(value) }); i >= 0 && member != "" {
		return sightings[i : i+1]
	}
	return sightings
}

// KeyMember is the member by which the records of a list were found to be addressed, or "".
func (s *Store) KeyMember(r *model.Resource) string {
	known, _ := s.keyMembers.Load(r)
	member, _ := known.(string)
	return member
}
