package lifecycle

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

var safeRead = check.Check{
	ID:     "lifecycle/safe-read",
	Impact: reports.Harm,
	Source: "RFC 9110, 9.2.1",
	Doc: `A GET changes nothing that the client wrote.

Counters, times and states that the service keeps itself may change.`,
	Applies: func(c *check.Case) bool {
		r := readable(c)
		return r != nil && r.Create != nil && c.Op.Method == http.MethodGet && c.Op.Effect == model.Read && (c.Op == r.Read || c.Op.List == nil)
	},
	Writes:   true,
	Compares: true,
	Run:      checkSafeRead,
}

func checkSafeRead(c *check.Case) {
	target, ok := fresh(c)
	if !ok {
		return
	}
	before, ok := look(c, target)
	if !ok {
		return
	}
	suspect, isItem := before, c.Op == target.Resource.Read
	if !isItem {
		if suspect = c.On(c.Op).Send(check.Attempt{Target: &target}); !worked(c, suspect) {
			return
		}
	}
	after := await(c, target, nil, func(read *check.Probe) bool { return !records.Missing(read.Exchange) })
	if records.Missing(after.Exchange) && isItem && !isJob(c, target.Resource) {
		c.Report(check.Finding{Cause: "removed", Message: suspect.Describe() + ", and the next GET " + after.Describe(), Expected: "the record again", Probe: suspect})
		return
	}
	if !shown(c, after) {
		return
	}
	switch changed := writtenByCreate(c, target).changedBetween(before, after); {
	case len(changed) == 0:
		c.Pass()
	case isItem || !changesWhenRead(c, target, changed, after):
		c.Report(differing("changed", suspect.Describe()+", and the next GET of the record showed another %s", changed, suspect))
	}
}
