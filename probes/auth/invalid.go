package auth

import "github.com/apiconform/apiconform/internal/check"

var invalid = check.Check{
	ID:     "auth/invalid",
	Source: "RFC 9110, 15.5.2",
	Doc: `A secured operation answers 401 to credentials that have the right form but are wrong.

They are made up and name no real user, so no account gets locked.`,
	Params:   check.Refusal,
	Requires: check.Needs{anonymous, impostor},
	Applies:  secured,
	Run:      checkInvalid,
}

func checkInvalid(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	if p := impostor.Result(c); !served(c, p) || !open(c) {
		judge(c, c, p, unauthenticated(c, wrongCredentials))
	}
}
