package contract

import (
	"cmp"
	"fmt"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var responseTime = check.Check{
	ID:     "contract/response-time",
	Doc:    "A valid request is answered within a time limit. Only an operation that is slow three times in a row is reported.",
	Params: []profile.Param{{Name: "limit", Kind: profile.Duration, Doc: "The longest that an answer may take; one second if unset."}},
	Run:    checkResponseTime,
}

func checkResponseTime(c *check.Case) {
	p, ok := c.Control()
	limit := cmp.Or(c.Setting.Duration("limit"), time.Second)
	for tries := 1; ok && p.Duration > limit; tries++ {
		if tries == 3 {
			c.Report(check.Finding{
				Cause: "slow", Message: fmt.Sprintf("took longer than %s, three times in a row", limit),
				Actual: p.Duration.Round(time.Millisecond).String(), Probe: p,
			})
			return
		}
		p = c.Send(check.Attempt{})
		ok = c.Delivered(p)
	}
	if ok {
		c.Pass()
	}
}
