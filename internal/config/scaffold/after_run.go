package scaffold

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

func (f *file) afterRun(facts Facts) {
	f.openOperations()
	f.WriteString(strings.Join(entriesAfterRun(facts, func(*model.Operation) bool { return false }), ""))
}

// entriesAfterRun has a text for each operation for which a run has learned something, and then for each that it did not reach.
func entriesAfterRun(facts Facts, configured func(*model.Operation) bool) (entries []string) {
	f := &file{}
	end := func() {
		entries = append(entries, f.String())
		f.Reset()
	}
	byName, waiting := map[string]*model.Operation{}, map[string]int{}
	for _, op := range facts.Graph.Operations {
		byName[op.Name()] = op
	}
	var open []reports.Operation
	for _, op := range facts.Earlier.Operations {
		switch {
		case byName[op.Name] == nil:
		case op.Learned != nil:
			f.learned(op.Name, op.Learned, configured(byName[op.Name]))
			end()
		case op.WaitsFor != "" && !op.Reached:
			waiting[op.WaitsFor]++
		case op.Unreached != nil && !op.Reached:
			open = append(open, op)
		}
	}
	slices.SortStableFunc(open, func(a, b reports.Operation) int { return waiting[b.Name] - waiting[a.Name] })
	for _, op := range open {
		f.prose("  ", "Not reached: %s.", op.Unreached.Reason)
		if n := waiting[op.Name]; n > 0 {
			f.prose("  ", "That keeps %s from being reached too.", words.Count(n, "other operation"))
		}
		if setting := stub(byName[op.Name], op); setting != "" {
			f.off("  ", scalar(op.Name)+":", "  "+setting)
		} else {
			f.prose("  ", "%s needs %s.", op.Name, op.Unreached.Remedy)
		}
		end()
	}
	if len(open) == 0 {
		f.prose("  ", "Nothing is left open: the run reached every operation.")
		end()
	}
	return entries
}

func (f *file) learned(operation string, l *reports.Learned, configured bool) {
	var settings, values []string
	if l.ID != "" {
		settings = append(settings, "id: "+literal(string(schema.Encode(l.ID))))
	}
	for _, v := range l.Values {
		// A report can be edited, so its text goes into the file only as a value that was read from it.
		if value, err := schema.Decode([]byte(v.JSON)); err == nil {
			values = append(values, literal(scalar(v.Name)+": "+string(schema.Encode(value))))
		}
	}
	if len(values) > 0 {
		settings = append(settings, "values: {"+strings.Join(values, ", ")+"}")
	}
	if len(l.Repairs) > 0 {
		f.prose("  ", "Learned for %s: %s.", operation, strings.Join(l.Repairs, "; "))
	}
	switch {
	case len(settings) == 0:
	case configured:
		f.prose("  ", "To keep that, add to the settings that %s has in this file:", operation)
		f.off("    ", settings...)
	default:
		fmt.Fprintf(f, "  %s:\n    %s\n", scalar(operation), strings.Join(settings, "\n    "))
	}
}

// literal keeps a text from being read as a variable of the environment.
func literal(text string) string { return strings.ReplaceAll(text, "${", "$${") }

// stub is the setting that an operation's remedy asks for, or "" where that lies outside the operation's own settings.
func stub(op *model.Operation, result reports.Operation) string {
	remedy := result.Unreached.Remedy
	var ids []string
	for _, v := range op.Variables {
		ids = append(ids, scalar(v.Name)+": "+placeholder(v.Schema))
	}
	values := "values: {" + strings.Join(ids, ", ") + "}"
	switch {
	case strings.HasPrefix(remedy, "`effect`"):
		return "effect: read"
	case strings.HasPrefix(remedy, "an id under `values` and `allow"):
		return "{allow: true, " + values + "}"
	case strings.HasPrefix(remedy, "`allow: true` for the operation"):
		return "allow: true"
	case strings.Contains(remedy, "`id` for that operation"):
		return "id: the.path.to.the.id"
	case !strings.Contains(remedy, "`values"):
		return ""
	case strings.Contains(remedy, "`body`"):
		return "body: {}"
	case slices.Contains(result.Statuses, http.StatusBadRequest), slices.Contains(result.Statuses, http.StatusUnprocessableEntity):
		return "values: {}"
	}
	return values
}
