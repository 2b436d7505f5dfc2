package request

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

// acceptedNulls saves requests to a service that takes null for an optional member, as many do for all of them.
// Once it has taken one, the others go together. The result has, by Key, the probe of each that was accepted so.
func acceptedNulls(c *check.Case, changes []generate.Change) map[string]*check.Probe {
	var nulls []generate.Change
	for _, change := range changes {
		// What the minimal request has may be what marks its record.
		if change.Kind == generate.Null && change.Optional && harmless(change) {
			nulls = append(nulls, change)
		}
	}
	if len(nulls) == 0 || !variation.Invalid.Result(c, variation.Flaw{Change: nulls[0]}).Succeeded() {
		return nil
	}
	accepted := map[string]*check.Probe{}
	for _, group := range generate.Together(nulls[1:]) {
		variation.Sift(c, group, func(some []generate.Change) *check.Probe {
			p := c.Send(check.Attempt{Intent: check.Invalid, Changes: some, Sent: fmt.Sprintf("null for %d optional members", len(some))})
			for _, change := range some {
				if own := *p; p.Succeeded() && !p.Crashed() {
					own.Sent = fmt.Sprintf("%s %s, among %d optional members that are", change.Where, change.What, len(some))
					accepted[change.Key] = &own
				}
			}
			return p
		})
	}
	return accepted
}
