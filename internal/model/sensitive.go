package model

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var (
	farewellWords = words.NewSet("logout logsout logoff signout signsout signoff shutdown shutsdown poweroff")
	secretWords   = words.NewSet("password passwords passwd pwd")
	tokenWords    = words.NewSet("token tokens apitoken apitokens apikey apikeys credential credentials")
	revokeWords   = words.NewSet("revoke revokes revocation invalidate rotate regenerate refresh")
	loginWords    = words.NewSet("session sessions auth login")
	haltWords     = words.NewSet("quit halt exit restart reboot revoke")
	selfWords     = words.NewSet("me self account profile")
	// gateWords guard the way in. The first entry of an allow-list shuts everyone else out.
	gateWords = words.NewSet("firewall firewalls allowlist allowlists whitelist whitelists ldap saml sso mfa 2fa")
)

// sensitive spots operations that could lock the run, or everyone, out.
func sensitive(op *Operation) bool {
	path := variable.ReplaceAllString(op.Path, "")
	named := path + " / " + op.ID
	said := named + " / " + op.Summary
	top := op.Route.Resource == nil
	switch {
	case farewellWords.In(named), farewellWords.In(firstWords(op.Summary, 2)), secretWords.In(path), top && haltWords.Has(op.Route.Last()):
		return true
	case op.Safe():
		return revokeWords.In(path) && tokenWords.In(said)
	case revokeWords.In(said) && tokenWords.In(said), gateWords.In(path), secretWords.In(op.ID), secretWords.In(firstWords(op.Summary, 4)):
		return true
	case op.Method == http.MethodDelete:
		return tokenWords.In(path) || top && (loginWords.In(path) || selfWords.Has(op.Route.Last()))
	}
	return top && op.Method != http.MethodPost && takesPassword(op)
}

func takesPassword(op *Operation) bool {
	media := op.Body.JSON()
	return media != nil && slices.ContainsFunc(media.Schema.Flat().Properties, func(p schema.Property) bool { return secretWords.In(p.Name) })
}
