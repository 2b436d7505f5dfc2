package run

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/fuzz"
	"github.com/apiconform/apiconform/reports"
)

// fuzzing is the part of a plan that --fuzz adds.
type fuzzing struct {
	// earlier has the findings to replay, by the id of their case. It is nil unless the plan is a replay.
	earlier map[string][]reports.Finding
	// active is set while the fuzzer works.
	active atomic.Pointer[activeFuzzing]
	// results are the places that the cases' verdicts go to.
	results map[*check.FuzzCase]caseOf
	notices []string
}

type activeFuzzing struct {
	*check.Fuzzing
	started time.Time
	length  time.Duration
}

// caseOf is one of an operation's cases.
type caseOf struct {
	operation *OperationCases
	index     int
}

func (o *Options) fuzzes() bool { return o.Fuzz > 0 || o.FuzzTrials > 0 }

// chooseFuzzChecks adds the checks of the fuzzer, if it is to run. --checks narrows them only where it names one of them.
func (p *Plan) chooseFuzzChecks(included, excluded map[*check.Check]bool) error {
	o, before := &p.options, len(p.checks)
	named := slices.ContainsFunc(fuzz.Checks, func(c *check.Check) bool { return included[c] })
	for _, c := range fuzz.Checks {
		wanted := o.fuzzes() && (!named || included[c]) || o.Replays && (len(included) == 0 || included[c])
		if setting := p.catalogue.Setting(c); wanted && setting.Level != profile.Off && !excluded[c] && p.command != "lint" {
			p.checks = append(p.checks, &PlannedCase{c, &setting})
		}
	}
	switch {
	case o.Replays, p.command == "lint":
	case o.Fuzz < 0 || o.FuzzTrials < 0:
		return errors.New("--fuzz takes a time above zero, such as 10m")
	case o.MaxTime > 0 && o.Fuzz >= o.MaxTime:
		return fmt.Errorf("--fuzz %s leaves the ordinary run no time within --max-time %s, which covers both: raise --max-time", o.Fuzz, o.MaxTime)
	case o.fuzzes() && len(p.checks) == before:
		return errors.New("--fuzz has nothing to look for: the fuzz checks are excluded, or off in the profile")
	case named && len(p.checks) == 0:
		return errors.New("--checks: the fuzz checks run only with --fuzz, such as --fuzz 10m")
	}
	return nil
}

// replay has the fuzzer send the steps of a report's findings, and nothing else.
func (f *fuzzing) replay(earlier *reports.Report) {
	f.earlier = map[string][]reports.Finding{}
	for _, r := range earlier.Results {
		f.earlier[r.ID] = r.Findings
	}
}

// fuzz runs the fuzzer, if the plan has cases for it.
func (e *execution) fuzz() {
	f := &check.Fuzzing{
		Seed: e.options.Seed, Workers: e.options.Client.Workers, MaxCreates: e.options.MaxCreates,
		MaxTrials: e.options.FuzzTrials, Replay: e.fuzzing.earlier != nil,
	}
	e.fuzzing.results = map[*check.FuzzCase]caseOf{}
	for _, o := range e.operations {
		for i, planned := range o.Cases {
			if planned.Check.Fuzzed {
				c := o.FuzzCase(e.ctx, planned.Check, *planned.setting)
				c.Earlier, c.Ordinary = e.fuzzing.earlier[reports.CaseID(c.Check.ID, o.Name())], o.ordinaryResults
				f.Cases, e.fuzzing.results[c] = append(f.Cases, c), caseOf{o, i}
			}
		}
	}
	if len(f.Cases) == 0 || !f.Replay && !e.options.fuzzes() || e.whyStopped() != nil {
		return
	}
	started, requests, length := time.Now(), e.service.Client.Requests(), e.fuzzLength()
	if !f.Replay {
		e.fuzzing.active.Store(&activeFuzzing{f, started, length})
		defer e.fuzzing.active.Store(nil)
		if e.options.Fuzz > 0 {
			f.Deadline = started.Add(length)
		}
	}
	e.service.Fuzz(e.ctx, f, fuzz.Run)
	e.aborted = cmp.Or(e.aborted, e.whyStopped())
	if f.Replay {
		return
	}
	summary := fmt.Sprintf("Fuzzing took %s, for %s with %s. Another --seed tries other values.", time.Since(started).Round(time.Second),
		words.Count(int(f.Trials.Load()), "trial"), words.Count(e.service.Client.Requests()-requests, "request"))
	if length < e.options.Fuzz {
		summary += fmt.Sprintf(" --max-time %s left no room for all of --fuzz %s.", e.options.MaxTime, e.options.Fuzz)
	}
	e.fuzzing.notices = append([]string{summary}, f.Notices...)
}

// fuzzLength is --fuzz, or less where the run would otherwise reach --max-time and count as broken off.
// A tenth of that is kept for what comes after the fuzzing.
func (e *execution) fuzzLength() time.Duration {
	if limit := e.options.MaxTime; limit > 0 {
		return max(min(e.options.Fuzz, limit-limit/10-time.Since(e.started)), 0)
	}
	return e.options.Fuzz
}

// ordinaryResults are those of the cases that the fuzzer has no part in. There are none until the operation's last task is over.
func (o *OperationCases) ordinaryResults() (results []reports.Result) {
	for i, r := range o.results {
		if !o.Cases[i].Check.Fuzzed {
			results = append(results, r)
		}
	}
	return results
}

// reportFuzzing puts in the fuzzer's verdicts. It comes last, so that they can leave out what any other case has reported.
func (e *execution) reportFuzzing() {
	for c, place := range e.fuzzing.results {
		place.operation.results[place.index] = c.Result()
	}
}

// FuzzProgress describes how far the fuzzing is, or returns "" while there is none. It may be called during the run.
func (p *Plan) FuzzProgress() string {
	f := p.fuzzing.active.Load()
	if f == nil {
		return ""
	}
	return fmt.Sprintf("fuzzing, %s of %s: %s, %s shrunk", time.Since(f.started).Round(time.Second), f.length.Round(time.Second),
		words.Count(int(f.Trials.Load()), "trial"), words.Count(int(f.Failures.Load()), "failure"))
}
