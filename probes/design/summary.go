package design

import (
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var summary = check.Check{
	ID:      "design/summary",
	Doc:     "Every operation has a summary or a description.",
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: judged, Run: checkSummary,
}

func checkSummary(c *check.Case) {
	c.Pass()
	if strings.TrimSpace(c.Op.Summary) == "" {
		c.Report(check.Finding{Cause: "no summary", Message: "has neither a summary nor a description"})
	}
}
