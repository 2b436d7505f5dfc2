package check

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/generate"
	"github.com/apiconform/apiconform/internal/guard"
	"github.com/apiconform/apiconform/internal/resources"
	"github.com/apiconform/apiconform/internal/schema"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/stock"
	"github.com/apiconform/apiconform/internal/wire"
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
	return c.Stock.Draft(c.ctx, c.Op, stock.Target{}, "").Unsure(slot)
}

// NamesRecord reports whether a resource in the operation's path is named by an
// id that can be absent, and not by a word such as a year or a search term.
func NamesRecord(op *resources.Operation, r *resources.Resource) bool {
	if r == nil || len(r.Key().Schema.Flat().Enum) > 0 {
		return false
	}
	return r.List != nil || r.Create != nil || r.Delete != nil || r.Lender != nil || resources.IsID(r.Key().Name) || op.Documents("404")
}

// AbsentLike names an absent sibling of a record. For a write, a GET must show that it is absent.
func (c *Case) AbsentLike(like resources.Ref) (stock.Target, error) {
	ref, ok := c.Stock.Absent(like, "absent")
	if !ok {
		return stock.Target{}, &guard.Held{Reason: "the id's schema leaves no value that is surely absent", Remedy: NothingToDo}
	}
	target := stock.Target{Record: guard.Record{Ref: ref}}
	if c.Op.Role == resources.Read {
		return target, nil
	}
	// Writes of several operations must not meet on one id, since one may create it.
	target.Ref, _ = c.Stock.Absent(like, c.Name()+c.label)
	if read := ref.Resource.Read; read != nil {
		c.On(read).control()
	}
	if !c.Guard.ShowAbsent(c.ctx, target.Ref) && c.Policy.Mode != guard.All {
		return target, &guard.Held{Reason: "no GET shows that an id is absent, so a write to it could hit a record", Remedy: "--writes all, on a throwaway service"}
	}
	return target, nil
}

// Example returns a record that the operation's path can name: the control's, unless that had none.
func (c *Case) Example() stock.Target {
	if target := c.control().Target; target.Resource == c.Op.Route.Resource {
		return target
	}
	return c.Standing()
}

// Standing returns a record for the operation's path that no probe has changed or deleted.
func (c *Case) Standing() stock.Target {
	for target := range c.Stock.Readable(c.ctx, c.Op, c.Op.Route.Resource) {
		return target
	}
	return stock.Target{}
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

// Flaw returns a change that should be refused, for checks that need any error at all.
func (c *Case) Flaw() (generate.Change, bool) {
	for _, change := range c.Changes(nil) {
		inPath := change.Slot.Param != nil && change.Slot.Param.In == spec.InPath
		if (change.Kind == generate.WrongType || change.Kind == generate.Constraint) && !change.Coercible && !change.Pinned && !inPath {
			return change, true
		}
	}
	return generate.Change{}, false
}

// UnknownPath asks for a path that matches no template. It returns nil where every path matches one.
func (c *Case) UnknownPath() *Probe {
	return Global(c, "unknown path", func(c *Case) *Probe {
		path := c.Graph.Prefix
		for range 8 {
			if path += "/apiconform-no-such-path"; len(c.Graph.Match(path)) == 0 {
				return c.SendRaw(&client.Request{Method: http.MethodGet, Path: path, ExpectRefusal: true}, Stray, "a path that the spec does not have")
			}
		}
		return nil
	})
}

// Provoke is the Run of a check that observes: it sees to it that there is a
// success and an error to look at. In a full run, other checks send the same requests anyway.
func Provoke(c *Case) {
	if c.Op == nil {
		c.UnknownPath()
		return
	}
	control := c.control()
	if !control.Succeeded() || control.Failure != client.Answered {
		if control.Status == 0 || control.Crashed() || !c.hasPassed() {
			c.Control()
		}
		return
	}
	if NamesRecord(c.Op, c.Op.Route.Resource) {
		c.Absent()
	}
	if flaw, ok := c.Flaw(); ok {
		c.Changed(nil, flaw)
	}
}

func (c *Case) hasPassed() bool {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	return c.passed
}
