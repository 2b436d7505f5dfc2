// Package notfound asks for what is not there.
package notfound

import (
	"fmt"
	"net/http"
	"regexp"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Checks are the family's checks.
var Checks = []*check.Check{&unknownPath, &absentID, &absentParent, &otherParent, &absentReference}

const source = "RFC 9110, 15.5.5"

// ready reports whether an absence can be judged. A write that the guard holds
// back for want of an own record can still be sent to an id that is absent.
func ready(c *check.Case) bool {
	if c.ControlProbe().Failure == client.Held && c.Policy.Permits(c.Op) == nil && c.Op.Effect != model.Read {
		return true
	}
	_, ok := c.Control()
	return ok
}

// plainID matches ids whose form is evident, so that a made-up one is surely well formed.
var plainID = regexp.MustCompile(`^[0-9a-fA-F-]+$`)

// judge holds a probe for an absent record of r to the check's statuses.
func judge(c *check.Case, p *check.Probe, absent model.Ref, cause string) {
	e := check.Expectation{Cause: cause, Conclusive: []int{http.StatusGone}}
	// Deleting is idempotent, so what is already absent may be reported as deleted.
	if c.Op.Removes() || c.Op.Method == http.MethodDelete {
		e.Also = []int{http.StatusNoContent}
		if control := c.ControlProbe(); control.OK() {
			e.Also = append(e.Also, control.Status)
		}
	}
	if c.Op.MayCreateByID() && absent.Resource == c.Op.Route.Resource && p.OK() && (p.Status == http.StatusCreated || len(p.Made) > 0) {
		e.Also = append(e.Also, p.Status)
	}
	invalid := p.MeantStatus() == http.StatusBadRequest || p.MeantStatus() == http.StatusUnprocessableEntity
	if refusedOtherwise := p.Outcome().IsRefusal() && p.Outcome() != client.Absent; refusedOtherwise && !c.ControlProbe().Succeeded() && (!invalid || hasMoreThanIDs(p)) {
		c.Omit("the request was refused, and is not known to work with an id that exists", "a `body` or `values` with which the run can make a record of its own")
		return
	}
	if invalid {
		key := absent.Resource.Key().Schema.Flat()
		if key.Kind() == schema.String && key.Format == "" && key.Pattern == nil && !plainID.MatchString(absent.ID()) {
			c.Omit("a made-up id was refused as malformed", "a format or pattern for the id in the spec")
			return
		}
	}
	if control := c.ControlProbe(); p.Status/100 == 3 && p.Status == control.Status && c.Op.Documents("404") {
		c.Report(check.Finding{
			Cause: "accepted: " + cause, Message: fmt.Sprintf("answered %s, as it does for a record that exists", p.Answer()), Expected: "404", Probe: p,
		})
		return
	}
	c.Refused(p, e)
}

// hasMoreThanIDs reports a request with a body, or with a parameter outside its path.
func hasMoreThanIDs(p *check.Probe) bool {
	for param := range p.Input.Params {
		if param.In != spec.InPath {
			return true
		}
	}
	return p.Input.Media != nil
}
