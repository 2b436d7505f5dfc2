package auth

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var adminKey = check.Check{
	ID: "auth/admin-key",
	Doc: `A privileged operation refuses a request without the admin key, or with a wrong one, though the other credentials are good.

It needs admin-key in apiconform.yaml, and operations marked there as privileged.`,
	Params: slices.Concat(check.Refusal, []profile.Param{
		{Name: "header", Kind: profile.Text, Doc: "The header that carries the key, such as X-Admin-Key. The run sends it to every privileged operation."},
	}),
	Scope: check.Everywhere,
	Applies: func(c *check.Case) bool {
		if c.Op == nil {
			return !anyPrivileged(c)
		}
		return c.Op.Config.Privileged
	},
	Run: checkAdminKey,
}

func checkAdminKey(c *check.Case) {
	switch name := c.Setting.Text("header"); {
	case name == "":
		c.Omit("the profile names no header for the admin key", "`header` for auth/admin-key in the profile")
	case c.Config.AdminKey == "":
		c.Omit("there is no admin key", "`admin-key` in apiconform.yaml, and `privileged: true` there for the operations that need it")
	case c.Op == nil:
		c.Omit("no operation is marked privileged", markPrivileged)
	default:
		withholdKey(c, name)
	}
}

func withholdKey(c *check.Case, name string) {
	if _, ok := c.Control(); !ok {
		return
	}
	without := as(c, client.Primary, "no "+name)
	p := c.Send(without)
	if judge(c, c, p, check.Expectation{Cause: without.Sent}); served(c, p) {
		return
	}
	wrong := check.Attempt{Intent: check.Invalid, Sent: "a wrong " + name, Request: func(r *client.Request) {
		r.ExpectRefusal = true
		r.Header.Set(name, "apiconform-wrong-key")
	}}
	judge(c, c, c.Send(wrong), check.Expectation{Cause: wrong.Sent})
}
