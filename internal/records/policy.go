package records

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/model"
)

// Mode is the value of --writes.
type Mode string

// The modes.
const (
	None Mode = "none"
	Own  Mode = "own"
	All  Mode = "all"
)

// Held says why a request was not sent, and what would let it go.
type Held struct{ Reason, Remedy string }

func (h *Held) Error() string { return h.Reason }

// The usual remedies.
const (
	LiftByConsent      = "`allow: true` for the operation in apiconform.yaml"
	LiftByConsentOrAll = LiftByConsent + ", or --writes all on a throwaway service"
	LiftByAll          = "--writes all, on a throwaway service"
)

// Policy is the part of the guard that needs no service, so a plan can ask it too.
type Policy struct {
	Mode Mode
	// Excluded reports operations that must get no request at all, not even to find an id.
	Excluded func(*model.Operation) bool
	// ExcludedMethod does the same for a method, documented or not.
	ExcludedMethod func(method string) bool
}

// Consents reports whether the user has lifted the limits of Own for an operation.
func (p Policy) Consents(op *model.Operation) bool { return p.Mode == All || op.Config.Allow }

// Permits returns nil if the operation may be sent, given a fitting target.
func (p Policy) Permits(op *model.Operation) *Held {
	switch {
	case p.Excluded(op):
		return &Held{op.Name() + " is excluded", "drop the exclusion from the flags or apiconform.yaml"}
	case op.Sensitive && !op.Config.Allow:
		return &Held{"it may end a login, change a password, revoke a token or stop the service", LiftByConsent}
	case op.Effect == model.Read:
		return nil
	case op.Effect == model.Unknown && !p.Consents(op) && (p.Mode == None || op.Target == nil || !op.Safe()):
		return &Held{"nothing in the spec shows what it does", "`effect` for the operation in apiconform.yaml, such as `effect: read`"}
	case p.Mode == None:
		return &Held{"writes are off", "--writes own, or `effect: read` in apiconform.yaml if it changes nothing"}
	case p.Consents(op):
		return nil
	}
	switch op.Effect {
	case model.Create:
		if !p.Undoable(op.Resource) {
			return &Held{"no DELETE that the run may send would undo what it creates", LiftByConsentOrAll}
		}
	case model.Bulk:
		if !op.Batch {
			return &Held{"it would change a whole collection", LiftByConsentOrAll}
		}
	case model.Update, model.Delete, model.Action, model.Session, model.Unknown:
		if op.Target == nil {
			return &Held{"it acts on the service, not on a record of the run's own", LiftByConsentOrAll + "; `effect: read` if it changes nothing"}
		}
		if op.Reach == model.Outside {
			return &Held{"it may reach people or other services, which nothing takes back", LiftByConsentOrAll}
		}
		if parent := op.Target.Parent; op.Reach == model.ItsParent && (parent == nil || p.Creates(parent) != nil) {
			return &Held{"it would change the records beside or above the run's own", LiftByConsentOrAll}
		}
	case model.Read:
	}
	return nil
}

// Reaches is like Permits, but also asks whether the run can have a target for the operation.
func (p Policy) Reaches(op *model.Operation) *Held {
	if held := p.Permits(op); held != nil || p.Consents(op) {
		return held
	}
	switch {
	case op.ChangesTarget():
		return p.Creates(op.Target)
	case op.Effect == model.Bulk:
		return p.Creates(op.Resource)
	default:
		return nil
	}
}

// Undoable reports whether the run may delete records of a resource.
func (p Policy) Undoable(r *model.Resource) bool {
	return r != nil && r.Delete != nil && p.Permits(r.Delete) == nil
}

// Creates returns nil if the run may make records of its own of a resource.
func (p Policy) Creates(r *model.Resource) *Held {
	if r.IDSource != nil {
		return p.Creates(r.IDSource)
	}
	const reason = "it would change a record that the run did not create, and "
	if r.Create == nil {
		return &Held{reason + "no operation creates one", "an id under `values` and " + LiftByConsentOrAll}
	}
	if p.Permits(r.Create) != nil || !p.Undoable(r) && !p.Consents(r.Create) {
		return &Held{reason + "the run may not create one", fmt.Sprintf("`allow: true` for %s in apiconform.yaml, or %s", r.Create.Name(), LiftByAll)}
	}
	return nil
}
