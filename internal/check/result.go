package check

import (
	"cmp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check/evidence"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

// longestText bounds what a service or a spec can put into a message.
const longestText = 400

// Result is the verdict. For a check that observes, it is final only when all
// cases of the operation have run. It frees the evidence, so call it once.
func (run *CaseRun) Result() reports.Result {
	if run.result != nil {
		return *run.result
	}
	c := run.c
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	r := reports.Result{
		ID: reports.CaseID(c.Check.ID, c.operation.name), Check: c.Check.ID, Operation: c.operation.name, Source: c.source(),
		Spec: position(c.Graph.Document.Position), DurationMS: float64(run.duration.Microseconds()) / 1000,
	}
	if c.Op != nil {
		r.Spec = position(c.Op.Position)
	}
	c.renderFindings()
	for _, f := range c.verdict.findings {
		r.Findings = append(r.Findings, *f.rendered)
	}
	if c.Check.Observe != nil {
		slices.SortStableFunc(c.verdict.omitted, func(a, b reports.Omission) int { return cmp.Compare(a.Reason, b.Reason) })
	}
	for _, o := range c.verdict.omitted {
		r.Omitted = append(r.Omitted, reports.Omission{Reason: c.service.Tidy(o.Reason), Remedy: o.Remedy})
	}
	switch {
	case c.verdict.broken != nil:
		r.Outcome, r.Message, r.Remedy = reports.Error, c.service.Tidy(c.verdict.broken.Reason), c.verdict.broken.Remedy
		settle(&r)
	case len(r.Findings) > 0:
		settle(&r)
	case c.verdict.passed && !c.verdict.incomplete:
		r.Outcome = reports.Pass
	case len(r.Omitted) > 0:
		r.Outcome, r.Message, r.Remedy, r.Omitted = reports.Skip, r.Omitted[0].Reason, r.Omitted[0].Remedy, r.Omitted[1:]
	default:
		r.Outcome, r.Message, r.Remedy = reports.Skip, cmp.Or(c.Check.Unseen, "there was nothing to judge"), NothingToDo
	}
	r.Tried = slices.Sorted(slices.Values(c.verdict.tried))
	r.Unseen, c.verdict = c.verdict.unseen(), verdict{}
	return r
}

// renderFindings turns the evidence into what a report shows of it, and lets go of the rest. The caller holds verdictMu.
func (c *Case) renderFindings() {
	// One large answer may be behind a hundred findings.
	secrets := map[*Probe]*secret.Vault{nil: c.service.Secrets}
	for cause, f := range c.verdict.findings {
		if f.rendered != nil {
			continue
		}
		if _, ok := secrets[f.Probe]; !ok {
			secrets[f.Probe] = c.service.Passwords.Secrets(f.Probe.Exchange, c.service.Secrets)
		}
		c.service.judgedCrashes.note(f.Probe)
		if f.rendered = new(c.render(f, secrets[f.Probe])); f.Probe != nil {
			f.Probe = &Probe{Sent: f.Probe.Sent, order: f.Probe.order}
		}
		c.verdict.findings[cause] = f
	}
}

// settle takes a result's outcome from its findings, if it has any. An error gives way only to a failure, since a warning lets the run pass.
func settle(r *reports.Result) {
	before := *r
	r.Settle()
	switch unjudged := (reports.Omission{Reason: before.Message, Remedy: before.Remedy}); {
	case before.Outcome == reports.Error && r.Outcome != reports.Fail:
		r.Outcome, r.Message = before.Outcome, before.Message
	case (before.Outcome == reports.Error || before.Outcome == reports.Skip) && unjudged.Remedy != NothingToDo:
		r.Omitted = append(r.Omitted, unjudged)
		fallthrough
	default:
		r.Remedy = ""
	}
}

// NothingToDo is the remedy where the service has nothing that the check could judge.
const NothingToDo = reports.NoRemedy

// source is the citation for the case's findings.
func (c *Case) source() string {
	if c.Setting.Source != "" || c.Check.Source != "" {
		return cmp.Or(c.Setting.Source, c.Check.Source)
	}
	return "profile " + cmp.Or(c.Setting.SetBy, c.Profile.Name)
}

func (c *Case) render(f finding, secrets *secret.Vault) reports.Finding {
	tidy := func(text string) string { return shorten(secrets.Mask(text)) }
	out := reports.Finding{
		Outcome: reports.Fail, Cause: shorten(c.service.Secrets.MaskCause(f.Cause)), Message: tidy(f.Message),
		Expected: tidy(f.Expected), Actual: tidy(f.Actual), Spec: position(f.Spec), Impact: c.Check.impactOf(f.Finding),
		Kind: f.Kind, Member: shorten(c.service.Secrets.MaskCause(f.Member)),
	}
	if f.Warn || c.Setting.Level == profile.Warn {
		out.Outcome = reports.Warn
	}
	if steps := f.steps; steps != nil {
		out.Steps = &steps
	}
	if f.Probe != nil && f.Probe.URL != nil {
		out.Sent, out.Note = tidy(f.Probe.Sent), tidy(c.noteOn(f))
		out.Exchange, out.Curl = evidence.Exchange(f.Probe.Exchange, secrets), evidence.Curl(f.Probe.Exchange, c.service.Secrets)
	}
	return out
}

// Tidy masks secrets, and only then cuts a long text, so that no half of a secret shows.
func (s *Service) Tidy(text string) string { return shorten(s.Secrets.Mask(text)) }

func shorten(text string) string {
	if len(text) > longestText {
		text = strings.ToValidUTF8(text[:longestText], "") + "…"
	}
	return text
}

func position(p spec.Position) reports.Position { return reports.Position(p) }
