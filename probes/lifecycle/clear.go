package lifecycle

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var clearing = check.Check{
	ID:     "lifecycle/clear",
	Source: "RFC 9110, 9.3.4; RFC 5789, 2",
	Doc: `An update to false, 0, an empty text, an empty list or null is stored, and not taken for a member that was left out.

One update gives the members other values, and a second clears those that a GET then shows. The service may refuse that, or put a default in their place. Keeping a text or a list is a warning, and so is ignoring null outside a merge patch.`,
	Requires: check.Needs{scratch, variation.Changes, variation.Edges, variation.Full},
	Applies:  func(c *check.Case) bool { return updatesReadable(c) && c.Op.Body.JSON() != nil },
	Unseen:   "no member that a GET shows may be cleared",
	Run:      checkClear,
}

// clearable is a member, with the value that clears it.
type clearable struct {
	slot  generate.Slot
	blank any
}

func checkClear(c *check.Case) {
	control, ok := c.Control()
	if !ok || control.Input.Media == nil || !spec.IsJSON(control.Input.Media.Type) {
		return
	}
	if members := clearables(c, control.Input.Media); len(members) > 0 {
		withScratch(c, func(target records.Target, before *check.Probe) { judgeClearing(c, target, before, members) })
	}
}

func clearables(c *check.Case, media *spec.Media) []clearable {
	own, ok := variation.OwnRecord(c)
	if !ok {
		return nil
	}
	var found []clearable
	for _, slot := range recordSlots(media) {
		// References, keys, safeguards and the config's values are pinned.
		free := slices.ContainsFunc(variation.Changes.Result(c, nil), func(change generate.Change) bool { return change.Slot.Is(slot) }) &&
			!slices.ContainsFunc(variation.Changes.Result(c, nil), func(change generate.Change) bool { return change.Slot.Within(slot) && change.Pinned })
		if !free || oneWay(slot.Schema) || managed(slot.Name) || reference(slot.Name) {
			continue
		}
		if blank, ok := blankFor(c, slot, own.Resource.Rule); ok {
			found = append(found, clearable{slot, blank})
		}
	}
	return found
}

// blankFor returns the value that clears a member. Of a rule it clears only flags and prose, since an empty condition may match everything.
func blankFor(c *check.Case, slot generate.Slot, ofRule bool) (any, bool) {
	allows := func(value any) bool { return len(slot.Schema.Validate(value, schema.Request)) == 0 }
	harmless := !ofRule && !vocabulary.Hazards.Scope.In(slot.Name)
	var blank any
	switch slot.Schema.Kind() {
	case schema.Boolean:
		return false, allows(false) && allows(true)
	case schema.Integer, schema.Number:
		blank = json.Number("0")
	case schema.Array:
		blank, harmless = []any{}, harmless && slot.Schema.Flat().Items.Kind() != schema.Object
	case schema.String:
		blank = ""
		edges := variation.Edges.Result(c)
		if i := slices.IndexFunc(edges, func(e generate.Edge) bool { return e.Slot.Is(slot) && e.Keyword == generate.EdgeEmpty }); i >= 0 {
			harmless = !edges[i].Marking
		} else {
			// A date or an address cannot be empty, but may be null.
			harmless = harmless && !allows("") && slot.Schema.Flat().Format != "" && !vocabulary.Records.Name.Ends(slot.Name)
		}
	default:
		return nil, false
	}
	if slot.Schema.Has(schema.Null) && allows(nil) && (!zero(blank) || !allows(blank)) {
		return nil, harmless
	}
	return blank, harmless && allows(blank)
}

