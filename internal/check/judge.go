package check

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/reports"
)

// Delivered reports whether a probe was sent and met with an answer or a crash.
// If not, it notes why: a request that was held back is omitted, a timeout is an error.
func (c *Case) Delivered(p *Probe) bool {
	if p.isQuietStream() {
		c.Omit("the stream "+p.Describe(), failureRemedy(p))
		return false
	}
	switch p.Failure {
	case client.Held:
		if !errors.Is(p.Err, generate.ErrNotApplicable) {
			c.OmitFor(p.Err)
		}
	case client.Stopped:
		c.Break(stoppedEarly, "")
	case client.Unreachable, client.TimedOut, client.Throttled, client.Outage:
		c.Break(cmp.Or(p.Sent, "a request")+": the service "+p.Describe(), failureRemedy(p))
	default:
		return true
	}
	return false
}

// isQuietStream reports a timeout of an operation that documents a stream. That may hold back its headers until it has an event.
func (p *Probe) isQuietStream() bool {
	if p.Failure != client.TimedOut || p.op == nil || p.op.Success() == nil {
		return false
	}
	return slices.ContainsFunc(p.op.Success().Content, func(m *spec.Media) bool {
		return slices.Contains(streamTypes, spec.BareType(m.Type)) || strings.Contains(m.Type, "stream=")
	})
}

// streamTypes are the media types of a sequence that need not end.
var streamTypes = []string{
	"text/event-stream", "application/x-ndjson", "application/ndjson", "application/jsonl", "application/json-seq",
	"application/stream+json", "multipart/x-mixed-replace",
}

func failureRemedy(p *Probe) string {
	switch p.Failure {
	case client.TimedOut:
		return "a longer --request-timeout; for a long poll, `values` in apiconform.yaml that shorten its wait, or --exclude-path"
	case client.BodyEndless:
		return "a longer --request-timeout; for a stream, nothing: its headers are judged"
	case client.BodyTooLarge:
		return "a higher --max-response-size"
	case client.Throttled:
		return "a lower --rate-limit"
	case client.Outage:
		return "a service that stays up"
	default:
		return "a service that keeps the connection up"
	}
}

// Answered is Delivered, but also reports a crash as this check's finding, and
// then returns false. The cause names the probe, in the manner of Finding.Cause.
func (c *Case) Answered(p *Probe, cause string) bool { return c.AnsweredFlaw(p, cause, "") }

// AnsweredFlaw is Answered for a probe that has a flaw in the manner of Expectation.Flaw.
func (c *Case) AnsweredFlaw(p *Probe, cause, flaw string) bool {
	if !c.Delivered(p) {
		return false
	}
	if c.tried(flaw); p.Crashed() {
		c.Report(Finding{Cause: "crash: " + cause, Kind: kindOf("crash: "+cause, flaw), Message: p.Describe(), Expected: noCrash(p), Actual: p.Excerpt(), Probe: p})
	}
	return !p.Crashed()
}

// noCrash says what was expected in the place of a crash.
func noCrash(p *Probe) string {
	if p.Is2xx() {
		return "a success or a refusal, and no crash"
	}
	return "a whole answer, below 500"
}

// Expectation says how a probe should have been refused.
type Expectation struct {
	// Cause names the probe: "body.title is null".
	Cause string
	// Flaw is what the probe has in common with those on other inputs, if anything: "null for an optional member".
	Flaw string
	// Accepted is the message for a probe that succeeds, where the usual one says too little.
	Accepted string
	// Also are statuses that pass beside the check's `statuses`.
	Also []int
	// Conclusive are statuses that usually mean "refused for another reason", but here count as a wrong refusal.
	Conclusive []int
	// MaySucceed is set where the check's `statuses` can name a success, and not only the status of a refusal.
	MaySucceed bool
	// Lenient makes an acceptance a warning. A crash is not.
	Lenient bool
	Spec    spec.Position
}

// otherReasons are refusals that do not show that the request's flaw was noticed.
var otherReasons = []int{
	http.StatusUnauthorized, http.StatusPaymentRequired, http.StatusForbidden, http.StatusNotFound, http.StatusConflict,
	http.StatusGone, http.StatusPreconditionFailed, http.StatusLocked, http.StatusPreconditionRequired, http.StatusTooManyRequests,
}

