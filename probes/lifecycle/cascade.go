package lifecycle

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

var cascade = check.Check{
	ID:     "lifecycle/cascade",
	Source: "RFC 9110, 9.3.5",
	Doc: `The records below a deleted one cannot be read there any more.

A service may instead refuse to delete a parent that has children. One that does neither would keep the children where
no client can reach them, so this is tried only where the spec says that the DELETE takes them along, or with consent.`,
	Applies: func(c *check.Case) bool { return deletesReadable(c) && len(dependants(c.Op.Target)) > 0 },
	Run:     checkCascade,
}

// mostDependants bounds the kinds of children that one parent is given.
const mostDependants = 3

func dependants(parent *model.Resource) []*model.Resource {
	var found []*model.Resource
	for _, r := range parent.Children {
		if r.Read != nil && r.Create != nil && (r.Create.Target == parent || r.Create.Target == r) && len(found) < mostDependants {
			found = append(found, r)
		}
	}
	return found
}

func checkCascade(c *check.Case) {
	if !c.Op.Cascades() && !c.Policy.Consents(c.Op) {
		c.Omit("the spec does not say that it deletes the children too, and any that stayed could not be removed", records.LiftByConsentOrAll)
		return
	}
	parent, ok := fresh(c)
	if !ok {
		return
	}
	children := populate(c, parent)
	if len(children) == 0 {
		return
	}
	const cause = "a parent that has children"
	request := c.Send(check.Attempt{Intent: check.Negotiated, Sent: cause, Target: &parent})
	switch {
	case !c.Answered(request, cause):
	case !request.Succeeded():
		c.Pass()
	default:
		for _, child := range children {
			judgeOrphan(c, parent, child, request)
		}
	}
}

func populate(c *check.Case, parent records.Target) []seenRecord {
	var children []seenRecord
	for _, r := range dependants(parent.Resource) {
		target, ok := c.Records().MakeUnder(r, parent)
		if !ok || target.Parent().Key() != parent.Key() {
			continue
		}
		if before, ok := look(c, target); ok {
			children = append(children, seenRecord{target, before})
		}
	}
	return children
}

func judgeOrphan(c *check.Case, parent records.Target, child seenRecord, request *check.Probe) {
	after, stays := survives(c, child.Target, child.before, request)
	if !c.Delivered(after) {
		return
	}
	if !stays {
		c.Pass()
		return
	}
	if above := fetch(c, parent); deferred(request) || !records.Missing(above.Exchange) && c.Records().Is(parent.Record, above.Payload()) {
		c.Omit("the parent can still be read after its DELETE", "a DELETE that removes it")
		return
	}
	c.Report(check.Finding{
		Cause: "still there: " + child.Resource.Template, Message: after.Describe() + " though the record's parent had been deleted",
		Expected: "404 or 410", Probe: after,
	})
}
