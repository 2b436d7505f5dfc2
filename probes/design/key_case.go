package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var keyCase = check.Check{
	ID: "design/key-case",
	Doc: `The properties that the spec gives JSON bodies are named in one style.

It reads the spec alone; body/key-case judges the keys that the service sends. A property that is read-only is no part of a request.`,
	Params: []profile.Param{
		{Name: "case", Kind: profile.Text, Choices: lexicon.Cases, Doc: "The style. The default is camel."},
		{Name: "in", Kind: profile.Texts, Choices: []string{"requests", "responses"}, Doc: "The bodies that are judged. The default is requests."},
		allowNames,
	},
	Offline: true, Applies: where(func(c *check.Case) bool { return len(keyedBodies(c)) > 0 }), Run: checkKeyCase,
}

// keyedBody is a JSON body of an operation.
type keyedBody struct {
	schema    *schema.Schema
	isRequest bool
}

func keyedBodies(c *check.Case) []keyedBody {
	var bodies []keyedBody
	add := func(media *spec.Media, isRequest bool) {
		if media != nil && media.Schema != nil {
			bodies = append(bodies, keyedBody{media.Schema, isRequest})
		}
	}
	judged := textsOr(c, "in", "requests")
	if slices.Contains(judged, "requests") {
		add(c.Op.Body.JSON(), true)
	}
	if slices.Contains(judged, "responses") {
		for _, response := range c.Op.Responses {
			add(response.JSON(), false)
		}
	}
	return bodies
}

func checkKeyCase(c *check.Case) {
	c.Pass()
	style := cmp.Or(c.Setting.Text("case"), lexicon.Camel)
	for _, body := range keyedBodies(c) {
		newWalk(func(name string, s *schema.Schema) bool {
			if body.isRequest && s.ReadOnly {
				return false
			}
			if name != "" && !lexicon.FitsCase(name, style) && !allowed(c, name) {
				c.Report(check.Finding{
					Cause: "key " + name, Message: fmt.Sprintf("has the key %q in a body, which is not in %s", name, lexicon.CaseName(style)), Spec: s.Position,
				})
			}
			return true
		}).from("", body.schema, math.MaxInt)
	}
}
