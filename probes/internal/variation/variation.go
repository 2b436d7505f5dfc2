// Package variation has the variations of an operation's valid request that several families look at. Each is sent once.
package variation

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Changes lists the one-change variations of the control, for one media type; nil is the default one.
var Changes = &check.SharedBy[*spec.Media, []generate.Change]{
	Name: "changes", Key: mediaKey,
	Run: func(c *check.Case, media *spec.Media) []generate.Change {
		return c.Requests().Changes(c.ControlProbe().Target, media)
	},
}

func mediaKey(media *spec.Media) string {
	if media == nil {
		return ""
	}
	return media.Type
}

// Flaw is an invalid change, in a body of some media type; nil is the default one.
type Flaw struct {
	Change generate.Change
	Media  *spec.Media
}

// Invalid sends the control with one flaw.
var Invalid = &check.SharedBy[Flaw, *check.Probe]{
	Name: "changed",
	Key:  func(f Flaw) string { return mediaKey(f.Media) + f.Change.Key },
	Run: func(c *check.Case, f Flaw) *check.Probe {
		return c.Send(check.Attempt{Intent: check.Invalid, Media: f.Media, Changes: []generate.Change{f.Change}})
	},
}

// AnyFlaw returns a change that should be refused, for checks that need any error at all. It requires Changes.
func AnyFlaw(c *check.Case) (Flaw, bool) {
	for _, change := range Changes.Result(c, nil) {
		inPath := change.Slot.Param != nil && change.Slot.Param.In == spec.InPath
		if (change.Kind == generate.WrongType || change.Kind == generate.Constraint) && !change.Coercible && !change.Pinned && !inPath {
			return Flaw{Change: change}, true
		}
	}
	return Flaw{}, false
}

// Packs groups the valid changes into requests. Changes whose values the service may not know are packed apart, and last.
var Packs = &check.Shared[[][]generate.Change]{
	Name:     "packs",
	Requires: check.Needs{Changes},
	Run: func(c *check.Case) [][]generate.Change {
		var sure, unsure []generate.Change
		for _, change := range Changes.Result(c, nil) {
			switch {
			case !change.Kind.Valid(), c.Op.List.Turns(change.Slot.Name):
			case c.Requests().Unsure(change.Slot):
				unsure = append(unsure, change)
			default:
				sure = append(sure, change)
			}
		}
		return slices.Concat(generate.Pack(sure), generate.Pack(unsure))
	},
}

// Valid sends valid changes in one request.
var Valid = &check.SharedBy[[]generate.Change, *check.Probe]{
	Name: "varied",
	Key: func(changes []generate.Change) string {
		keys := make([]string, len(changes))
		for i, change := range changes {
			keys[i] = change.Key
		}
		return strings.Join(keys, " ")
	},
	Run: func(c *check.Case, changes []generate.Change) *check.Probe {
		return c.Send(check.Attempt{Intent: check.Valid, Changes: changes})
	},
}

// Full is the valid request with every optional input. It is the control where there is none.
var Full = &check.Shared[*check.Probe]{
	Name:     "full",
	Requires: check.Needs{Changes},
	Run: func(c *check.Case) *check.Probe {
		if c.Requests().StartFull() || !slices.ContainsFunc(Changes.Result(c, nil), func(change generate.Change) bool { return change.Optional }) {
			return c.ControlProbe()
		}
		return c.Send(check.Attempt{Intent: check.Valid, Full: true, Sent: "every optional input"})
	},
}

// InMedia is the control with a body of another media type.
var InMedia = &check.SharedBy[*spec.Media, *check.Probe]{
	Name: "control", Key: mediaKey,
	Run: func(c *check.Case, media *spec.Media) *check.Probe {
		return c.Send(check.Attempt{Intent: check.Valid, Media: media, Sent: "the body as " + media.Type})
	},
}

// OtherMedia returns one body of each further kind that can be sent: JSON, form, multipart, XML.
// Many specs list XML without saying how it is written, and then a refusal would show nothing.
func OtherMedia(c *check.Case) []*spec.Media {
	used := c.ControlProbe().Input.Media
	if used == nil {
		return nil
	}
	kind := func(m *spec.Media) string {
		if spec.IsJSON(m.Type) {
			return "json"
		}
		if spec.IsXML(m.Type) {
			return "xml"
		}
		return spec.BareType(m.Type)
	}
	kinds := []string{kind(used)}
	var others []*spec.Media
	for _, media := range c.Op.Body.Content {
		described := wire.SyntaxOf(media) != wire.XML || media.Schema.Flat().XML != nil
		if wire.Supports(media) && described && media.Schema.Kind() == schema.Object && !slices.Contains(kinds, kind(media)) {
			kinds, others = append(kinds, kind(media)), append(others, media)
		}
	}
	return others
}
