package auth

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var otherUser = check.Check{
	ID:     "auth/other-user",
	Source: "OWASP API Security Top 10, API1:2023",
	Doc: `The second identity cannot change or delete a record that the first has created.

Many services share their records among users, so this is a warning, unless the operation is marked ` + "`private: true`" + ` in apiconform.yaml. A read that is marked so must not show the record either. Only what a GET by the first identity shows counts as a change.`,
	Requires: check.Needs{anonymous, impostor},
	Writes:   true,
	Applies: func(c *check.Case) bool {
		r := c.Op.Target
		changes := (c.Op.Effect == model.Update || c.Op.Effect == model.Delete) && c.Op.OnRecord() && c.Op.Secured()
		return r != nil && r.Read != nil && r.Create != nil && !c.Op.Config.Privileged &&
			(changes && c.Config.SecondIdentity != nil || c.Op.Config.Private && (changes || c.Op == r.Read))
	},
	Run: checkOtherUser,
}

func checkOtherUser(c *check.Case) {
	if !c.Caller().Has(client.Second) {
		c.Omit("there is no second identity", giveSecond)
		return
	}
	if _, ok := c.Control(); !ok || open(c) {
		return
	}
	target, ok := c.Records().Make(c.Op.Target)
	if !ok || c.Records().IsSurvivor(target) {
		return
	}
	reader := c.On(target.Resource.Read)
	seen := reader.Send(aimed(as(c, client.Second, secondIdentity), target))
	shown := served(reader, seen) && c.Records().Is(target.Record, seen.Payload()) && holdsMarker(c, seen.Payload())
	switch {
	case !c.Answered(seen, secondIdentity):
	case seen.Outcome() == client.NoLogin:
		c.Omit("the service does not accept the second identity", "valid credentials as "+giveSecond)
	case c.Op.Effect == model.Read && shown:
		reportAccess(c, seen, "showed it")
	case c.Op.Effect == model.Read:
		c.Pass()
	case shown, seen.Outcome() == client.Forbidden, records.Missing(seen.Exchange) && !mayCreate(c, target):
		writeAsSecond(c, target)
	default:
		// Ids may be counted for each user, and this one may then be that of a record of the second identity's.
		c.Omit("for the second identity, the same address may be that of another record", check.NothingToDo)
	}
}

func aimed(a check.Attempt, target records.Target) check.Attempt {
	a.Target = &target
	return a
}

func holdsMarker(c *check.Case, value any) bool {
	return runid.In(value, c.Records().Marker())
}

// mayCreate reports a write that could make a record for the second identity, which the first could not delete.
func mayCreate(c *check.Case, target records.Target) bool {
	return c.Op.Effect == model.Update && (c.Op.MayCreateByID() || c.Op.Method == http.MethodPut && variation.NamedByText(c, target.Record))
}

func writeAsSecond(c *check.Case, target records.Target) {
	write := c.Send(aimed(as(c, client.Second, secondIdentity), target))
	if !c.Answered(write, secondIdentity) {
		return
	}
	if !write.Succeeded() {
		c.Pass()
		return
	}
	// A service may answer with a success, and look only among the caller's own records.
	after := c.On(target.Resource.Read).Send(check.Attempt{Target: &target})
	switch {
	case !c.Delivered(after):
	case c.Op.Effect == model.Delete && (records.Missing(after.Exchange) || model.MarkedDeleted(after.Payload()) && !model.MarkedDeleted(target.Data)):
		reportAccess(c, write, "deleted it")
	case c.Op.Effect == model.Update && showsTextOf(c, write, after, target):
		reportAccess(c, write, "changed it")
	case !after.Succeeded():
		c.Inconclusive(after)
	default:
		c.Records().Survived(target.Ref)
		c.Pass()
	}
}

// showsTextOf reports a read with a text that only this write had.
func showsTextOf(c *check.Case, write, read *check.Probe, target records.Target) bool {
	for name, sent := range envelope.Fields(c.Graph.Envelope.Unwrap(write.Input.Body)) {
		old, _ := envelope.Field(target.Sent, name)
		if stored, _ := envelope.Field(read.Payload(), name); holdsMarker(c, sent) && schema.Equal(stored, sent) && !schema.Equal(old, sent) && sent != target.ID() {
			return true
		}
	}
	return false
}

func reportAccess(c *check.Case, p *check.Probe, did string) {
	if c.Op.Secured() && served(c, impostor.Result(c)) {
		c.Omit("the operation is served for any credentials, which auth/invalid reports", "a service that verifies credentials")
		return
	}
	f := check.Finding{
		Cause: "accepted: " + secondIdentity, Message: p.Describe() + " to another user than the one who created the record, and " + did,
		Expected: "403 or 404", Probe: p, Warn: !c.Op.Config.Private,
	}
	if f.Warn {
		f.Expected += ", unless users share such records"
	}
	c.Report(f)
}
