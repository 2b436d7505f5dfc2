package fuzz

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

// The causes of crashes that no input of their request explains. They name no steps, since another night may find others to the same fault.
const (
	bySequence = "crash: a sequence of steps"
	byDelete   = "crash: a deleted record"
	byNew      = "crash: a new record"
	byOutage   = "crash: the service goes down"
	byPlain    = "crash: the plain request"
)

// investigate shrinks a failure, and reports it if it is new and comes back.
func (z *fuzzer) investigate(out outcome) {
	last := out.last()
	s := &shrinker{fuzzer: z, best: out, symptom: out.symptoms[0]}
	isCrash := s.symptom.check == &crash
	switch {
	case isCrash && (last.explains(last.changes) || out.afterDelete && last.causes[byDelete] || last.own && last.causes[byNew]):
		return
	case !isCrash && last.causes[s.symptom.Cause], last.retired != "":
		return
	// The guard has tried that delete again and failed. Each repeat would leave one more record.
	case isCrash && last.Removes() && last.c.Records().Owns(out.probes[len(out.probes)-1].Target.Ref):
		z.report(out, s.symptom)
		return
	case z.late(grace / 2):
		s.doubt(&last.unconfirmed)
		return
	case len(out.trial) > 1 && !out.fatal && s.try(trial{last}):
	case len(out.trial) > 1 && isCrash && !out.fatal && last.causes[bySequence]:
		return
	case !s.try(out.trial):
		s.doubt(&last.unsteady)
		return
	}
	// Once the service has gone down for a trial that was alone, its operation is retired, and these send nothing.
	s.dropSteps()
	s.dropChanges()
	s.dropSteps()
	if s.best.fatal {
		z.report(s.best, s.symptom)
		return
	}
	if isCrash && last.causes[crashCause(s.best)] {
		return
	}
	s.simplifyValues()
	z.Failures.Add(1)
	// A service that crashes at random would otherwise pass this test now and then in a long night.
	const fewest, most = 2, 20
	for range min(fewest+last.unsteady, most) {
		if s.tries = 0; !s.try(s.best.trial) {
			s.doubt(&last.unsteady)
			return
		}
	}
	z.report(s.best, s.symptom)
}

// doubt counts a crash that is not reported.
func (s *shrinker) doubt(count *int) {
	if o := s.best.last(); s.symptom.check == &crash && o.retired == "" {
		if s.late(grace) {
			count = &o.unconfirmed
		}
		*count++
	}
}

// explains reports changes among which are all the inputs of a known crash.
func (o *operation) explains(changes []change) bool {
	isUnchanged := func(in *input) bool {
		return !slices.ContainsFunc(changes, func(c change) bool { return c.name() == in.name() })
	}
	return slices.ContainsFunc(o.crashing, func(inputs []*input) bool { return !slices.ContainsFunc(inputs, isUnchanged) })
}

// crashCause names the inputs of a shrunk trial, and none of their values.
func crashCause(out outcome) string {
	var inputs []string
	for _, c := range out.last().changes {
		inputs = append(inputs, c.name())
	}
	switch slices.Sort(inputs); {
	case out.fatal:
		return byOutage
	case out.afterDelete:
		return byDelete
	case len(out.trial) > 1:
		return bySequence
	case len(inputs) == 0 && out.last().own:
		return byNew
	case len(inputs) == 0:
		return byPlain
	}
	return "crash: " + strings.Join(inputs, " with ")
}

// report notes a symptom of a trial that is as simple as it gets.
func (z *fuzzer) report(out outcome, s symptom) {
	last := out.last()
	f, isKnown := out.symptoms[slices.IndexFunc(out.symptoms, s.is)].Finding, check.KnownBy(nil)
	if s.check == &crash {
		if f.Cause, isKnown = crashCause(out), sameCrash(out); out.fatal {
			f.Message += ", and the service was away for a while"
		}
	} else {
		isKnown = func(id string, other reports.Finding) bool { return id == bodySchema.ID && other.Cause == f.Cause }
	}
	switch last.causes[f.Cause] = true; {
	case f.Cause == byPlain:
		last.retired = "its plain request has begun to crash"
	case s.check == &crash && len(out.trial) == 1 && len(last.changes) > 0:
		var inputs []*input
		for _, c := range last.changes {
			inputs = append(inputs, c.input)
		}
		last.crashing = append(last.crashing, inputs)
	}
	last.cases[s.check].Found(f, out.steps(), isKnown)
}

func (out outcome) steps() []check.FuzzStep {
	steps := make([]check.FuzzStep, len(out.trial))
	for i, step := range out.trial {
		steps[i].Probe = out.probes[i]
		for _, c := range step.changes {
			steps[i].Changes = append(steps[i].Changes, c.stored())
		}
	}
	return steps
}

