package envelope

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var code = check.Check{
	ID: "envelope/code",
	Doc: `The JSON body of a 2xx has the business code, so that a client can tell a success from a failure.

The code is the one that the profile's ` + "`envelope`" + ` names, or else the one that the run has learned.`,
	Requires: provoke.Needs,
	Applies:  servesContent,
	Run:      provoke.Answers,
	Observe:  observeCode,
	Unseen:   answer.NoJSON,
}

func observeCode(c *check.Case, p *check.Probe) {
	if _, isJSON := answer.JSON(p); !isJSON || !p.Is2xx() {
		return
	}
	stated := c.Profile.Envelope.Code
	if p.BusinessCode() != "" && (stated == "" || stated == p.CodePath()) {
		c.Pass()
		return
	}
	expected := `a member such as "code", beside the message and the data`
	if stated != "" {
		expected = "a code at " + stated
	}
	c.Report(check.Finding{Cause: "no code", Message: fmt.Sprintf("answered %d without a business code", p.Status), Expected: expected, Actual: p.Excerpt(), Probe: p})
}
