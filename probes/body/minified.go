package body

import (
	"bytes"
	"encoding/json"
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/answer"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var minified = check.Check{
	ID:       "body/minified",
	Doc:      "JSON has no white space between its tokens, unless the request has the parameter pretty. A line end after the last token passes.",
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Observe:  observeMinified,
	Unseen:   answer.NoJSON,
}

func observeMinified(c *check.Case, p *check.Probe) {
	var compact bytes.Buffer
	body := bytes.TrimSpace(p.Body)
	if _, ok := answer.JSON(p); !ok || p.URL.Query().Has("pretty") || json.Compact(&compact, body) != nil {
		return
	}
	c.Pass()
	if compact.Len() < len(body) {
		c.Report(check.Finding{
			Cause: "white space", Message: fmt.Sprintf("answered %s with JSON that is not minified", p.Answer()),
			Expected: fmt.Sprint(compact.Len(), " bytes"), Actual: fmt.Sprint(len(body), " bytes"), Probe: p,
		})
	}
}
