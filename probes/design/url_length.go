package design

import (
	"cmp"
	"fmt"
	"math"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var urlLength = check.Check{
	ID: "design/url-length",
	Doc: "No operation needs a very long URL. The path, the required parameters and the longest optional one are added up, " +
		"each at the length that its schema allows. One without a stated limit counts as short.",
	Params:  []profile.Param{{Name: "max", Kind: profile.Int, Doc: "The most characters. The default is 2048."}, allowPaths},
	Offline: true, Applies: judged, Run: checkURLLength,
}

func checkURLLength(c *check.Case) {
	c.Pass()
	needed, optional := len(fullPath(c.Op)), 0
	for _, p := range c.Op.Parameters {
		switch length := parameterLength(p); {
		case p.In == spec.InPath, p.In == spec.InQuery && p.Required:
			needed += length
		case p.In == spec.InQuery:
			optional = max(optional, length)
		}
	}
	if most := cmp.Or(c.Setting.Int("max"), 2048); needed+optional > most {
		c.Report(check.Finding{
			Cause: "long URL", Message: fmt.Sprintf("can need a URL of about %d characters", needed+optional),
			Expected: fmt.Sprintf("at most %d; long inputs go into a body", most),
		})
	}
}

func parameterLength(p *spec.Parameter) int {
	s, label := p.Schema.Flat(), len("&=")+len(p.Name)
	if p.In == spec.InPath {
		label = -len("{}") - len(p.Name)
	}
	if s.Kind() != schema.Array {
		return label + valueLength(s)
	}
	count := cmp.Or(stated(s.MaxItems), stated(s.MinItems), 1)
	if p.In == spec.InQuery && p.Explode {
		return count * (label + valueLength(s.Items.Flat()))
	}
	return label + count*(len(",")+valueLength(s.Items.Flat()))
}

func valueLength(s *schema.Schema) int {
	if s.Format == "uuid" {
		return len("00000000-0000-0000-0000-000000000000")
	}
	return cmp.Or(stated(s.MaxLength), stated(s.MinLength), len(s.Maximum), 1)
}

// stated is 0 for no limit, and for the largest int32, which generators write for none.
func stated(limit *int) int {
	if limit == nil || *limit >= math.MaxInt32 {
		return 0
	}
	return *limit
}
