package envelope

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var nullData = check.Check{
	ID:       "envelope/null-data",
	Doc:      "An envelope with nothing to carry leaves its payload out, rather than set it to null.",
	Requires: provoke.Needs,
	Applies:  func(c *check.Case) bool { return c.Profile.Envelope.Data != "" },
	Run:      provoke.Answers,
	Observe:  observeNullData,
	Unseen:   answer.NoJSON,
}

func observeNullData(c *check.Case, p *check.Probe) {
	body, ok := answer.JSON(p)
	if !ok || p.Succeeded() && answer.Lists(c.Op) && c.Profile.Setting(empty.ID).Level != profile.Off {
		return
	}
	c.Pass()
	path := c.Profile.Envelope.Data
	if payload, found := envelope.At(body, path); found && payload == nil {
		c.Report(check.Finding{Cause: "null", Message: "sent null for " + path, Expected: "no " + path + " at all", Actual: p.Excerpt(), Probe: p})
	}
}
