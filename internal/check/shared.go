package check

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file has the probes that several checks need, and that are sent once.

// Changes lists the one-change variations of the control, for one medium; nil is the default one.
func (c *Case) Changes(media *spec.Media) []generate.Change {
	return Shared(c, "changes "+mediaKey(media), func(c *Case) []generate.Change {
		return c.Requests().Changes(c.control().Target, media)
	})
}

func mediaKey(media *spec.Media) string {
	if media == nil {
		return ""
	}
	return media.Type
}

// Changed sends an invalid change.
func (c *Case) Changed(media *spec.Media, change generate.Change) *Probe {
	return Shared(c, "changed "+mediaKey(media)+change.Key, func(c *Case) *Probe {
		return c.Send(Attempt{Intent: Invalid, Media: media, Changes: []generate.Change{change}})
	})
}

// SendAhead sends the invalid changes of a read side by side, so that Changed has them at hand.
func (c *Case) SendAhead(changes []generate.Change) {
	const abreast = 4
	if c.Op.Effect != model.Read {
		return
	}
	parallel.Each(len(changes), abreast, func(i int) {
		defer c.contain()
		c.Changed(nil, changes[i])
	})
}

// Packs groups the valid changes into requests. Those whose values the service may not know travel apart, and last.
func (c *Case) Packs() [][]generate.Change {
	return Shared(c, "packs", func(c *Case) [][]generate.Change {
		var sure, unsure []generate.Change
		for _, change := range c.Changes(nil) {
			switch {
			case !change.Kind.Valid(), c.Op.List.Turns(change.Slot.Name):
			case c.Requests().Unsure(change.Slot):
				unsure = append(unsure, change)
			default:
				sure = append(sure, change)
			}
		}
		return slices.Concat(generate.Pack(sure), generate.Pack(unsure))
	})
}

// Varied sends valid changes in one request.
func (c *Case) Varied(changes ...generate.Change) *Probe {
	var key strings.Builder
	for _, change := range changes {
		key.WriteString(" " + change.Key)
	}
	return Shared(c, "varied"+key.String(), func(c *Case) *Probe { return c.Send(Attempt{Intent: Valid, Changes: changes}) })
}

// OtherMedia returns one body of each further kind that can be sent: JSON, form, multipart.
func (c *Case) OtherMedia() []*spec.Media {
	used := c.control().Input.Media
	if used == nil {
		return nil
	}
	kind := func(m *spec.Media) string {
		if spec.IsJSON(m.Type) {
			return "json"
		}
		return spec.BareType(m.Type)
	}
	kinds := []string{kind(used)}
	var others []*spec.Media
	for _, media := range c.Op.Body.Content {
		if wire.Supports(media) && media.Schema.Kind() == schema.Object && !slices.Contains(kinds, kind(media)) {
			kinds, others = append(kinds, kind(media)), append(others, media)
		}
	}
	return others
}

// MediaControl is the control in another medium.
func (c *Case) MediaControl(media *spec.Media) *Probe {
	return Shared(c, "control "+media.Type, func(c *Case) *Probe {
		return c.Send(Attempt{Intent: Valid, Media: media, Sent: "the body as " + media.Type})
	})
}

// Full is the valid request with every optional input. It is the control where there is none.
func (c *Case) Full() *Probe {
	return Shared(c, "full", func(c *Case) *Probe {
		if c.Requests().StartFull() || !slices.ContainsFunc(c.Changes(nil), func(change generate.Change) bool { return change.Optional }) {
			return c.control()
		}
		return c.Send(Attempt{Intent: Valid, Full: true, Sent: "every optional input"})
	})
}

// NamesRecord reports whether a resource in the operation's path is named by an
// id that can be absent, and not by a word such as a year or a search term.
func NamesRecord(op *model.Operation, r *model.Resource) bool {
	if r == nil || len(r.Key().Schema.Flat().Enum) > 0 {
		return false
	}
	return r.List != nil || r.Create != nil || r.Delete != nil || r.IDSource != nil || model.IsID(r.Key().Name) || op.Documents("404")
}

// Absent sends the control with a well-formed id, in the last place, that no record has.
func (c *Case) Absent() *Probe {
	return Shared(c, "absent", func(c *Case) *Probe {
		a := Attempt{Intent: Invalid, Sent: "an id that no record has"}
		target, err := c.Records().AbsentLike(c.Records().Example().Ref)
		if err != nil {
			return c.unsent(a, err)
		}
		a.Target = &target
		return c.Send(a)
	})
}
