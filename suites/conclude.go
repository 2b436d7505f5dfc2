package suites

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/reports"
)

func (e *execution) stopAfter(limit time.Duration, why error) (cancel func() bool) {
	return time.AfterFunc(limit, func() { e.stop(why) }).Stop
}

// conclude turns a subject's cases into results, and lets go of their evidence.
func (e *execution) conclude(s *subject) {
	defer close(s.done)
	s.results = make([]reports.Result, len(s.running))
	for i, c := range s.running {
		s.results[i] = c.Result()
	}
	if s.running = nil; s.Op == nil {
		return
	}
	s.outcome = reports.Operation{Index: s.Op.Index, Name: s.Name(), Tags: s.Op.Tags, Reached: s.Reached()}
	if e.service.Client == nil {
		return
	}
	control := s.SendControl(e.ctx)
	if s.status = control.Status; !s.outcome.Reached {
		why := check.Unreached(s.Op, control)
		if control.Status >= 300 && len(control.Body) > 0 && control.MediaType() != "text/html" {
			why.Reason += ": " + control.Excerpt()
		}
		why.Reason = e.service.Tidy(why.Reason)
		s.outcome.Unreached = &why
	}
	if durations := slices.Sorted(slices.Values(s.Durations())); len(durations) > 0 {
		s.outcome.Requests = len(durations)
		s.outcome.MedianMS, s.outcome.MaxMS = milliseconds(durations[len(durations)/2]), milliseconds(durations[len(durations)-1])
	}
	s.Release()
}

func milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }

var errCredentials = errors.New("the service refused the credentials on every operation that needs them; check -H, --auth or `credentials` in apiconform.yaml")

// checkCredentials stops a run whose credentials open nothing, before its checks
// write. A public health check that answers must not turn it green.
func (e *execution) checkCredentials() {
	if c := e.service.Client; c != nil && c.Has(client.Primary) && e.lockedOut(func(s *subject) int {
		if s.Op.Effect != model.Read || s.Op.Sensitive {
			return 0
		}
		return s.SendControl(e.ctx).Status
	}, http.StatusUnauthorized) {
		c.Stop(errCredentials)
		e.aborted = errCredentials
	}
}

// lockedOut reports that controls were refused, and that none which needs credentials got through.
func (e *execution) lockedOut(statusOf func(*subject) int, refusals ...int) bool {
	declared := slices.ContainsFunc(e.service.Graph.Operations, func(op *model.Operation) bool { return op.Secured() })
	refused, admitted := 0, 0
	for _, s := range e.subjects {
		if s.Op == nil || declared && !s.Op.Secured() {
			continue
		}
		if status := statusOf(s); slices.Contains(refusals, status) {
			refused++
		} else if status != 0 {
			admitted++
		}
	}
	// A spec without security does not say which operations are public.
	return refused > 0 && (admitted == 0 || !declared && refused > 2*admitted)
}

// finish waits for the run, and publishes its report.
func (e *execution) finish() (*reports.Report, error) {
	<-e.done
	e.stop(nil)
	r := &reports.Report{Version: reports.Version, Run: e.About(), Notices: e.notices(), Defects: e.defects(), Operations: []reports.Operation{}}
	_, total := e.Progress()
	r.Results = make([]reports.Result, 0, total)
	r.Checks = map[string]string{}
	for _, s := range e.subjects {
		for _, c := range s.cases {
			r.Checks[c.Check.ID] = c.Check.Doc
		}
		r.Results = append(r.Results, s.results...)
		if s.Op != nil {
			r.Operations = append(r.Operations, s.outcome)
		}
		s.results = nil
	}
	r.Tally()
	if e.service.Client != nil {
		e.addTraffic(r)
	}
	if e.aborted != nil {
		r.Run.Aborted = e.service.Secrets.Mask(e.aborted.Error())
	}
	r.Run.DurationMS = milliseconds(time.Since(e.started))
	closed := e.close()
	published := e.config
	published.HAR = ""
	return r, errors.Join(closed, Publish(r, published))
}

func (e *execution) addTraffic(r *reports.Report) {
	s := e.service
	r.Summary.Requests = s.Client.Requests()
	r.Summary.Created, r.Summary.Removed = s.Guard.Counts()
	r.Leftovers = e.leftovers(e.left)
	if style := e.resemblance(); style != "" {
		r.Notices = append(r.Notices, fmt.Sprintf("The answers look like the style %s; --profile %[1]s holds the service to all its rules.", style))
	}
	status := func(s *subject) int { return s.status }
	locked := e.lockedOut(status, http.StatusUnauthorized, http.StatusForbidden)
	switch {
	case e.aborted != nil:
	case locked && s.Client.Has(client.Primary):
		e.aborted = errCredentials
	case r.Summary.Reached > 0:
	case locked:
		r.Run.Unreached = "the service wants credentials: give -H, --auth, or `credentials` in apiconform.yaml"
	case slices.ContainsFunc(e.subjects, func(s *subject) bool { return s.status == http.StatusNotFound }):
		r.Run.Unreached = fmt.Sprintf("paths under %s got 404: check --base-path, or give real ids under `values` in apiconform.yaml", s.BaseURL)
	case slices.ContainsFunc(e.subjects, func(s *subject) bool { return s.status != 0 }):
		r.Run.Unreached = "every valid request was refused: check --base-url, or give `values` that the service accepts in apiconform.yaml"
	}
}
