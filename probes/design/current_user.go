package design

import (
	"fmt"
	"regexp"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var currentUser = check.Check{
	ID: "design/current-user",
	Doc: "The current user comes from the credentials, not from the URL. Reported are a parameter such as currentUserId, " +
		"and a user's id on a path that ends in me or self." + guess,
	Params:  []profile.Param{allowNames},
	Offline: true, Applies: where(func(c *check.Case) bool { return hasQuery(c) || len(c.Op.Variables) > 0 }), Run: checkCurrentUser,
}

var callerID = regexp.MustCompile(`^(current|cur|login|loggedin|my)(user|userid|uid|username)$`)

func checkCurrentUser(c *check.Case) {
	c.Pass()
	last := words.Fold(templateOf(c.Op).last().name)
	aboutCaller := last == "me" || last == "self" || last == "currentuser"
	for _, p := range c.Op.Parameters {
		inURL := (p.In == spec.InPath || inQuery(p)) && p.Schema.Kind() != schema.Boolean
		if inURL && (callerID.MatchString(words.Fold(p.Name)) || aboutCaller && vocabulary.Users.ID.Has(p.Name)) && !allowed(c, p.Name) {
			c.Report(check.Finding{
				Cause: "parameter " + p.Name, Message: fmt.Sprintf("takes the current user from the parameter %q", p.Name),
				Expected: "the user whom the credentials name", Spec: p.Position, Warn: true,
			})
		}
	}
}
