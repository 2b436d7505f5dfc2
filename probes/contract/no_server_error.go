package contract

import "github.com/apiconform/apiconform/internal/check"

var noServerError = check.Check{
	ID:     "contract/no-server-error",
	Source: "RFC 9110, 15.6",
	Doc: `A valid request gets no 5xx, and its connection is not dropped. A crash on an invalid request belongs to the check that sent it.

A crash that no other check reports is reported here, such as one that the run met in its clean-up. It is a warning if it did not come back.`,
	TakesCrashes:   true,
	FeedsObservers: true,
	Requires:       check.Needs{validRequests},
	Run:            checkNoServerError,
}

func checkNoServerError(c *check.Case) {
	control := c.ControlProbe()
	if control.Crashed() && !control.Succeeded() {
		c.Answered(control, "the minimal request")
		return
	}
	if !control.Succeeded() {
		c.Control()
		return
	}
	c.Pass()
	for _, s := range validRequests.Result(c) {
		if s.probe.Crashed() {
			c.Answered(s.probe, s.cause)
		}
	}
}
