package suites

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/onsi/ginkgo/v2/types"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/reports"
)

// subject is an operation, or the service as a whole, with its cases.
type subject struct {
	*check.Subject
	cases []*planned
	// running has a place for each of them during the run.
	running []*check.Case
	// pending counts its tasks that are not over; done closes when its results are in.
	pending   atomic.Int32
	pendingIn [phases]atomic.Int32
	done      chan struct{}
	results   []reports.Result
	outcome   reports.Operation
	// status is the control's.
	status int
}

// planned is a case before it runs: plain data, since a large spec has very many.
type planned struct {
	Check   *check.Check
	setting *profile.Setting
}

// layOut pairs every selected operation with every check that applies to it.
func (p *Plan) layOut(offlineOnly bool) error {
	checks, err := p.chosenChecks(offlineOnly)
	if err != nil {
		return err
	}
	leaders := map[*model.Route]*model.Operation{}
	var selected []*model.Operation
	for _, op := range p.service.Graph.Operations {
		if !p.selection.Selects(op) {
			continue
		}
		if selected = append(selected, op); leaders[op.Route] == nil || op.Method == http.MethodGet {
			leaders[op.Route] = op
		}
	}
	for _, op := range append(selected, nil) {
		s := &subject{Subject: p.service.Subject(op), done: make(chan struct{})}
		for _, c := range checks {
			if p.inScope(c.Check, op, op != nil && leaders[op.Route] == op) && s.Applies(c.Check, *c.setting) {
				s.cases = append(s.cases, c)
			}
		}
		// A read without a case still shows whether the service can be reached at all.
		if len(s.cases) > 0 || op != nil && (offlineOnly || op.Effect == model.Read) {
			p.subjects = append(p.subjects, s)
		}
	}
	if err := p.filterByLabel(); err != nil {
		return err
	}
	if _, total := p.Progress(); total == 0 {
		hasRules := slices.ContainsFunc(checks, func(c *planned) bool { return c.Check.Family() != "compat" })
		return p.nothingSelected(len(selected), offlineOnly && !hasRules)
	}
	return p.takeShard()
}

func (p *Plan) inScope(c *check.Check, op *model.Operation, leadsPath bool) bool {
	if op == nil {
		return (c.Scope == check.PerService || c.Scope == check.Everywhere) && (c.Offline || !p.selection.Narrowed())
	}
	return c.Scope == check.PerOperation || c.Scope == check.Everywhere || c.Scope == check.PerPath && leadsPath
}

func (p *Plan) nothingSelected(operations int, noRules bool) error {
	switch {
	case len(p.service.Graph.Operations) == 0:
		return fmt.Errorf("%s has no operations: is it the right file?", p.service.Graph.Document.Source)
	case operations == 0:
		return errors.New("no operation is selected: loosen the --include and --exclude flags (`apiconform plan` lists the operations)")
	case noRules && len(p.config.Checks) == 0:
		return fmt.Errorf("the profile %s has no rule that a spec alone can break: choose a --profile (`apiconform profiles` lists them), or give --against", p.catalogue.Profile.Name)
	}
	return errors.New("no case is selected: none of the chosen checks applies to the chosen operations")
}

// chosenChecks returns the checks that the profile has on, less those that the flags leave out.
func (p *Plan) chosenChecks(offlineOnly bool) ([]*planned, error) {
	included, err := p.named(p.config.Checks, "--checks")
	if err != nil {
		return nil, err
	}
	excluded, err := p.named(p.config.ExcludeChecks, "--exclude-checks")
	if err != nil {
		return nil, err
	}
	var chosen []*planned
	for _, c := range p.catalogue.Checks {
		setting := p.catalogue.Setting(c)
		if setting.Level == profile.Off && slices.Contains(p.config.Checks, c.ID) {
			return nil, fmt.Errorf("--checks: %s is off in the profile %s; switch it on in a profile of your own (`apiconform explain %[1]s`)", c.ID, p.catalogue.Profile.Name)
		}
		switch {
		case setting.Level == profile.Off, excluded[c], offlineOnly && !c.Offline:
		case len(included) == 0 || included[c]:
			chosen = append(chosen, &planned{c, &setting})
		default:
			p.service.Unselected = append(p.service.Unselected, c)
		}
	}
	return chosen, nil
}

