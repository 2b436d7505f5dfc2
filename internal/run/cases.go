package run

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

// OperationCases are the cases of one operation, or with a nil Op those about the service as a whole.
type OperationCases struct {
	*check.OperationRun
	Cases []*PlannedCase

	// running has a place for each case during the run.
	running []*check.CaseRun
	// pending counts the tasks that are not over, and pendingIn does so for each phase.
	pending   atomic.Int32
	pendingIn [phases]atomic.Int32
	// results, outcome and status are set when the last task is over.
	results []reports.Result
	outcome reports.Operation
	// status is the one meant by the answer to the operation's minimal valid request.
	status int
}

// Results has one result for each case, once the plan has been executed.
func (o *OperationCases) Results() []reports.Result { return o.results }

// PlannedCase is a check with the profile's setting for it. All operations share one for each check,
// since a large spec has very many cases.
type PlannedCase struct {
	Check   *check.Check
	setting *profile.Setting
}

// addCases pairs every selected operation with every check that applies to it.
func (p *Plan) addCases() error {
	lint := p.command == "lint"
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
		o := &OperationCases{OperationRun: p.service.Operation(op)}
		for _, c := range p.checks {
			if p.inScope(c.Check, op, op != nil && leaders[op.Route] == op) && o.Applies(c.Check, *c.setting) {
				o.Cases = append(o.Cases, c)
			}
		}
		// A read without a case still shows whether the service can be reached at all.
		if len(o.Cases) > 0 || op != nil && (lint || op.Effect == model.Read) {
			p.operations = append(p.operations, o)
		}
	}
	if err := p.filterByLabel(); err != nil {
		return err
	}
	_, total := p.Progress()
	// That the document is valid does not make up for a selection that matches nothing.
	onlyValidity := total == 1 && len(selected) == 0 && p.operations[0].Cases[0].Check.Validates && (!lint || p.selection.Narrowed())
	if total == 0 || onlyValidity {
		hasRules := slices.ContainsFunc(p.checks, func(c *PlannedCase) bool { return c.Check.Family() != "compat" })
		return p.nothingSelected(len(selected), lint && !hasRules)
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
	case noRules && len(p.options.Checks) == 0:
		return fmt.Errorf("the profile %s has no rule that a spec alone can break: choose a --profile (`apiconform profiles` lists them), or give --against", p.catalogue.Profile.Name)
	}
	return errors.New("no case is selected: none of the chosen checks applies to the chosen operations")
}

// chooseChecks takes the checks that the profile has on, less those that the flags leave out.
func (p *Plan) chooseChecks() error {
	included, err := p.named(p.options.Checks, "--checks")
	if err != nil {
		return err
	}
	excluded, err := p.named(p.options.ExcludeChecks, "--exclude-checks")
	if err != nil {
		return err
	}
	for _, c := range p.catalogue.Checks {
		setting := p.catalogue.Setting(c)
		if setting.Level == profile.Off && slices.Contains(p.options.Checks, c.ID) {
			return fmt.Errorf("--checks: %s is off in the profile %s; switch it on in a profile of your own (`apiconform explain %[1]s`)", c.ID, p.catalogue.Profile.Name)
		}
		switch {
		case setting.Level == profile.Off, excluded[c], c.Fuzzed, p.command == "lint" && !c.Offline:
		case len(included) == 0 || included[c]:
			p.checks = append(p.checks, &PlannedCase{c, &setting})
			// A plan that is only shown runs no check.
			p.validate = p.validate || c.Validates && (p.command == "run" || p.command == "lint")
		default:
			p.service.Unselected = append(p.service.Unselected, c)
		}
	}
	if err := p.chooseFuzzChecks(included, excluded); err != nil {
		return err
	}
	return p.addTrials()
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

// Narrow keeps the cases that keep wants, and the operations that then have any.
func (p *Plan) Narrow(keep func(*OperationCases, *PlannedCase) bool) {
	p.operations = slices.DeleteFunc(p.operations, func(o *OperationCases) bool {
		o.Cases = slices.DeleteFunc(slices.Clone(o.Cases), func(c *PlannedCase) bool { return !keep(o, c) })
		return len(o.Cases) == 0
	})
}

func (p *Plan) filterByLabel() error {
	if p.options.LabelFilter == "" {
		return nil
	}
	filter, err := types.ParseLabelFilter(p.options.LabelFilter)
	if err != nil {
		return fmt.Errorf("--label-filter %q cannot be read: join labels with &&, || and !, as in 'gzip && !tag:admin'", p.options.LabelFilter)
	}
	all := slices.Clone(p.operations)
	p.Narrow(func(o *OperationCases, c *PlannedCase) bool { return filter(slices.Concat(o.Labels(), c.Labels())) })
	// Cases about the whole service need the reads too, to show that it can be reached.
	if len(p.operations) == 1 && p.operations[0].Op == nil {
		p.operations = slices.DeleteFunc(all, func(o *OperationCases) bool { return o.Op != nil && o.Op.Effect != model.Read })
	}
	return nil
}

// reserved are the characters of Ginkgo's filter language, which a label must not hold.
var reserved = strings.NewReplacer("&", "-", "|", "-", "!", "-", ",", "-", "(", "-", ")", "-", "/", ".", ":", "-")

// Labels are the words by which a label filter selects the operation.
func (o *OperationCases) Labels() []string {
	if o.Op == nil {
		return []string{"whole-service"}
	}
	labels := []string{reserved.Replace(o.Op.Method), "method:" + reserved.Replace(o.Op.Method)}
	for _, tag := range o.Op.Tags {
		if tag = strings.TrimSpace(reserved.Replace(tag)); tag != "" {
			labels = append(labels, tag, "tag:"+tag)
		}
	}
	return labels
}

// Labels are the words by which a label filter selects the check.
func (c *PlannedCase) Labels() []string {
	return []string{c.Check.Family(), "family:" + c.Check.Family(), "check:" + reserved.Replace(c.Check.ID)}
}

// takeShard keeps this shard's groups of operations.
func (p *Plan) takeShard() error {
	shard, err := selection.ParseShard(p.options.Shard)
	if err != nil || p.options.Shard == "" {
		return err
	}
	digest := sha256.New()
	weights := map[string]int{}
	for _, o := range p.operations {
		weights[o.group()] += o.weight()
		for _, c := range o.Cases {
			fmt.Fprintln(digest, o.Name(), c.Check.ID, c.setting.Level)
		}
	}
	own := shard.Groups(weights)
	p.operations = slices.DeleteFunc(p.operations, func(o *OperationCases) bool { return !own[o.group()] })
	p.shard = &reports.Shard{Index: shard.Index, Count: shard.Count, Plan: fmt.Sprintf("%x", digest.Sum(nil)[:8])}
	return nil
}

func (o *OperationCases) group() string {
	if o.Op == nil {
		return reports.Service
	}
	return o.Op.Group()
}

// weight estimates the operation's requests: one for a case, and several for each input.
func (o *OperationCases) weight() int {
	const perInput = 4
	weight := len(o.Cases)
	if o.Op != nil {
		weight += perInput * len(o.Op.Parameters)
		if o.Op.Body != nil {
			weight += perInput * (2 + len(o.Op.Body.Content[0].Schema.Flat().Properties))
		}
	}
	return weight
}
