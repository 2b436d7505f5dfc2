package check

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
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
		draft := c.Stock.Draft(c.ctx, c.Op, c.control().Target, "changes")
		draft.Media = media
		return draft.Changes()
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
			case c.Unsure(change.Slot):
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
		if c.Stock.Rich(c.Op) || !slices.ContainsFunc(c.Changes(nil), func(change generate.Change) bool { return change.Optional }) {
			return c.control()
		}
		return c.Send(Attempt{Intent: Valid, Full: true, Sent: "every optional input"})
	})
}

// Unsure reports an input whose schema does not tell which values the service takes.
func (c *Case) Unsure(slot generate.Slot) bool {
	return c.Stock.Draft(c.ctx, c.Op, records.Target{}, "").Unsure(slot)
}

// NamesRecord reports whether a resource in the operation's path is named by an
// id that can be absent, and not by a word such as a year or a search term.
func NamesRecord(op *model.Operation, r *model.Resource) bool {
	if r == nil || len(r.Key().Schema.Flat().Enum) > 0 {
		return false
	}
	return r.List != nil || r.Create != nil || r.Delete != nil || r.IDSource != nil || model.IsID(r.Key().Name) || op.Documents("404")
}

// AbsentLike names an absent sibling of a record. For a write, a GET must show that it is absent.
func (c *Case) AbsentLike(like model.Ref) (records.Target, error) {
	ref, ok := c.Stock.Absent(like, "absent")
	if !ok {
		return records.Target{}, &records.Held{Reason: "the id's schema leaves no value that is surely absent", Remedy: NothingToDo}
	}
	target := records.Target{Record: records.Record{Ref: ref}}
	if c.Op.Effect == model.Read {
		return target, nil
	}
	// Writes of several operations must not meet on one id, since one may create it.
	target.Ref, _ = c.Stock.Absent(like, c.Name()+c.label)
	if read := ref.Resource.Read; read != nil {
		c.On(read).control()
	}
	if !c.Guard.ShowAbsent(c.ctx, target.Ref) && c.Policy.Mode != records.All {
		return target, &records.Held{Reason: "no GET shows that an id is absent, so a write to it could hit a record", Remedy: "--writes all, on a throwaway service"}
	}
	return target, nil
}

// Example returns a record that the operation's path can name: the control's, unless that had none.
func (c *Case) Example() records.Target {
	if target := c.control().Target; target.Resource == c.Op.Target {
		return target
	}
	return c.Standing()
}

// Standing returns a record for the operation's path that no probe has changed or deleted.
func (c *Case) Standing() records.Target {
	for target := range c.Stock.Readable(c.ctx, c.Op, c.Op.Target) {
		return target
	}
	return records.Target{}
}

// Absent sends the control with a well-formed id, in the last place, that no record has.
func (c *Case) Absent() *Probe {
	return Shared(c, "absent", func(c *Case) *Probe {
		a := Attempt{Intent: Invalid, Sent: "an id that no record has"}
		target, err := c.AbsentLike(c.Example().Ref)
		if err != nil {
			return c.unsent(a, err)
		}
		a.Target = &target
		return c.Send(a)
	})
}
