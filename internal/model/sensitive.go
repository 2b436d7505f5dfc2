package model

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// sensitive spots operations that could lock the run, or everyone, out.
func (g *Graph) sensitive(op *Operation) (Evidence, bool) {
	v := vocabulary.Operations
	path := variable.ReplaceAllString(op.Path, "")
	said := path + " / " + op.ID + " / " + op.Summary
	top := op.Target == nil
	farewell := statement{place: "the path"}
	for _, t := range g.verbs.Scan(path) {
		if t.Sense == vocabulary.Session {
			farewell.Term = t
		}
	}
	if s, ok := first(append(op.wording.all(), farewell), saying(vocabulary.Session)); ok {
		return s.evidence(), true
	}
	about := func(what string, holds bool) (Evidence, bool) { return because(Words, "it is about %s", what), holds }
	switch {
	case top && v.Halt.Has(op.Route.Last()):
		return because(Words, "the path says %q", op.Route.Last()), true
	case v.Password.In(path):
		return about("a password", true)
	case op.Effect == Read && op.Safe():
		return about("renewing or revoking a token", v.Revoke.In(path) && v.Token.In(said))
	case v.Revoke.In(said) && v.Token.In(said):
		return about("renewing or revoking a token", true)
	case v.Gate.In(path):
		return about("who may get in", true)
	case v.Password.In(op.ID), v.Password.In(firstWords(op.Summary, 4)):
		return about("a password", true)
	case op.Deletes():
		return about("a token, a login or the caller's account", v.Token.In(path) || top && (v.Login.In(path) || v.Self.Has(op.Route.Last())))
	}
	return about("a password", top && op.Method != http.MethodPost && takesPassword(op))
}

func takesPassword(op *Operation) bool {
	media := op.Body.Data()
	return media != nil && slices.ContainsFunc(media.Schema.Flat().Properties, func(p schema.Property) bool { return vocabulary.Operations.Password.In(p.Name) })
}

func firstWords(text string, n int) string {
	parts := words.Split(text)
	return strings.Join(parts[:min(n, len(parts))], " ")
}
