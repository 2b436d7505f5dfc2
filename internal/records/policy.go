package records

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/model"
)

// Mode is the value of --writes.
type Mode string

// The modes.
const (
	None Mode = "none"
	Own  Mode = "own"
	// Nested is Own, but may also write under existing records and point at them.
	Nested Mode = "nested"
	All    Mode = "all"
)

// Held says why a request was not sent, and what would let it go.
type Held struct{ Reason, Remedy string }

func (h *Held) Error() string { return h.Reason }

// The usual remedies.
const (
	LiftByConsent      = "`allow: true` for the operation in apiconform.yaml"
	LiftByConsentOrAll = LiftByConsent + ", or --writes all on a throwaway service"
	LiftByAll          = "--writes all, on a throwaway service"
	LiftByMoreCreates  = "a higher --max-creates"
)

// Policy is the part of the guard that needs no service, so a plan can ask it too.
type Policy struct {
	Mode Mode
	// Excluded reports operations that must get no request at all, not even to find an id.
	Excluded func(*model.Operation) bool
	// ExcludedMethod does the same for a method, documented or not.
	ExcludedMethod func(method string) bool

	// withoutConsent disregards every `allow`.
	withoutConsent bool
}

// Consents reports whether the user has lifted the limits of Own for an operation.
func (p Policy) Consents(op *model.Operation) bool { return p.Mode == All || p.allows(op) }

func (p Policy) allows(op *model.Operation) bool { return op.Config.Allow && !p.withoutConsent }

// Permits returns nil if the operation may be sent, given a fitting target.
func (p Policy) Permits(op *model.Operation) *Held {
	switch {
	case p.Excluded(op):
		return &Held{op.Name() + " is excluded", "drop the exclusion from the flags or apiconform.yaml"}
	case op.Sensitive && !p.allows(op):
		return &Held{"it may end a login, change a password, revoke a token or stop the service", LiftByConsent}
	case op.Effect == model.Read:
		return nil
	case op.Effect == model.Unknown && !p.Consents(op) && (p.Mode == None || op.Target == nil || !op.Safe()):
		return &Held{"nothing in the spec shows what it does", "`effect` for the operation in apiconform.yaml, such as `effect: read`"}
	case p.Mode == None:
		return &Held{"writes are off", "--writes own, or `effect: read` in apiconform.yaml if it changes nothing"}
	case op.Effect == model.Bulk && p.Mode != All && p.allows(op) && !p.narrow(op):
		return &Held{"it takes no keys by which it could be kept to the run's own records", "a `body` or `values` that narrow it, in apiconform.yaml; or " + LiftByAll}
	case p.Consents(op):
		return nil
	}
	switch op.Effect {
	case model.Create:
		if !p.Undoable(op.Resource) {
			return &Held{"no DELETE that the run may send would undo what it creates", LiftByConsentOrAll}
		}
		if op.StartsRule() && (op.Target == nil || p.Creates(op.Target) != nil) {
			return &Held{"what it creates would act by itself, and cannot be created switched off", LiftByConsentOrAll}
		}
	case model.Bulk:
		if !p.narrow(op) {
			return &Held{"it would change a whole collection", LiftByAll}
		}
		if !op.Batch || op.Key != nil {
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

// narrow reports a bulk write that consent can keep away from others' records: it takes keys or has a filter from
// the config, lies under a record of the run's own, or is about no records at all, as a flush of a cache is.
func (p Policy) narrow(op *model.Operation) bool {
	get := op.Route.Operation(http.MethodGet)
	aboutRecords := op.Handles() != nil || get != nil && get.List != nil || op.Deletes()
	underOwn := op.Route.Resource != nil && p.Creates(op.Route.Resource) == nil
	return op.Key != nil || op.TakesList() || op.Config.Body != nil || len(op.Config.Values) > 0 || underOwn || !aboutRecords
}

// UnderOthers is why a write may not go under, or point at, an existing record of a resource.
func UnderOthers(r *model.Resource) *Held {
	return &Held{
		fmt.Sprintf("it would write under, or point at, a record of %s that the run did not create", r.Template),
		fmt.Sprintf("a record that may be used, as `values: {%s: ...}` in apiconform.yaml; or --writes nested", r.Key().Name),
	}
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

// Lifted says what the user's consent changes for an operation that may be sent, or "" if nothing.
func (p Policy) Lifted(op *model.Operation) string {
	by, plain := "`allow`", Policy{Own, p.Excluded, p.ExcludedMethod, true}
	if !op.Config.Allow {
		by = "--writes " + string(p.Mode)
	}
	held := plain.Reaches(op)
	switch {
	case held != nil && op.Effect == model.Bulk && op.Key != nil && p.Mode != All:
		return "sent by " + by + ", with keys of the run's own records only"
	case held != nil:
		return "sent by " + by + ", though " + held.Reason
	case op.Config.Allow && op.Effect == model.Create:
		return "by `allow`, sent even with a name that an existing record has"
	case op.Config.Allow && op.Effect != model.Read:
		return "by `allow`, also sent to a record that `values` names"
	}
	return ""
}
