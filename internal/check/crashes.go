package check

import (
	"context"
	"fmt"
	"net/http"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/reports"
)

// judgedCrashes has the kinds of crash that a finding shows, or that a check or the config allows.
type judgedCrashes struct{ kinds sync.Map }

// note takes any probe, or nil.
func (j *judgedCrashes) note(p *Probe) {
	if p != nil && p.Crashed() {
		j.kinds.Store(p.CrashKind(), true)
	}
}

// UnjudgedCrashes returns the crashes that the run has met, whichever request it was, and that are in no result so far.
func (s *Service) UnjudgedCrashes() (unjudged []client.Crash) {
	for _, crash := range s.Client.Crashes() {
		op := crash.Request.Operation
		// RFC 9110, 9.1 asks for 501 to a method that the server does not know.
		unknownMethod := crash.Status == http.StatusNotImplemented && (op == nil || op.Method != crash.Request.Method)
		if _, judged := s.judgedCrashes.kinds.Load(crash.CrashKind()); !judged && !unknownMethod {
			unjudged = append(unjudged, crash)
		}
	}
	return unjudged
}

// AddCrash puts a crash among the findings of a result, which is that of a check that TakesCrashes.
func (o *OperationRun) AddCrash(ctx context.Context, check *Check, setting profile.Setting, crash client.Crash, result *reports.Result) {
	run := &CaseRun{c: o.newCase(ctx, check, setting)}
	p := &Probe{Exchange: crash.Exchange, Sent: crash.Request.About}
	f := Finding{
		Cause:   fmt.Sprintf("crash: another %s %s", crash.Request.Method, crash.Describe()),
		Message: crash.Describe(), Expected: noCrash(p), Actual: p.Excerpt(), Probe: p,
	}
	if crash.Passing {
		f.Cause, f.Warn = reports.IntermittentCrash, true
		f.Message += ", but nothing shows that this request always does"
	}
	run.c.Report(f)
	added := run.Result().Findings[0]
	if added.Note == "" && p.Sent == "" {
		added.Note = "the run sent this request to find, make, read or delete a record for its checks"
	}
	addFinding(result, added)
}

// AddAfterwards puts what a check finds after the clean-up among the findings of its result.
func (o *OperationRun) AddAfterwards(ctx context.Context, check *Check, setting profile.Setting, result *reports.Result) {
	run := &CaseRun{c: o.newCase(ctx, check, setting)}
	check.Afterwards(run.c)
	for _, added := range run.Result().Findings {
		addFinding(result, added)
	}
}

func addFinding(result *reports.Result, added reports.Finding) {
	for _, old := range result.Findings {
		if old.Cause == added.Cause {
			return
		}
	}
	result.Findings = append(result.Findings, added)
	settle(result)
}
