package client

import (
	"context"
	"net/http"
	"strings"
)

// isDiverted reports what a service that sends callers to its login page answers: a redirect, or
// a web page in the place of documented JSON or of the answer to a write.
func isDiverted(x *Exchange) bool {
	if x.Outcome() == Redirected {
		return x.Status != http.StatusNotModified
	}
	op := x.Request.Operation
	if op == nil || !x.Is2xx() || x.MediaType() != "text/html" || !isWebPage(x.Body) {
		return false
	}
	success := op.Success()
	return (success.JSON() != nil || !x.Request.harmless()) && success.Media("text/html") == nil
}

// isWebPage is false for JSON under the wrong media type.
func isWebPage(body []byte) bool {
	return strings.HasPrefix(http.DetectContentType(body), "text/html")
}

// reviewDiversion lets a diverted request stand only if the witnesses are not diverted too.
func (c *Client) reviewDiversion(ctx context.Context, call *call, x *Exchange) *Exchange {
	r := x.Request
	if r.Identity != Primary || r.ExpectRefusal || c.refusals.isHabitual(x) && !c.witnesses.hasWorked(r) {
		return x
	}
	refused, err := c.verify(ctx, x)
	switch {
	case err != nil:
		return c.unjudged(call, x, err)
	case refused != nil:
		return c.unjudged(call, x, c.conclude(c.describeDeath(refused)))
	case !c.loginChangedSince(x):
		c.refusals.note(x)
		return x
	case !r.harmless():
		// Unlike a refusal, a redirect does not show that nothing was written.
		return x.inOutage()
	case call.overtaken < maxOvertaken:
		call.overtaken++
		return nil
	}
	return x
}

// showsLostLogin reports a witness that is diverted for want of a login. A record may have a redirect of its own
// by now, as a finished job has. Its witness counts only if cause, a request of another kind, was sent to the same place.
func showsLostLogin(witness, cause *Exchange) bool {
	return isDiverted(witness) && (!namesRecord(witness.Request) ||
		witness.Request.kind() != cause.Request.kind() && witness.Status == cause.Status && destination(witness) == destination(cause))
}

// destination leaves out the query, in which a login page is told where to return to.
func destination(x *Exchange) string {
	address, _, _ := strings.Cut(x.Header.Get("Location"), "?")
	return address
}
