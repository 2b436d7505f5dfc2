package check

import (
	"regexp"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

// Learned says what the run had to find out for an operation's control to succeed. It is nil where that was nothing.
func (s *Service) Learned(op *model.Operation, control *Probe) *reports.Learned {
	recipe, _ := s.Builder.Repairs.Recipe(op)
	learned := reports.Learned{Repairs: recipe.Describe()}
	for _, fix := range recipe.Fixes {
		if value, ok := s.lastingValue(op, fix, control); ok {
			learned.Values = append(learned.Values, reports.LearnedValue{Name: fix.Slot.Dotted(), JSON: string(schema.Encode(value))})
		}
	}
	if r := op.Resource; r != nil && r.List == op && op.Config.ID == "" && op.List.Row != nil {
		for _, p := range op.List.Row.Flat().Properties {
			if member := s.Store.KeyMember(r); member != "" && words.FoldsTo(p.Name, member) && member != words.Fold(r.Key().Name) && member != "id" {
				learned.ID = p.Name
			}
		}
	}
	if learned.ID == "" && len(learned.Repairs) == 0 {
		return nil
	}
	return &learned
}

// lastingValue returns the value of a fix as the config would give it, if it will hold in another run.
func (s *Service) lastingValue(op *model.Operation, fix repair.Fix, control *Probe) (any, bool) {
	if secret.Sensitive(fix.Slot.Name) {
		return nil, false
	}
	if fix.Action == repair.Set {
		return fix.Value, true
	}
	sent, _ := fix.Slot.In(control.Input)
	text, flat := envelope.Text(sent), fix.Slot.Schema.Flat()
	mark := regexp.MustCompile(s.Builder.RunID + `[a-z0-9]*`)
	// The name of a record of the run's holds the run's id too, but is gone by now.
	madeUp := fix.Action == repair.Add && mark.MatchString(text) && s.Builder.Offline().Draft(op, control.Target, "").MayChange(fix.Slot)
	return mark.ReplaceAllString(text, "{unique}"), madeUp && flat.MaxLength == nil && flat.Pattern == nil
}