// sameCrash recognises a crash of the ordinary run that took the same inputs, or the same steps.
func sameCrash(out outcome) check.KnownBy {
	t, afterDelete := slices.Clone(out.trial), out.afterDelete
	return func(id string, other reports.Finding) bool {
		switch {
		case other.Impact != reports.Crash:
			return false
		case afterDelete && asksForAbsent(id):
			return true
		case len(t) > 1:
			return other.Steps != nil && len(*other.Steps) >= len(t) && slices.EqualFunc((*other.Steps)[len(*other.Steps)-len(t):], t,
				func(a reports.Step, b step) bool { return a.Operation == b.Name() })
		case len(t[0].changes) == 0:
			return other.Sent == ""
		}
		return !slices.ContainsFunc(t[0].changes, func(c change) bool { return !c.isNamedIn(id, other) })
	}
}

// asksForAbsent reports a check that asks for a record which is not there, as most random ids do.
func asksForAbsent(id string) bool { return id == "not-found/id" || id == "not-found/parent" }

// name is the input's in a cause, for which an array and its items are one.
func (in *input) name() string { return strings.TrimSuffix(in.Where, "[0]") }

// isNamedIn reports a check's finding about the input. Most write that as "query limit is -1", or as "limit=-1".
func (in *input) isNamedIn(id string, f reports.Finding) bool {
	if in.isKey && asksForAbsent(id) {
		return true
	}
	names := regexp.QuoteMeta(in.name()) + `(?:\[0\])?[ ,]|` + regexp.QuoteMeta(in.Slot.Dotted()) + `=`
	about := f.Cause + ", " + f.Sent
	if f.Sent == "" && f.Exchange != nil {
		about += f.Exchange.URL
	}
	return regexp.MustCompile(`(?:^|[ ?&])(?:` + names + `)`).MatchString(about)
}

// learnFromOrdinaryRun spares the fuzzer the time to find again what the other checks have found.
func (z *fuzzer) learnFromOrdinaryRun(o *operation) {
	c := o.cases[&crash]
	if c == nil {
		c = o.cases[&answerSchema]
	}
	know := func(cause, member string) { o.causes[cause], z.faultyMembers[member] = true, member != "" }
	// What the plain request shows takes no fuzzer, whether or not its check is selected.
	if o.held == nil && !o.Removes() {
		for _, f := range c.Watch(bodySchema, c.ControlProbe()) {
			know(f.Cause, f.Member)
		}
	}
	for _, result := range c.Ordinary() {
		for _, f := range result.Findings {
			if result.Check == bodySchema.ID {
				know(f.Cause, f.Member)
			}
			if f.Impact != reports.Crash {
				continue
			}
			if named := slices.DeleteFunc(slices.Clone(o.inputs), func(in *input) bool { return !in.isNamedIn(result.Check, f) }); len(named) > 0 {
				o.crashing = append(o.crashing, slices.CompactFunc(named, func(a, b *input) bool { return a.name() == b.name() }))
			}
		}
	}
}

// conclude gives each case its verdict, and says what the fuzzer met and could not judge.
func (z *fuzzer) conclude() {
	var unsteady, unconfirmed []string
	for _, o := range z.operations {
		for _, c := range o.cases {
			if o.held != nil {
				c.OmitFor(o.held)
			} else if o.answered {
				c.Pass()
			}
			if o.held == nil && o.retired == "" && !z.usable(o) {
				c.Omit("fuzzing stopped making records of this kind, since some stayed behind", "a delete that removes each record, and all that its create made")
			}
		}
		if o.retired != "" {
			z.Notices = append(z.Notices, fmt.Sprintf("Fuzzing sent no more to %s: %s.", o.Name(), o.retired))
		}
		if o.unsteady > 0 {
			unsteady = append(unsteady, o.Name())
		}
		if o.unconfirmed > 0 {
			unconfirmed = append(unconfirmed, o.Name())
		}
	}
	z.notice("Fuzzing met crashes that did not come back, on %s: %s.", unsteady)
	z.notice("Fuzzing ended before it could confirm a crash, on %s: %s.", unconfirmed)
}

func (z *fuzzer) notice(format string, operations []string) {
	const mostNamed = 5
	if n := len(operations); n > mostNamed {
		z.Notices = append(z.Notices, fmt.Sprintf(format, words.Count(n, "operation"), strings.Join(operations[:mostNamed], ", ")+" and others"))
	} else if n > 0 {
		z.Notices = append(z.Notices, fmt.Sprintf(format, words.Count(n, "operation"), strings.Join(operations, ", ")))
	}
}