// Refused judges a probe that should have been refused, by the parameters in
// Refusal. Accepted or crashed has the check's level; the wrong 4xx is a warning unless `strict`.
// A refusal under a 2xx passes unless `strict`, since status/error-under-2xx reports that habit once.
func (c *Case) Refused(p *Probe, e Expectation) {
	if !c.Delivered(p) {
		return
	}
	statuses := c.Setting.Statuses("statuses")
	f := Finding{Expected: statuses.String(), Probe: p, Spec: e.Spec}
	switch {
	case e.allows(statuses, p):
		c.service.judgedCrashes.note(p)
		c.tried(e.Flaw)
		c.Pass()
		return
	case p.Crashed():
		f.Cause, f.Message, f.Actual = "crash: "+e.Cause, p.Describe(), p.Excerpt()
		if p.Is2xx() {
			f.Expected = "a refusal, and no crash"
		}
	case p.Succeeded():
		f.Cause, f.Message, f.Warn = "accepted: "+e.Cause, fmt.Sprintf("answered %d %s", p.Status, cmp.Or(e.Accepted, "to a request that it should refuse")), e.Lenient
	case p.EmptySuccess() && statuses.Has(http.StatusNotFound):
		f.Cause, f.Message = "accepted: "+e.Cause, fmt.Sprintf("answered %d with the code of success and no data, instead of an error", p.Status)
		// Where errors come under 200 too, this is a habit of the same style.
		f.Actual, f.Warn = p.Excerpt(), slices.ContainsFunc(c.service.Calibration, func(s client.Sample) bool { return refusedUnder2xx(s.Exchange) })
	case p.Is2xx() && c.Setting.Bool("strict") && !statuses.Has(p.Status):
		f.Cause, f.Message = "error under 2xx: "+e.Cause, fmt.Sprintf("refused the request in its body, but answered %d", p.Status)
		f.Actual, f.Impact = p.Excerpt(), reports.BrokenContract
	case e.provesNothing(statuses, p):
		c.Inconclusive(p)
		return
	case p.Is2xx():
		c.tried(e.Flaw)
		c.Pass()
		return
	default:
		f.Cause, f.Message = "wrong status: "+e.Cause, fmt.Sprintf("refused with %d instead of %s", p.Status, statuses)
		f.Warn, f.Impact = !c.Setting.Bool("strict"), reports.Manners
	}
	c.tried(e.Flaw)
	f.Kind = kindOf(f.Cause, e.Flaw)
	c.Report(f)
}

// allows reports an answer that has one of the right statuses. A profile that lists 200 as the status
// of a refusal does not thereby allow a crash under 200, nor the business code of success.
func (e Expectation) allows(statuses profile.StatusSet, p *Probe) bool {
	switch {
	case p.Failure != client.Answered:
		return false
	case p.FailedUnder2xx():
		return !p.Crashed() && (statuses.Has(p.Status) || slices.Contains(e.Also, p.Status))
	}
	return slices.Contains(e.Also, p.Status) || statuses.Has(p.Status) && (e.MaySucceed || p.BusinessCode() == "")
}

// provesNothing reports a request that was refused before its flaw was seen.
func (e Expectation) provesNothing(statuses profile.StatusSet, p *Probe) bool {
	status := p.MeantStatus()
	expected := statuses.Has(status) || slices.Contains(e.Also, status) || slices.Contains(e.Conclusive, status)
	return status < 400 || slices.Contains(otherReasons, status) && !expected
}

// Inconclusive notes a probe that failed for another reason than the one under test.
func (c *Case) Inconclusive(p *Probe) {
	reason := fmt.Sprintf("a request got %s for some other reason than the one under test", p.Answer())
	switch {
	case p.Crashed():
		c.Omit("a request that the check builds on crashed", "a service that does not crash on it")
	case p.Status/100 == 3:
		c.Omit(fmt.Sprintf("a request got %d, and redirects are not followed", p.Status), "an answer that is no redirect")
	case p.Outcome() == client.NoLogin, p.Outcome() == client.Forbidden:
		c.Omit(reason, "credentials that may make that request")
	default:
		c.Omit(reason, "`values` in apiconform.yaml with which the request gets further")
	}
}

// Validate holds a part of an answer to a schema. Where that cannot be done for all of it, it notes why: a schema
// that could not be read makes the case a skip, and one that the validator gave up on an error. Findings stand either way.
func (c *Case) Validate(s *schema.Schema, value any) schema.Verdict {
	verdict := s.Judge(value, schema.Response)
	switch gap := verdict.Gap; {
	case gap == nil:
	case gap.Defect:
		c.Omit("a part of the answer has no schema to be judged by: "+gap.Reason, "a spec without that defect")
		c.verdictMu.Lock()
		defer c.verdictMu.Unlock()
		c.verdict.incomplete = true
	default:
		c.Break("the validator gave up on "+gap.Path+": "+gap.Reason, "a simpler schema there, or --exclude-checks "+c.Check.ID)
	}
	return verdict
}

// Readable reports whether a probe's body came whole. If not, it notes why.
func (c *Case) Readable(p *Probe) bool {
	switch {
	case p.Whole():
		return true
	case p.Failure == client.BodyTooLarge, p.Failure == client.BodyEndless && p.Header.Get("Content-Length") != "":
		c.Break("the service "+p.Describe(), failureRemedy(p))
	case p.Failure != client.Answered:
		c.Omit("the service "+p.Describe(), failureRemedy(p))
	default:
		c.Omit("the body's content coding could not be removed", "a body that decodes as its Content-Encoding says")
	}
	return false
}
