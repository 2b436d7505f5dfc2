package gzip

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

// judgeOtherCodings reports a coding such as br in the answer to a request that offered gzip at most.
func judgeOtherCodings(c *check.Case, p *check.Probe) {
	others := slices.DeleteFunc(client.Tokens(p.Header, "Content-Encoding"), func(coding string) bool {
		return slices.Contains([]string{"gzip", "x-gzip", "identity"}, strings.ToLower(coding))
	})
	if len(others) > 0 && p.WireSize > 0 {
		c.Report(check.Finding{
			Cause: "another coding", Message: "sent a coding that the client had not offered",
			Expected: "gzip, or no Content-Encoding", Actual: "Content-Encoding: " + strings.Join(others, ", "), Probe: p,
		})
	}
}
