package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

// stateUndo applies the config's `undo`. Unless both operations act on one record, they are a create and its delete.
func (g *Graph) stateUndo(op *Operation) {
	undo := g.Of(op.Config.UndoOperation)
	if undo == nil {
		return
	}
	op.Undo = undo
	onOneRecord := op.Target != nil && op.Target == undo.Target || op.Config.Effect != "" && op.Effect != Create
	if onOneRecord || op.Target == undo.Target && vocabulary.Opposite(op.wording.path.Word, undo.wording.path.Word) {
		return
	}
	if op.decide(Create, because(Config, "its undo is %s", undo.Name())) && undo.decide(Delete, because(Config, "it is the undo of %s", op.Name())) {
		op.Config.Effect, undo.Config.Effect = Create.String(), Delete.String()
		op.List, undo.List = nil, nil
	}
	if r := undo.Route.Resource; r != nil && r != op.Route.Resource && len(undo.Route.Tail) <= 1 {
		op.Resource, r.Create, r.Delete, undo.onRecord = r, op, undo, true
	}
}

// findUndo gives a create its delete, and an action its opposite.
func (g *Graph) findUndo(op *Operation, byTarget map[*Resource][]*Operation) {
	switch {
	case op.Undo != nil && op.Effect == Create && op.Resource != nil && op.Undo.Target == op.Resource:
		op.Resource.Create, op.Resource.Delete = op, op.Undo
	case op.Undo != nil:
	case op.Effect == Create && op.Resource != nil:
		op.Undo = op.Resource.Delete
	case op.Target != nil && op.Target.Create == op:
		op.Undo = op.Target.Delete
	case op.ChangesTarget():
		siblings := byTarget[op.Target]
		if i := slices.IndexFunc(siblings, func(other *Operation) bool {
			return other.ChangesTarget() && vocabulary.Opposite(op.wording.path.Word, other.wording.path.Word)
		}); i >= 0 {
			op.Undo = siblings[i]
		}
	}
}

// CheckConfig reports what the config states and the model cannot use.
func (g *Graph) CheckConfig(file string) error {
	var errs []error
	for _, op := range g.Operations {
		undo := g.Of(op.Config.UndoOperation)
		if undo == nil {
			continue
		}
		var problem string
		switch {
		case op.Effect == Read:
			problem = "it only reads, so there is nothing to undo"
		case op.Effect == Create && (op.Resource == nil || op.Resource.Delete != undo):
			problem = fmt.Sprintf("no input of %s takes the key of the record that it creates", undo.Name())
		case op.Effect != Create && (op.Target == nil || op.Target != undo.Target):
			problem = fmt.Sprintf("it and %s are not addressed to one kind of record", undo.Name())
		default:
			continue
		}
		errs = append(errs, fmt.Errorf("%s:%d: the undo of %s cannot be used: %s", file, op.Config.Line, op.Name(), problem))
	}
	return errors.Join(errs...)
}
