package body

import (
	"encoding/json"
	"math/big"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var largeIntegers = check.Check{
	ID:       "body/large-integers",
	Doc:      "An integer past 2^53 is sent as a string, since JavaScript rounds it otherwise. A value that the run itself sent is exempt.",
	Params:   []profile.Param{allowParam},
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Unseen:   answer.NoJSON,
	Observe: eachMember(func(c *check.Case, p *check.Probe, m schema.Member) *check.Finding {
		if !inexact(m.Value) || m.Schema.Kind() == schema.Number || !p.Succeeded() || answer.Echoed(c, p, m.Name) {
			return nil
		}
		return &check.Finding{Message: "returned " + m.Name + " as a number past 2^53", Expected: "a string", Actual: shown(m)}
	}),
}

func inexact(value any) bool {
	const digitsOfLimit = 16
	n, _ := value.(json.Number)
	if len(n) < digitsOfLimit || strings.ContainsAny(string(n), ".eE") {
		return false
	}
	size := schema.Rat(n)
	return size != nil && new(big.Rat).Abs(size).Cmp(big.NewRat(1<<53, 1)) > 0
}
