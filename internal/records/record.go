// Package records says what a run may do to a service's records. Its
// sub-packages do it, and each uses only those before it: journal, draft, guard, supply.
package records

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// Record is a record of the service.
type Record struct {
	model.Ref
	// Data is its row, or the payload that its create returned.
	Data any
	// Sent is the body that created it, for a record of the run's own.
	Sent any
	// KeyMember is the folded name of the member that its key comes from, where that is known.
	KeyMember string
	// Repeated is set where a create answered with a record that the run already had.
	Repeated bool
}

// Target is a record to aim a request at.
type Target struct {
	Record
	// Guessed is set where an id was made up, because no source has a real one.
	Guessed bool
	// Given is set where an id comes from the config.
	Given bool
	// Existing is set for a record that was there before the run.
	Existing bool
}

// Missing reports an answer that says that there is no such record.
func Missing(x *client.Exchange) bool {
	return x.Outcome() == client.Absent
}

// Remedy says what may make a valid request succeed that got this status.
func Remedy(op *model.Operation, status int) string {
	switch {
	case status == http.StatusUnauthorized, status == http.StatusForbidden:
		return "credentials that may call it: -H, --auth, or `credentials` in apiconform.yaml"
	case status >= 500:
		return "a service that does not crash on it"
	case status/100 == 3:
		return "a --base-url that is not redirected, or `statuses` for the operation in apiconform.yaml"
	case (status == http.StatusNotFound || status == http.StatusGone) && len(op.Variables) > 0:
		return "a real id under `values` in apiconform.yaml"
	case status == http.StatusNotFound, status == http.StatusMethodNotAllowed:
		return "a service that has this operation switched on; if none is reached, the right --base-path"
	case op.Body != nil:
		return "a `body` or `values` that the service accepts, for the operation in apiconform.yaml"
	}
	return "`values` that the service accepts, in apiconform.yaml"
}
