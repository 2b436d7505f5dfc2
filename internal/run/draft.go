package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"

	"github.com/apiconform/apiconform/internal/config/habits"
	"github.com/apiconform/apiconform/internal/config/likeness"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/config/scaffold"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/reports"
)

// DraftConfig returns a commented apiconform.yaml, to be saved at path, that
// lists what the spec leaves open. With a base URL it reads from the service
// too, and never writes to it.
//
// Unless profilePath is empty or the options name a profile, it also returns a profile of the service's habits, to be
// saved there, which the config names.
func DraftConfig(ctx context.Context, c Options, path, profilePath string) (config, derived []byte, err error) {
	if profilePath != "" && c.Profile == "" {
		c.trials = habits.Trials()
	}
	facts := scaffold.Facts{BasePath: c.BasePath, Profile: relativeTo(path, c.Profile), Trouble: map[string]string{}}
	c.Writes, c.Checks = records.None, []string{"envelope/no-trace"}
	c.Fuzz, c.FuzzTrials = 0, 0
	// A success and an error from each read are enough, so it borrows no other check's probes.
	c.ExcludeChecks = []string{"contract", "request", "media", "method", "auth", "pagination"}
	p, err := draftPlan(ctx, c, &facts)
	if err != nil {
		return nil, nil, err
	}
	facts.Graph, facts.Policy = p.service.Graph, p.service.Policy
	facts.Policy.Mode = records.Own
	if c.Spec != "-" {
		facts.Spec = p.service.Secrets.Split(relativeTo(path, p.options.Spec))
	}
	for _, op := range facts.Graph.Operations {
		if _, err := p.service.Builder.Offline().Draft(op, p.service.Builder.Offline().Guess(op), "").Plain(nil); err != nil {
			facts.Trouble[op.Name()] = masked(p.setup, "no valid request can be made: "+err.Error())
		}
	}
	if facts.Profile == "" {
		facts.Profile = cmp.Or(p.resemblance(), likeness.FromSpec(facts.Graph.Document, p.builtinProfiles()))
		facts.Guessed = facts.Profile != ""
	}
	if c.trials != nil {
		evidence := p.evidence()
		evidence.Nearest = facts.Profile
		derived = []byte(masked(p.setup, string(habits.Profile(evidence))))
		facts.Profile, facts.Guessed, facts.Derived = wayFrom(path, profilePath), false, true
	}
	return scaffold.Config(facts), derived, nil
}

// draftPlan reads the spec and, where there is a service, tries its reads.
func draftPlan(ctx context.Context, c Options, facts *scaffold.Facts) (*Plan, error) {
	if c.Profile = ""; c.BaseURL == "" {
		p, err := offlinePlan(ctx, c, "init")
		if err == nil && c.trials != nil {
			p.Narrow(func(_ *OperationCases, c *PlannedCase) bool { return c.Check.Offline })
			_, err = p.Execute(ctx)
		}
		return p, err
	}
	if c.File != nil {
		c.File = new(*c.File)
		c.File.Setup, c.File.Teardown = nil, nil // They may write.
	}
	p, err := NewPlan(ctx, c)
	if err != nil {
		return nil, err
	}
	facts.BaseURL = locate.Plain(p.base).String()
	report, err := p.Run(ctx)
	for i, op := range report.Operations {
		if status := p.operations[i].status; op.Unreached != nil && status != 0 && status != http.StatusUnauthorized && status != http.StatusNotFound {
			facts.Trouble[op.Name] = op.Unreached.Reason
		}
	}
	return p, cmp.Or(err, ctx.Err())
}

// relativeTo rewrites the name of an existing file as a config at path must give it.
func relativeTo(path, name string) string {
	if _, err := os.Stat(name); err != nil || filepath.IsAbs(name) {
		return name
	}
	return wayFrom(path, name)
}

// wayFrom returns the way to a file from the folder of path.
func wayFrom(path, name string) string {
	folder, _ := filepath.Abs(filepath.Dir(path))
	file, _ := filepath.Abs(name)
	if relative, err := filepath.Rel(folder, file); err == nil {
		return filepath.ToSlash(relative)
	}
	return file
}

// DraftFromReport is DraftConfig after a run: it writes what that run learned, and stubs for what it did not reach.
// It reads the spec, by default the report's, and sends nothing else. A config that is at path already is added to.
func DraftFromReport(ctx context.Context, c Options, earlier *reports.Report, path string) ([]byte, error) {
	if earlier.Run.BaseURL == "" {
		return nil, errors.New("the report is not that of a run against a service: give the file that `apiconform run --json FILE` writes")
	}
	facts := scaffold.Facts{BaseURL: cmp.Or(c.BaseURL, earlier.Run.BaseURL), BasePath: c.BasePath, Profile: relativeTo(path, c.Profile), Earlier: earlier}
	c.Spec = cmp.Or(c.Spec, earlier.Run.Spec)
	p, err := offlinePlan(ctx, c, "init")
	if err != nil {
		return nil, err
	}
	facts.Graph = p.service.Graph
	if !slices.ContainsFunc(facts.Graph.Operations, func(op *model.Operation) bool {
		return slices.ContainsFunc(earlier.Operations, func(other reports.Operation) bool { return other.Name == op.Name() })
	}) {
		return nil, fmt.Errorf("the report has none of the operations of %s: give the --spec of that run", facts.Graph.Document.Source)
	}
	if existing, err := os.ReadFile(path); !errors.Is(err, fs.ErrNotExist) {
		var extended []byte
		if err == nil {
			extended, err = scaffold.Extend(string(existing), facts)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot add to %s: %w; give --config for another file", path, err)
		}
		return extended, nil
	}
	if c.Spec != "-" {
		facts.Spec = p.service.Secrets.Split(relativeTo(path, p.options.Spec))
	}
	if facts.Profile == "" && slices.Contains(profile.BuiltinNames(), earlier.Run.Profile) {
		facts.Profile = earlier.Run.Profile
	}
	facts.BaseURL = masked(p.setup, facts.BaseURL)
	return scaffold.Config(facts), nil
}
