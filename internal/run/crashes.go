package run

import (
	"fmt"
	"slices"
)

// reportCrashes puts every crash that no case has reported into the results of its operation, or else into a notice.
// The client has seen them all, so no sender of requests needs to think of it.
func (e *execution) reportCrashes() {
	if e.service.Client == nil {
		return
	}
	for _, crash := range e.service.UnjudgedCrashes() {
		placed := false
		for _, o := range e.operations {
			if o.Op == nil || o.Op.Operation != crash.Request.Operation {
				continue
			}
			if i := slices.IndexFunc(o.Cases, func(c *PlannedCase) bool { return c.Check.TakesCrashes }); i >= 0 {
				o.AddCrash(e.ctx, o.Cases[i].Check, *o.Cases[i].setting, crash, &o.results[i])
				placed = true
			}
		}
		if kind := crash.CrashKind(); !placed {
			e.crashNotices = append(e.crashNotices, fmt.Sprintf("%s %s, and no selected case judges that.", kind.Request, kind.Answer))
		}
	}
}
