package client

import (
	"context"
	"net/http"
	"net/url"
	"strings"
)

// isDiverted reports what a service that sends callers to its login page answers: a redirect, or
// a web page in the place of documented JSON.
func isDiverted(x *Exchange) bool {
	if x.Outcome() == Redirected {
		return x.Status != http.StatusNotModified
	}
	op := x.Request.Operation
	if op == nil || !x.Is2xx() || x.MediaType() != "text/html" || !isWebPage(x.Body) {
		return false
	}
	success := op.Success()
	return success.JSON() != nil && success.Media("text/html") == nil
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
	refused, err := c.verify(ctx)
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

// hasMoved reports a redirect that is permanent or stays in its part of the API, as that of a renamed record does.
func hasMoved(x *Exchange) bool {
	target, err := x.URL.Parse(x.Header.Get("Location"))
	return err == nil && x.Outcome() == Redirected && sameOrigin(target, x.URL) &&
		(x.Status == http.StatusMovedPermanently || x.Status == http.StatusPermanentRedirect || firstSegments(target) == firstSegments(x.URL))
}

// firstSegments is a path up to its second segment, or up to its last if it has no more than two.
func firstSegments(u *url.URL) string {
	segments := strings.Split(strings.Trim(u.Path, "/"), "/")
	return strings.Join(segments[:min(len(segments)-1, 2)], "/")
}
