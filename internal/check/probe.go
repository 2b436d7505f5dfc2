package check

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

// Intent says what a request is meant to be, and so what observers may conclude from its answer.
type Intent int

// The intents.
const (
	// Variant is a lawful request that a check varies for its own purpose, such as another page.
	Variant Intent = iota
	// Valid is one of the requests by which the contract family judges the operation.
	Valid
	// Negotiated asks for another representation, or conditionally. Only its
	// check judges the answer; observers do not see it.
	Negotiated
	// Invalid should be refused. Observers see the refusal, but not an acceptance.
	Invalid
	// Stray has a method or a path that the spec does not, so no documented
	// response applies. Observers see the refusal, but not an acceptance.
	Stray
)

// Attempt describes a request as a departure from the operation's minimal one.
type Attempt struct {
	Intent Intent
	// Sent says what is special about it. Changes describe themselves.
	Sent string
	// MayBeRefused marks a lawful request that the service is likely to refuse. Where a success would use
	// up its record, as a DELETE does, it goes to the record of the invalid requests, which saves a create.
	MayBeRefused bool
	// Keep leaves the record that a varied create makes until the case is over.
	Keep bool
	// Target replaces the record that the request would be addressed to.
	Target *records.Target
	// Move turns that record into the one to ask for, such as the same child under another parent.
	Move func(model.Ref) model.Ref
	// At most one of these chooses the input.
	Changes   []generate.Change
	ControlOf *generate.Change
	Full      bool
	// Recipe replaces the one that the operation is known to need. With the zero one, the request is the minimal one.
	Recipe *repair.Recipe
	// Media chooses the body's representation.
	Media *spec.Media
	// Input and then Request may change what has been built.
	Input   func(*wire.Input)
	Request func(*client.Request)
}

// Probe is a request that a check made, and its answer. Neither it nor its Exchange is ever nil.
type Probe struct {
	*client.Exchange
	Intent Intent
	Sent   string
	Input  wire.Input
	Target records.Target
	// Made holds the records that the request created.
	Made []records.Record
	// Guessed is set where the request holds an id that was made up.
	Guessed bool

	envelope envelope.Envelope
	// statuses are those that the config calls a success.
	statuses []int
	// redirected is set for a redirect that is the documented answer to a lawful read.
	redirected bool
	// bulky is set on a control that was judged, and whose body was then dropped.
	bulky bool
	order string
	// op is the operation of the case that sent it. number and history are set once it is sent.
	op      *model.Operation
	number  int64
	history *history
}

// Succeeded reports an answer that says that the request was carried out.
func (p *Probe) Succeeded() bool {
	if len(p.statuses) > 0 && p.Intent != Stray && slices.Contains(p.statuses, p.Status) && !p.FailedUnder2xx() {
		return true
	}
	return p.redirected || p.OK()
}

// Payload is the answer's JSON without its envelope, or nil.
func (p *Probe) Payload() any { return p.envelope.Of(p.Exchange) }

// Excerpt is the body on one line, for a finding's Actual.
func (p *Probe) Excerpt() string {
	const enough = 4096
	return strings.Join(strings.Fields(strings.ToValidUTF8(string(p.Body[:min(len(p.Body), enough)]), "")), " ")
}

// before orders probes the same way in every run, the plainest first.
func (p *Probe) before(other *Probe) bool {
	if p == nil || other == nil {
		return false
	}
	if len(p.Sent) != len(other.Sent) {
		return len(p.Sent) < len(other.Sent)
	}
	return p.order < other.order
}

func describe(changes []generate.Change) string {
	parts := make([]string, len(changes))
	for i, change := range changes {
		parts[i] = change.Where + " " + change.What
	}
	return strings.Join(parts, ", ")
}
