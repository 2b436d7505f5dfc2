package design

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var batchRoute = check.Check{
	ID: "design/batch-route",
	Doc: "Batch routes have the guideline's methods, and take ids or resources as it says. " +
		"The array is the body or the body's only array. What they answer is for lifecycle/batch.",
	Params: []profile.Param{
		{Name: "take-ids", Kind: profile.Texts, Doc: "The routes that take ids, each as a method and a last segment. The default is POST batch-delete."},
		{
			Name: "take-resources", Kind: profile.Texts,
			Doc: "The routes that take resources. The default is POST batch-create, PUT batch-update and PATCH batch-update.",
		},
		allowPaths,
	},
	Offline: true, Applies: where(func(c *check.Case) bool { return len(batchOf(c).methods) > 0 }), Run: checkBatchRoute,
}

// batch is what the profile says about the operation's last segment.
type batch struct {
	methods  []string
	takesIDs bool
}

func batchOf(c *check.Case) batch {
	methodsIn := func(routes []string) (methods []string) {
		for _, route := range routes {
			if method, name, _ := strings.Cut(route, " "); name != "" && words.Fold(name) == words.Fold(c.Op.Route.Last()) {
				methods = append(methods, strings.ToUpper(method))
			}
		}
		return methods
	}
	if methods := methodsIn(textsOr(c, "take-ids", "POST batch-delete")); len(methods) > 0 {
		return batch{methods, true}
	}
	return batch{methodsIn(textsOr(c, "take-resources", "POST batch-create", "PUT batch-update", "PATCH batch-update")), false}
}

func checkBatchRoute(c *check.Case) {
	c.Pass()
	want, name := batchOf(c), c.Op.Route.Last()
	if !usesOneOf(c.Op, want.methods) {
		c.Report(check.Finding{Cause: name + " by " + c.Op.Method, Message: "is a batch route with another method", Expected: oneOf(want.methods), Actual: c.Op.Method})
		return
	}
	media := c.Op.Body.JSON()
	if media == nil {
		return
	}
	switch kind := soleArray(media.Schema).Flat().Items.Kind(); {
	case kind == schema.Object && want.takesIDs:
		c.Report(check.Finding{Cause: name + " takes resources", Message: "takes objects", Expected: "an array of ids", Spec: media.Position})
	case kind != schema.Object && kind != "" && !want.takesIDs:
		c.Report(check.Finding{Cause: name + " takes ids", Message: "takes bare values", Expected: "an array of resources", Spec: media.Position})
	}
}

// soleArray returns nil where a body has no array, or several.
func soleArray(body *schema.Schema) *schema.Schema {
	if body.Kind() == schema.Array {
		return body
	}
	arrays := slices.DeleteFunc(slices.Clone(body.Flat().Properties), func(p schema.Property) bool { return p.Schema.Kind() != schema.Array })
	if len(arrays) != 1 {
		return nil
	}
	return arrays[0].Schema
}