func (p *Plan) named(names []string, flag string) (map[*check.Check]bool, error) {
	set := map[*check.Check]bool{}
	for _, name := range names {
		found, err := p.catalogue.Find(strings.TrimSpace(name))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", flag, err)
		}
		for _, c := range found {
			set[c] = true
		}
	}
	return set, nil
}

// narrow keeps the cases that keep wants, and the subjects that then have any.
func (p *Plan) narrow(keep func(*subject, *planned) bool) {
	p.subjects = slices.DeleteFunc(p.subjects, func(s *subject) bool {
		s.cases = slices.DeleteFunc(slices.Clone(s.cases), func(c *planned) bool { return !keep(s, c) })
		return len(s.cases) == 0
	})
}

func (p *Plan) filterByLabel() error {
	if p.config.LabelFilter == "" {
		return nil
	}
	filter, err := types.ParseLabelFilter(p.config.LabelFilter)
	if err != nil {
		return fmt.Errorf("--label-filter %q cannot be read: join labels with &&, || and !, as in 'gzip && !tag:admin'", p.config.LabelFilter)
	}
	all := slices.Clone(p.subjects)
	p.narrow(func(s *subject, c *planned) bool { return filter(slices.Concat(s.labels(), c.labels())) })
	// Cases about the whole service need the reads too, to show that it can be reached.
	if len(p.subjects) == 1 && p.subjects[0].Op == nil {
		p.subjects = slices.DeleteFunc(all, func(s *subject) bool { return s.Op != nil && s.Op.Effect != model.Read })
	}
	return nil
}

// reserved are the characters of Ginkgo's filter language, which a label must not hold.
var reserved = strings.NewReplacer("&", "-", "|", "-", "!", "-", ",", "-", "(", "-", ")", "-", "/", ".", ":", "-")

func (s *subject) labels() []string {
	if s.Op == nil {
		return []string{"whole-service"}
	}
	labels := []string{reserved.Replace(s.Op.Method), "method:" + reserved.Replace(s.Op.Method)}
	for _, tag := range s.Op.Tags {
		if tag = strings.TrimSpace(reserved.Replace(tag)); tag != "" {
			labels = append(labels, tag, "tag:"+tag)
		}
	}
	return labels
}

func (c *planned) labels() []string {
	return []string{c.Check.Family(), "family:" + c.Check.Family(), "check:" + reserved.Replace(c.Check.ID)}
}

// takeShard keeps this shard's groups of operations.
func (p *Plan) takeShard() error {
	shard, err := selection.ParseShard(p.config.Shard)
	if err != nil || p.config.Shard == "" {
		return err
	}
	digest := sha256.New()
	weights := map[string]int{}
	for _, s := range p.subjects {
		weights[s.group()] += s.weight()
		for _, c := range s.cases {
			fmt.Fprintln(digest, s.Name(), c.Check.ID, c.setting.Level)
		}
	}
	own := shard.Groups(weights)
	p.subjects = slices.DeleteFunc(p.subjects, func(s *subject) bool { return !own[s.group()] })
	p.shard = &reports.Shard{Index: shard.Index, Count: shard.Count, Plan: fmt.Sprintf("%x", digest.Sum(nil)[:8])}
	return nil
}

func (s *subject) group() string {
	if s.Op == nil {
		return reports.Service
	}
	return s.Op.Group()
}

// weight estimates the subject's requests: one for a case, and several for each input.
func (s *subject) weight() int {
	const perInput = 4
	weight := len(s.cases)
	if s.Op != nil {
		weight += perInput * len(s.Op.Parameters)
		if s.Op.Body != nil {
			weight += perInput * (2 + len(s.Op.Body.Content[0].Schema.Flat().Properties))
		}
	}
	return weight
}
