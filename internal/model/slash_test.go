package model

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestAKeyWithSlashesIsAlsoTriedWhole(t *testing.T) {
	r := build(t, "GET /branches/{name}").Operations[0].Route.Resource
	for name, want := range map[string][]string{
		"fix/login":                  {"/branches/login", "/branches/fix%2Flogin"},
		"repos/1/branches/login":     {"/branches/login"},
		"https://a.test/heads/login": {"/branches/login"},
	} {
		var got []string
		for _, s := range r.Locate(nil, map[string]any{"name": name}) {
			got = append(got, s.Ref.String())
		}
		NewWithT(t).Expect(got).To(Equal(want))
	}
}
