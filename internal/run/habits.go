package run

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/config/habits"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/reports"
)

func trialID(t *habits.Trial) string { return t.Check + " " + t.Params }

// addTrials plans a copy of a check for each setting that `init` tries. The copies share their requests.
func (p *Plan) addTrials() error {
	for _, t := range slices.Concat(p.options.trials...) {
		found, err := p.catalogue.Find(t.Check)
		if err != nil {
			return err
		}
		tried, err := profile.Parse("trial", fmt.Appendf(nil, "checks: {%s}", t.Setting()), p.catalogue.Params)
		if err != nil {
			return err
		}
		copied := *found[0]
		copied.ID = trialID(t)
		p.checks = append(p.checks, &PlannedCase{&copied, new(tried.Setting(t.Check))})
	}
	return nil
}

// evidence counts how the trials fared, once the plan has been executed.
func (p *Plan) evidence() habits.Evidence {
	byID := map[string]*habits.Trial{}
	for _, t := range slices.Concat(p.options.trials...) {
		byID[trialID(t)] = t
	}
	for _, o := range p.operations {
		// Results follow the cases, and an operation that was not reached shows no habit of answers.
		for i, r := range o.results {
			t := byID[o.Cases[i].Check.ID]
			switch {
			case t == nil, !o.Cases[i].Check.Offline && !o.outcome.Reached:
			case r.Outcome == reports.Pass:
				t.Kept++
			case r.Outcome == reports.Warn:
				t.Broken++
			}
		}
	}
	e := habits.Evidence{Trials: p.options.trials, Answers: slices.Concat(p.samples.successes, p.samples.flaws), Codes: p.codes.Learned()}
	for _, s := range p.service.Calibration {
		if !slices.Contains(e.Answers, s.Exchange) {
			e.Answers = append(e.Answers, s.Exchange)
		}
	}
	return e
}
