// Package likeness tells which profile's envelope a service's bodies have. It
// goes by the shapes that the profiles give to the envelope checks, and by nothing else.
package likeness

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// body is a JSON body, as it was seen or documented.
type body struct {
	media string
	outline
}

// sample holds the bodies of a service.
type sample struct{ successes, errors []body }

// Guess names the one profile whose envelope the answers clearly have, or returns "".
func Guess(samples []*client.Exchange, profiles []*profile.Profile) string {
	var s sample
	for _, x := range samples {
		if x == nil || !x.Whole() || !spec.IsJSON(x.MediaType()) {
			continue
		}
		if value, err := x.JSON(); err == nil {
			s.add(x.Status/100, body{x.MediaType(), outlineOfValue(value, depth)})
		}
	}
	return s.closest(profiles)
}

// FromSpec is Guess for the bodies that a spec documents.
func FromSpec(doc *spec.Document, profiles []*profile.Profile) string {
	// A large spec shows its style in its first operations.
	const enough = 200
	var s sample
	for _, op := range doc.Operations[:min(len(doc.Operations), enough)] {
		for _, r := range op.Responses {
			media := r.JSON()
			if media == nil || media.Schema == nil {
				continue
			}
			b := body{spec.BareType(media.Type), outlineOfSchema(media.Schema, depth)}
			switch {
			case r == op.Success():
				s.add(2, b)
			case r.Status == "default" || strings.HasPrefix(r.Status, "4"):
				s.add(4, b)
			}
		}
	}
	return s.closest(profiles)
}

func (s *sample) add(class int, b body) {
	switch class {
	case 2:
		s.successes = append(s.successes, b)
	case 4:
		s.errors = append(s.errors, b)
	}
}

// closest prefers a profile that explains the successes to one that explains the errors alone.
func (s *sample) closest(profiles []*profile.Profile) string {
	var bySuccess, byError []string
	for _, p := range profiles {
		success, list, failure := shapeIn(p, "envelope/success"), shapeIn(p, "envelope/list"), shapeIn(p, "envelope/error")
		success.media = shapeIn(p, "envelope/media-type").media
		switch {
		case success.fitsMost(s.successes), !success.telling() && slices.ContainsFunc(s.successes, list.fits):
			bySuccess = append(bySuccess, p.Name)
		case failure.fitsMost(s.errors) && (!success.telling() || len(s.successes) == 0):
			byError = append(byError, p.Name)
		}
	}
	if len(bySuccess) == 0 {
		bySuccess = byError
	}
	if len(bySuccess) != 1 {
		return ""
	}
	return bySuccess[0]
}

// shape is what a profile asks of one kind of body.
type shape struct {
	// media is empty where plain JSON will do, which tells nothing.
	media  []string
	schema *schema.Schema
}

// shapeIn is empty for an inherited shape, which speaks for the profile that it comes from.
func shapeIn(p *profile.Profile, id string) shape {
	setting := p.Setting(id)
	if setting.Level == profile.Off || setting.SetBy != p.Name {
		return shape{}
	}
	s := shape{media: setting.Texts("media"), schema: setting.Schema("schema")}
	if slices.Contains(s.media, "application/json") || slices.Contains(s.media, "json") {
		s.media = nil
	}
	return s
}

func (s shape) telling() bool { return len(s.media) > 0 || len(s.schema.Flat().Required) > 0 }

func (s shape) fits(b body) bool {
	if len(s.media) > 0 {
		return slices.Contains(s.media, b.media)
	}
	return s.telling() && b.resembles(s.schema)
}

func (s shape) fitsMost(bodies []body) bool {
	fitting := 0
	for _, b := range bodies {
		if s.fits(b) {
			fitting++
		}
	}
	return 2*fitting > len(bodies)
}
