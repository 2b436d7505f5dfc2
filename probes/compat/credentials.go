package compat

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

var credentials = newCheck(ruleCredentials, always,
	"Whoever could call an operation of the released spec still can. Schemes are compared by how they travel, not by name. "+
		"Where the released spec has no scheme at all, it may only say less, and nothing is judged.")

func (k *comparison) compareCredentials(released *spec.Document) {
	if !k.op.Secured() || len(released.SecuritySchemes) == 0 {
		return
	}
	held := k.old.Security
	if len(held) == 0 {
		held = [][]*spec.SecurityScheme{nil}
	}
	for _, schemes := range held {
		if slices.ContainsFunc(k.op.Security, func(needed []*spec.SecurityScheme) bool { return k.suffice(schemes, needed) }) {
			continue
		}
		k.note(change{rule: ruleCredentials, where: "a call with " + wording(schemes), what: "is no longer admitted", is: wording(k.op.Security[0])})
	}
}

func (k *comparison) suffice(held, needed []*spec.SecurityScheme) bool {
	return !slices.ContainsFunc(needed, func(need *spec.SecurityScheme) bool {
		return !slices.ContainsFunc(held, func(s *spec.SecurityScheme) bool { return interchangeable(s, need) }) &&
			!slices.ContainsFunc(k.old.Parameters, func(p *spec.Parameter) bool { return carries(need, p) })
	})
}

const authorization = "header authorization"

// carrier is where a scheme's credentials travel, and under which scheme of HTTP if that is known.
func carrier(s *spec.SecurityScheme) (place, scheme string) {
	switch s.Type {
	case "apiKey":
		return string(s.In) + " " + strings.ToLower(s.Name), ""
	case "http":
		return authorization, s.Scheme
	case "oauth2", "openIdConnect":
		return authorization, "bearer"
	}
	return s.Type, ""
}

func interchangeable(a, b *spec.SecurityScheme) bool {
	placeA, schemeA := carrier(a)
	placeB, schemeB := carrier(b)
	return placeA == placeB && (schemeA == schemeB || schemeA == "" || schemeB == "")
}

func carries(s *spec.SecurityScheme, p *spec.Parameter) bool {
	place, _ := carrier(s)
	return place == string(p.In)+" "+strings.ToLower(p.Name)
}

func wording(schemes []*spec.SecurityScheme) string {
	var keys []string
	for _, s := range schemes {
		keys = append(keys, s.Key)
	}
	return cmp.Or(strings.Join(keys, " and "), "no credentials")
}
