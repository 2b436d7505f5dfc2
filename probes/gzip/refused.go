package gzip

import "github.com/apiconform/apiconform/internal/check"

var refused = check.Check{
	ID:       "gzip/refused",
	Source:   "RFC 9110, 12.5.3",
	Doc:      "A client that rules gzip out, by `identity` or by `gzip;q=0`, gets none, and one that offers only gzip gets no other coding. A request without Accept-Encoding allows any coding.",
	Requires: check.Needs{answerTo},
	Applies:  isRead,
	Unseen:   notCompressed,
	Run:      checkRefused,
}

func checkRefused(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	judgeOtherCodings(c, gzipped(c))
	// A service that does not compress on request will not when told not to.
	if _, ok := compressed(c); !ok {
		return
	}
	for _, p := range []*check.Probe{plain(c), ask(c, "gzip;q=0")} {
		switch {
		case !c.Answered(p, p.Sent):
		case labelled(p):
			c.Report(check.Finding{
				Cause: "gzip despite " + p.SentHeader.Get("Accept-Encoding"), Message: "sent gzip to a client that ruled it out",
				Expected: "no Content-Encoding", Actual: "Content-Encoding: gzip", Probe: p,
			})
		default:
			c.Pass()
			judgeOtherCodings(c, p)
		}
	}
}
