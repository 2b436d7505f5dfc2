package lifecycle

import (
	"fmt"
	"net/http"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/probes/internal/absence"
	"github.com/apiconform/apiconform/reports"
)

var deleteAgain = check.Check{
	ID:     "lifecycle/delete-again",
	Impact: reports.Manners,
	Source: "RFC 9110, 9.2.2",
	Doc: `A second DELETE of a record gives a success, 404 or 410, so that a client can safely retry.

A profile can demand one of them with statuses, or the first answer again with same.`,
	Params: slices.Concat(check.Refusal, []profile.Param{
		{Name: "same", Kind: profile.Bool, Doc: "Whether the second DELETE must get the status of the first. It replaces statuses."},
	}),
	Requires: check.Needs{absence.Record, recordRemoval},
	Applies:  deletesReadable,
	Run:      checkDeleteAgain,
}

const secondDelete = "a second DELETE"

func checkDeleteAgain(c *check.Case) {
	r, ok := removed(c)
	if !ok {
		return
	}
	if r.stays || c.Records().IsSurvivor(r.target) {
		c.Omit("the first DELETE left the record in place", "a DELETE that removes it")
		return
	}
	p := c.Send(check.Attempt{Intent: check.Invalid, Sent: secondDelete, Target: &r.target})
	switch {
	case !c.Delivered(p), likeAbsent(c, c, p):
	case !c.Setting.Bool("same") || !p.OK() && !records.Missing(p.Exchange):
		c.Refused(p, check.Expectation{Cause: secondDelete, MaySucceed: true, Conclusive: []int{http.StatusNotFound, http.StatusGone}})
	case p.MeantStatus() == r.request.Status:
		c.Pass()
	default:
		c.Report(check.Finding{
			Cause: "another status: " + secondDelete, Message: fmt.Sprintf("answered %s, and the first DELETE %d", p.Answer(), r.request.Status),
			Expected: strconv.Itoa(r.request.Status), Probe: p,
		})
	}
}
