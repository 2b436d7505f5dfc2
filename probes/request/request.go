// Package request sends requests that the spec forbids, and expects them to be refused.
package request

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// Checks are the family's checks.
var Checks = []*check.Check{&malformedBody, &wrongType, &missingRequired, &constraint, &parameter}

const source = "the service's spec; RFC 9110, 15.5.1"

// hasSchema reports a body that the spec describes.
func hasSchema(c *check.Case) bool {
	return c.Op.Body != nil && slices.ContainsFunc(c.Op.Body.Content, func(m *spec.Media) bool { return m.Schema != nil })
}

// sendChanges judges the invalid changes that a check is about. In a further
// medium, one change of each keyword shows whether that is validated too; a
// change that got through already would only be reported twice.
func sendChanges(c *check.Case, wanted func(generate.Change) bool) {
	if _, ok := c.Control(); !ok {
		seekCrashes(c, wanted)
		return
	}
	unrefused := map[string]bool{}
	var changes []generate.Change
	for _, change := range variation.Changes.Result(c, nil) {
		if !change.Kind.Valid() && wanted(change) {
			changes = append(changes, change)
		}
	}
	together := judgedTogether(c, changes)
	sendAhead(c, slices.DeleteFunc(slices.Clone(changes), func(change generate.Change) bool { return together[change.Key] != nil }))
	for _, change := range changes {
		p := together[change.Key]
		if p == nil {
			p = variation.Invalid.Result(c, variation.Flaw{Change: change})
		}
		judge(c, p, nil, change)
		unrefused[change.Key] = p.MeantStatus()/100 != 4
	}
	for _, media := range variation.OtherMedia(c) {
		var tried []string
		for _, change := range variation.Changes.Result(c, media) {
			if change.Kind.Valid() || change.Slot.Param != nil || !wanted(change) || unrefused[change.Key] || slices.Contains(tried, change.Keyword) {
				continue
			}
			if tried = append(tried, change.Keyword); variation.InMedia.Result(c, media).Succeeded() {
				judge(c, variation.Invalid.Result(c, variation.Flaw{Change: change, Media: media}), media, change)
			}
		}
	}
}

// sendAhead sends the invalid changes of a read in parallel, so that their results are ready when they are judged.
func sendAhead(c *check.Case, changes []generate.Change) {
	const atOnce = 4
	if c.Op.Effect != model.Read {
		return
	}
	parallel.Each(len(changes), atOnce, func(i int) {
		// Shared work that panicked does so again when the case asks for it, and is reported then.
		defer func() { _ = recover() }()
		variation.Invalid.Result(c, variation.Flaw{Change: changes[i]})
	})
}

func judge(c *check.Case, p *check.Probe, media *spec.Media, change generate.Change) {
	cause := change.Key
	if media != nil {
		cause += " as " + spec.BareType(media.Type)
	}
	inPath := change.Slot.Param != nil && change.Slot.Param.In == spec.InPath
	if p.Status != 0 && !p.Succeeded() && change.Optional && !controlled(c, media, change) && !crashedOnFlaw(c, p, media, change) {
		c.Omit("an optional input was refused with a valid value too", "`values` that the service accepts, in apiconform.yaml")
		return
	}
	// An integer past 64 bits may be valid, or be clamped as a page: only a crash is wrong then.
	if change.Kind == generate.Overflow && (change.Lawful || c.Op.List.Turns(change.Slot.Name)) {
		if c.AnsweredFlaw(p, cause, flawOf(change)) {
			c.Pass()
		}
		return
	}
	if p.Status == http.StatusMultiStatus && !inPath {
		c.Omit("a 207 gives its verdict on each item in the body", check.NothingToDo)
		return
	}
	e := check.Expectation{
		Cause: cause, Flaw: flawOf(change), Spec: change.Position,
		Lenient: harmless(change),
	}
	if inPath {
		e.Also = []int{http.StatusNotFound, http.StatusGone}
		if c.Op.Method == http.MethodDelete {
			// Deleting what is absent may be answered like any other deletion.
			e.Also = append(e.Also, http.StatusNoContent, c.ControlProbe().Status)
		}
	}
	c.Refused(p, e)
}

// harmless reports a flaw that common parsers mend by themselves: they convert a type, take null
// for an optional member that is left out, and read an array with unique items as a set.
func harmless(change generate.Change) bool {
	switch change.Kind {
	case generate.BadFormat:
		return true
	case generate.Overflow:
		return change.Slot.Param == nil
	case generate.Null:
		return !change.Slot.Required && change.Slot.Path[len(change.Slot.Path)-1] == change.Slot.Name
	}
	return change.Coercible || change.Keyword == "uniqueItems"
}

// controlled reports whether a valid value in the same optional place succeeds.
func controlled(c *check.Case, media *spec.Media, change generate.Change) bool {
	if variation.Full.Result(c).Succeeded() || c.Requests().Unsure(change.Slot) {
		return true
	}
	return variation.InPlace.Result(c, variation.Flaw{Change: change, Media: media}).Succeeded()
}

// crashedOnFlaw reports a crash that a valid value in the same place does not get. No unstated rule excuses that.
func crashedOnFlaw(c *check.Case, p *check.Probe, media *spec.Media, change generate.Change) bool {
	return p.Crashed() && !variation.InPlace.Result(c, variation.Flaw{Change: change, Media: media}).Crashed()
}

func inBody(change generate.Change, kinds ...generate.Kind) bool {
	return change.Slot.Param == nil && slices.Contains(kinds, change.Kind)
}
