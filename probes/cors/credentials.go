package cors

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/reports"
)

var credentials = check.Check{
	ID:       "cors/credentials",
	Impact:   reports.OpenDoor,
	Source:   source,
	Doc:      "Access-Control-Allow-Credentials: true comes neither with `*`, which browsers reject, nor with whatever origin asks, which lets any site act as the user.",
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies:  func(c *check.Case) bool { return c.Op.Method != http.MethodOptions },
	Run:      checkCredentials,
}

func withCredentials(p *check.Probe) bool {
	return p != nil && p.Header.Get(allowCredentials) == "true"
}

func checkCredentials(c *check.Case) {
	for _, v := range probesByOrigin(c) {
		p := v.actual
		if p == nil || withCredentials(v.preflight) && !withCredentials(p) {
			p = v.preflight
		}
		if p == nil || !c.Delivered(p) {
			continue
		}
		c.Pass()
		if withCredentials(p) && p.Header.Get(allowOrigin) == v.origin && v.origin != madeUpOrigin {
			p = repeatFromMadeUpOrigin(c, p)
		}
		if !withCredentials(p) {
			continue
		}
		finding := check.Finding{Actual: show(p, allowOrigin) + "; " + show(p, allowCredentials), Probe: p}
		switch p.Header.Get(allowOrigin) {
		case "*":
			finding.Cause, finding.Message = "wildcard with credentials", "allows credentials together with `*`, which browsers reject"
		case madeUpOrigin:
			finding.Cause, finding.Message = "any origin with credentials", "allows credentials from a made-up origin"
		default:
			continue
		}
		c.Report(finding)
	}
}

func repeatFromMadeUpOrigin(c *check.Case, like *check.Probe) *check.Probe {
	if like.Request.Method == http.MethodOptions {
		return sendPreflight(c, madeUpOrigin)
	}
	return c.Send(from(madeUpOrigin, check.Attempt{Intent: check.Negotiated}))
}
