package run

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/reports"
)

// conclude turns an operation's cases into results, and lets go of their evidence.
func (e *execution) conclude(o *OperationCases) {
	o.results = make([]reports.Result, len(o.running))
	for i, c := range o.running {
		o.results[i] = c.Result()
	}
	if o.running = nil; o.Op == nil {
		return
	}
	o.outcome = reports.Operation{Index: o.Op.Index, Name: o.Name(), Tags: o.Op.Tags, Reached: o.Reached()}
	if e.service.Client == nil {
		return
	}
	control := o.StoredControl(e.ctx)
	o.outcome.Statuses = o.Statuses()
	for _, response := range o.Op.Responses {
		if response.Status != "default" {
			o.outcome.Documented = append(o.outcome.Documented, response.Status)
		}
	}
	if o.status = control.MeantStatus(); !o.outcome.Reached {
		why := check.Unreached(o.Op, control)
		if o.status >= 300 && len(control.Body) > 0 && control.MediaType() != "text/html" {
			why.Reason += ": " + control.Excerpt()
		}
		why.Reason = e.service.Tidy(why.Reason)
		o.outcome.Unreached = &why
	} else {
		o.outcome.Learned = e.service.Learned(o.Op, control)
	}
	if durations := slices.Sorted(slices.Values(o.Durations())); len(durations) > 0 {
		o.outcome.Requests = len(durations)
		o.outcome.MedianMS, o.outcome.MaxMS = milliseconds(durations[len(durations)/2]), milliseconds(durations[len(durations)-1])
	}
	o.Release()
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

var errCredentials = errors.New("the service refused the credentials on every operation that needs them; check -H, --auth or `credentials` in apiconform.yaml")

var errRedirected = errors.New("the service redirected the operations that need credentials, as it would to a login page; " +
	"check -H, --auth or `credentials` in apiconform.yaml")

// checkCredentials stops a run whose credentials open nothing, before its checks
// write. A public health check that answers must not turn it green.
func (e *execution) checkCredentials() {
	c := e.service.Client
	if c == nil || !c.Has(client.Primary) {
		return
	}
	statusOfRead := func(o *OperationCases) int {
		if o.Op.Effect != model.Read || o.Op.Sensitive {
			return 0
		}
		control := o.StoredControl(e.ctx)
		if control.Succeeded() || control.Outcome() == client.Redirected && o.Op.Documents(strconv.Itoa(control.Status)) {
			return http.StatusOK
		}
		return control.MeantStatus()
	}
	switch {
	case e.lockedOut(statusOfRead, http.StatusUnauthorized):
		e.aborted = errCredentials
	// Where everything is redirected, the base URL is more likely to be wrong.
	case slices.ContainsFunc(e.operations, func(o *OperationCases) bool { return o.Reached() }) &&
		e.lockedOut(statusOfRead, http.StatusUnauthorized, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect):
		e.aborted = errRedirected
	default:
		return
	}
	c.Stop(e.aborted)
}

// lockedOut reports that controls were refused, and that none which needs credentials got through.
func (e *execution) lockedOut(statusOf func(*OperationCases) int, refusals ...int) bool {
	declared := slices.ContainsFunc(e.service.Graph.Operations, func(op *model.Operation) bool { return op.Secured() })
	refused, admitted := 0, 0
	for _, o := range e.operations {
		if o.Op == nil || declared && !o.Op.Secured() {
			continue
		}
		if status := statusOf(o); slices.Contains(refusals, status) {
			refused++
		} else if status != 0 {
			admitted++
		}
	}
	// A spec without security does not say which operations are public.
	return refused > 0 && (admitted == 0 || !declared && refused > 2*admitted)
}

func (e *execution) report() *reports.Report {
	r := &reports.Report{Version: reports.Version, Run: e.About(), Notices: e.notices(), Defects: e.defects(), Operations: []reports.Operation{}}
	_, total := e.Progress()
	r.Results = make([]reports.Result, 0, total)
	r.Checks = map[string]string{}
	e.nameRoots()
	for _, o := range e.operations {
		for _, c := range o.Cases {
			r.Checks[c.Check.ID] = c.Check.Doc
		}
		r.Results = append(r.Results, o.results...)
		// A logout has no outcome until the clean-up is over.
		if o.Op != nil && o.running == nil {
			r.Operations = append(r.Operations, o.outcome)
		}
	}
	r.Tally()
	if e.service.Client != nil {
		e.addTraffic(r)
		r.Tally()
	}
	if e.aborted != nil {
		r.Run.Aborted = e.aborted.Error()
	}
	r.Run.DurationMS = milliseconds(time.Since(e.started))
	return masked(e.setup, r)
}

// pointAt makes each operation's results a view of the report's, so that they show what the baseline marks there.
func (e *execution) pointAt(results []reports.Result) {
	for _, o := range e.operations {
		o.results, results = results[:len(o.results)], results[len(o.results):]
	}
}

func (e *execution) addTraffic(r *reports.Report) {
	s := e.service
	r.Summary.Requests = s.Client.Requests()
	r.Summary.Created, r.Summary.Removed = s.Guard.Counts()
	r.Leftovers = e.leftovers(e.left)
	// The console shows only the first few notices.
	for i, notice := range e.fuzzing.notices {
		r.Notices = slices.Insert(r.Notices, i, s.Tidy(notice))
	}
	for _, notice := range slices.Concat(s.Client.Notices(), e.crashNotices) {
		r.Notices = append(r.Notices, s.Tidy(notice))
	}
	if notice := e.codes.Notice(); notice != "" {
		r.Notices = append(r.Notices, s.Tidy(notice))
	}
	if style := e.resemblance(); style != "" {
		r.Notices = append(r.Notices, fmt.Sprintf("The answers look like the style %s; --profile %[1]s holds the service to all its rules.", style))
	}
	status := func(o *OperationCases) int { return o.status }
	locked := e.lockedOut(status, http.StatusUnauthorized, http.StatusForbidden)
	switch {
	case e.aborted != nil:
	case locked && s.Client.Has(client.Primary):
		e.aborted = errCredentials
	case e.journal.Failure() != nil:
		e.aborted = fmt.Errorf("it could not keep track of its writes: %w; run from a folder that can be written to, or with --writes none", e.journal.Failure())
	case r.Summary.Reached > 0:
	case locked:
		r.Run.Unreached = "the service wants credentials: give -H, --auth, or `credentials` in apiconform.yaml"
	case slices.ContainsFunc(e.operations, func(o *OperationCases) bool { return o.status == http.StatusNotFound }):
		r.Run.Unreached = fmt.Sprintf("paths under %s got 404: check --base-path, or give real ids under `values` in apiconform.yaml", s.BaseURL)
	case slices.ContainsFunc(e.operations, func(o *OperationCases) bool { return o.status != 0 }):
		r.Run.Unreached = "every valid request was refused: check --base-url, or give `values` that the service accepts in apiconform.yaml"
	}
}
