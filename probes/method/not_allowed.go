package method

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/reports"
)

var notAllowed = check.Check{
	ID:     "method/not-allowed",
	Impact: reports.BrokenContract,
	Source: "RFC 9110, 9.1 and 15.5.6",
	Doc: `An undocumented method on an existing resource gets 405. 501 passes for a method that the service has nowhere.

Every method is tried on a record of the run's own. Anywhere else, only GET or TRACE is, unless --writes all is given.`,
	Params:         check.Refusal,
	Scope:          check.PerPath,
	Writes:         true,
	Sweeps:         true,
	FeedsObservers: true,
	Requires:       check.Needs{wrongMethods},
	Run:            checkNotAllowed,
}

func checkNotAllowed(c *check.Case) {
	if !exists(c) {
		return
	}
	served := c.ControlProbe().Succeeded()
	for _, p := range wrongMethods.Result(c) {
		method := p.Request.Method
		e := check.Expectation{Cause: method}
		switch {
		case p.Status == http.StatusNotImplemented && implemented(c, method) && !c.Setting.Statuses("statuses").Has(p.Status):
			c.Report(check.Finding{
				Cause: "wrong status: " + method, Message: fmt.Sprintf("answered 501, though the service has %s elsewhere", method),
				Expected: "405", Probe: p, Warn: !c.Setting.Bool("strict"),
			})
			continue
		case p.Status == http.StatusNotImplemented:
			e.Also = []int{p.Status}
		case records.Missing(p.Exchange) && served && stillThere(c, p):
			e.Conclusive = []int{p.MeantStatus()}
		// Gateways forbid TRACE before the service sees it.
		case served && (p.MeantStatus() == http.StatusUnauthorized || p.MeantStatus() == http.StatusForbidden && method != http.MethodTrace):
			e.Conclusive = []int{p.MeantStatus()}
		}
		c.Refused(p, e)
	}
}

func implemented(c *check.Case, method string) bool {
	return slices.ContainsFunc(c.Graph.Operations, func(op *model.Operation) bool { return op.Method == method })
}

// stillThere rules out that a 404 was about the record rather than the method.
func stillThere(c *check.Case, p *check.Probe) bool {
	if p.Target.Resource == nil {
		return true
	}
	back := c.Records().Fetch(p.Target.Ref)
	return back == nil || back.OK()
}