func judgeClearing(c *check.Case, target records.Target, before *check.Probe, members []clearable) {
	a := check.Attempt{Intent: check.Negotiated, Target: &target, Full: variation.Full.Result(c).Succeeded(), Sent: "values to be cleared"}
	all := members
	a.Input = func(in *wire.Input) {
		for _, m := range all {
			stored := storedIn(before, m.slot.Name)
			if m.blank == false && (stored == true || stored == false && variation.MayRaise(c, m.slot.Name)) {
				m.slot.Set(in, true)
			}
			// Only a number that the update changed is known to be the client's.
			if sent, _ := m.slot.In(*in); schema.Equal(sent, stored) {
				if other, ok := neighbour(m.slot, sent); ok {
					m.slot.Set(in, other)
				}
			}
		}
	}
	fill := c.Send(a)
	if !worked(c, fill) {
		return
	}
	filled := fetch(c, target)
	if !shown(c, filled) {
		return
	}
	if losesText(c, fill, filled) {
		c.Omit("a GET does not show what an update sent", "an update that is stored at once")
		return
	}
	// A value that the service does not show as it was sent is not the client's to clear.
	members = slices.DeleteFunc(slices.Clone(members), func(m clearable) bool {
		sent, _ := m.slot.In(fill.Input)
		stored := storedIn(filled, m.slot.Name)
		return blank(sent) || zero(sent) || blank(stored) || zero(stored) || !alike(sent, stored) ||
			m.blank != false && schema.Equal(stored, m.slot.Schema.Flat().Default)
	})
	if len(members) == 0 {
		return
	}
	cleared, ok := sendClearing(c, a, members, filled)
	// One setting may count only while another is on, so those that stayed are cleared once more without the rest.
	if ok && len(cleared.kept) > 0 && len(cleared.kept) < len(members) {
		cleared, ok = sendClearing(c, a, cleared.kept, filled)
	}
	if ok {
		c.Pass()
		cleared.report(c, before)
	}
}

// neighbour returns a valid number other than 0 that lies next to a whole one.
func neighbour(slot generate.Slot, value any) (json.Number, bool) {
	number, _ := value.(json.Number)
	n, err := number.Int64()
	if err != nil {
		return "", false
	}
	for _, next := range []int64{n + 1, n - 1} {
		if other := json.Number(strconv.FormatInt(next, 10)); next != 0 && len(slot.Schema.Validate(other, schema.Request)) == 0 {
			return other, true
		}
	}
	return "", false
}

// clearance is an update that cleared members, and the read after it.
type clearance struct {
	write, after *check.Probe
	// kept are the members that still have their values.
	kept []clearable
}

// sendClearing repeats the update that filled a record, with some members cleared.
func sendClearing(c *check.Case, fill check.Attempt, members []clearable, filled *check.Probe) (clearance, bool) {
	a := fill
	a.Sent, a.Input = "false, 0, empty or null", func(in *wire.Input) {
		fill.Input(in)
		for _, m := range members {
			m.slot.Set(in, m.blank)
		}
	}
	write := c.Send(a)
	if !write.Succeeded() {
		if c.Delivered(write) {
			c.Omit("an update that clears members "+write.Describe(), "a schema that rules out what the service refuses")
		}
		return clearance{}, false
	}
	kept := func(read *check.Probe) []clearable {
		return slices.DeleteFunc(slices.Clone(members), func(m clearable) bool {
			return !schema.Equal(storedIn(read, m.slot.Name), storedIn(filled, m.slot.Name))
		})
	}
	after := await(c, *a.Target, write, func(read *check.Probe) bool { return len(kept(read)) == 0 })
	if !shown(c, after) {
		return clearance{}, false
	}
	if deferred(write) && len(kept(after)) > 0 {
		omitDeferred(c)
		return clearance{}, false
	}
	return clearance{write, after, kept(after)}, true
}

func (cl clearance) report(c *check.Case, before *check.Probe) {
	write, after := cl.write, cl.after
	if losesText(c, write, after) {
		return
	}
	for _, m := range cl.kept {
		name, stored := m.slot.Name, storedIn(after, m.slot.Name)
		// A value that the record had from the start may be a default, or one that the service sets itself.
		clients := !schema.Equal(storedIn(before, name), stored)
		sure := clients && (zero(m.blank) || m.blank == nil && strings.Contains(write.Input.Media.Type, "merge-patch"))
		if !clients && m.blank != false && !unique(c, stored) {
			continue
		}
		f := differing("not cleared: "+name, write.Describe()+", but a GET still shows the old %s", []member{{path: name, sent: m.blank, stored: stored}}, write)
		f.Warn, f.Spec = !sure, m.slot.Schema.Flat().Position
		c.Report(f)
	}
}

// losesText reports an update none of whose own texts is stored. That is for lifecycle/replace or lifecycle/patch.
func losesText(c *check.Case, write, read *check.Probe) bool {
	texts := slices.DeleteFunc(writtenBy(c, c.Op.Target, write).in(read.Payload()), func(m member) bool { return !unique(c, m.sent) })
	return len(texts) > 0 && !slices.ContainsFunc(texts, func(m member) bool { return m.kept })
}
