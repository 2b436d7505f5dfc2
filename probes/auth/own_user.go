package auth

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

var ownUser = check.Check{
	ID: "auth/own-user",
	Doc: `The current user comes from the token, never from the URL.

It judges reads such as /me and /users/current, and needs a second-identity in apiconform.yaml that is another user. That identity must get its own record, also where a documented parameter such as userId names the first user.`,
	Requires: check.Needs{secondIsKnown},
	Applies:  func(c *check.Case) bool { return c.Op.Effect == model.Read && c.Op.List == nil && aboutCaller(c.Op) },
	Run:      checkOwnUser,
}

func aboutCaller(op *model.Operation) bool {
	last := op.Route.Last()
	tail := strings.Join(op.Route.Tail[max(0, len(op.Route.Tail)-2):], " ")
	return vocabulary.Users.Caller.Has(last) || vocabulary.Users.Caller.Has(tail) || strings.HasSuffix(words.Fold(op.ID), "currentuser")
}

// userIn returns what names the user in an answer, or "".
func userIn(p *check.Probe) string {
	for _, key := range vocabulary.Users.Keys {
		if value, _ := envelope.Field(p.Payload(), key); envelope.Text(value) != "" {
			return envelope.Text(value)
		}
	}
	return ""
}

func checkOwnUser(c *check.Case) {
	if !c.Caller().Has(client.Second) {
		c.Omit("there is no second identity", giveSecond)
		return
	}
	control, ok := c.Control()
	if !ok {
		return
	}
	first := userIn(control)
	if first == "" {
		c.Omit("the answer has no member that names the user", "an id or a username in the answer")
		return
	}
	selectors := slices.DeleteFunc(slices.Clone(c.Op.Parameters), func(p *spec.Parameter) bool {
		return p.In != spec.InQuery && p.In != spec.InPath || !vocabulary.Users.ID.Has(p.Name) && !vocabulary.Users.Name.Has(p.Name) && words.Fold(p.Name) != "id"
	})
	if !slices.ContainsFunc(selectors, func(p *spec.Parameter) bool { return p.Required }) && !isAnotherUser(c, first) {
		return
	}
	for _, selector := range selectors {
		impersonate(c, selector, control)
	}
}

func isAnotherUser(c *check.Case, first string) bool {
	switch p := c.Send(as(c, client.Second, secondIdentity)); {
	case !c.Delivered(p):
	case !served(c, p):
		c.Omit("the second identity "+p.Describe(), "valid credentials as "+giveSecond)
	case userIn(p) == first:
		c.Omit("both identities are shown as the same user", "another user as "+giveSecond)
	default:
		c.Pass()
		return true
	}
	return false
}

// impersonate has the second identity name the first user in a parameter.
func impersonate(c *check.Case, selector *spec.Parameter, control *check.Probe) {
	first := userIn(control)
	named := first
	if value, _ := envelope.Field(control.Payload(), selector.Name); envelope.Text(value) != "" {
		named = envelope.Text(value)
	}
	a := as(c, client.Second, secondIdentity+", with the first user in "+selector.Name)
	a.Input = func(in *wire.Input) { in.Params[selector] = model.Typed(selector.Schema, named) }
	switch p := c.Send(a); {
	case !c.Answered(p, a.Sent):
	case served(c, p) && userIn(p) == first:
		c.Report(check.Finding{
			Cause: "user from " + selector.Name, Message: "took the current user from " + selector.Name + ", not from the token",
			Expected: "the second identity's own record, or a refusal", Probe: p, Spec: selector.Position,
		})
	case served(c, p) || secondIsKnown.Result(c):
		c.Pass()
	default:
		c.Inconclusive(p)
	}
}
