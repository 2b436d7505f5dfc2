package model

import (
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestNewRecordIn(t *testing.T) {
	g := build(t, "POST /ships BODY_NAME", "GET /ships/{id}", "POST /ships/{id}/cabins BODY_NAME", "GET /ships/{id}/cabins/{cabinId}",
		"POST /ports BODY_NAME", "GET /ports/{id}")
	creates := map[string]*Operation{}
	for _, r := range g.Resources {
		creates[r.Noun] = r.Create
		r.Create.Body.Data().Schema.Name = r.Noun + "Input"
	}
	body := func(noun string) *schema.Schema { return creates[noun].Body.Data().Schema }
	text := body("ship").Property("name")
	unnamed := &schema.Schema{Properties: []schema.Property{{Name: "name", Schema: text}}}
	for _, c := range []struct {
		name, member string
		schema       *schema.Schema
		want         string
	}{
		{"the body of another create", "home", body("port"), "port"},
		{"that body or a text", "home", &schema.Schema{OneOf: []*schema.Schema{text, body("port")}}, "port"},
		{"children", "cabins", &schema.Schema{Items: unnamed}, "cabin"},
		{"a part of the record", "hull", unnamed, ""},
		{"texts that are named after the children", "cabins", &schema.Schema{Items: text}, ""},
		{"the record itself", "ship", body("ship"), ""},
	} {
		got := ""
		if r := g.NewRecordIn(creates["ship"], c.member, c.schema); r != nil {
			got = r.Noun
		}
		if got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestChildrenThatAreAllOfARecordAreSent(t *testing.T) {
	const cabins = "cabins: {type: array, items: {properties: {name: {type: string}}}}"
	for members, omitted := range map[string]bool{cabins: false, cabins + ", name: {type: string}": true} {
		g := build(t, "POST /decks "+taking("{properties: {"+members+"}}"), "GET /decks/{id}", "POST /decks/{id}/cabins BODY_NAME", "GET /decks/{id}/cabins/{cabinId}")
		op := g.Operations[0]
		if got := g.NewRecordIn(op, "cabins", op.Body.Data().Schema.Property("cabins")); (got != nil) != omitted {
			t.Errorf("with {%s}, the embedded resource is %v", members, got)
		}
	}
}
