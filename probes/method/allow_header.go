package method

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var allowHeader = check.Check{
	ID:       "method/allow-header",
	Source:   "RFC 9110, 15.5.6",
	Doc:      "A 405 has an Allow header, so that a client can correct itself. One that leaves out a documented method, or lists the one that was refused, is a warning.",
	Scope:    check.PerPath,
	Writes:   true,
	Sweeps:   true,
	Unseen:   "no wrong method got a 405",
	Requires: check.Needs{wrongMethods},
	Run:      checkAllowHeader,
}

func checkAllowHeader(c *check.Case) {
	if !exists(c) {
		return
	}
	var documented []string
	for _, op := range c.Op.Route.Operations {
		if op.Method != http.MethodHead && op.Method != http.MethodOptions && !slices.Contains(documented, op.Method) {
			documented = append(documented, op.Method)
		}
	}
	for _, p := range wrongMethods.Result(c) {
		if !c.Delivered(p) || p.Status != http.StatusMethodNotAllowed {
			continue
		}
		c.Pass()
		allowed := client.Tokens(p.Header, "Allow")
		missing := slices.DeleteFunc(slices.Clone(documented), func(method string) bool { return slices.Contains(allowed, method) })
		finding := check.Finding{Expected: "Allow: " + strings.Join(documented, ", "), Probe: p}
		switch {
		case len(p.Header.Values("Allow")) == 0:
			finding.Cause, finding.Message = "no Allow", "answered 405 without an Allow header"
		case len(missing) > 0:
			finding.Cause, finding.Message = "incomplete Allow", "answered 405 with an Allow header that omits "+strings.Join(missing, ", ")
			finding.Actual, finding.Warn = "Allow: "+strings.Join(allowed, ", "), true
		case slices.Contains(allowed, p.Request.Method):
			finding.Cause, finding.Message = "Allow lists the refused method", "answered 405 with an Allow header that lists the method which it refused"
			finding.Actual, finding.Warn = "Allow: "+strings.Join(allowed, ", "), true
		default:
			continue
		}
		c.Report(finding)
	}
}
