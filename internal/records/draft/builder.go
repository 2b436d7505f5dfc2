// Package draft builds requests with real records in them. It sends nothing itself: the records come from a Source.
package draft

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// Builder holds what all requests of a run are made from. It is safe for concurrent use.
type Builder struct {
	Graph     *model.Graph
	Generator *generate.Generator
	Policy    records.Policy
	// Values are the config's, by name.
	Values map[string]any
	RunID  string
	// Config has the user's own files. It may be nil.
	Config *config.File
	// Origin is the base URL, or nil where there is no service.
	Origin *url.URL
	// Privileged headers go with the operations that the config marks so.
	Privileged http.Header
	// ErrorTypes are the media types that the profile asks of errors.
	ErrorTypes []string
	// Client says which inputs it fills in itself. It is nil where there is no service.
	Client *client.Client
	// Known holds the records that the run has found or made so far.
	Known Known
	// Repairs holds what has made the service accept requests.
	Repairs repair.Book

	// paged holds the lists that NeedsPaging was told of.
	paged sync.Map
}

// Source is where a draft gets the records that it refers to.
type Source interface {
	// Listed returns a few existing records from a resource's list under one target.
	Listed(r *model.Resource, under records.Target) []records.Target
	// Shared returns a record of the run's own that any request may refer to.
	Shared(r *model.Resource) (records.Target, error)
	// Make creates a record for one request alone.
	Make(r *model.Resource, salt string) (records.Target, error)
	// NoteGiven is told of a record that the config names. consenting is the operation for which it names the whole path, or nil.
	NoteGiven(ref model.Ref, consenting *model.Operation)
	// MayUse reports whether a write may go under an existing record, or point at it.
	MayUse(ref model.Ref) bool
	// Callers returns the caller's own account as a record of a resource, if it is one.
	Callers(r *model.Resource) []records.Target
	// Taken returns a test for the values of a create's member that could overwrite a record, or nil.
	Taken(op *model.Operation, name string) func(value any) bool
	// Fetch reads a record as it is now. It returns nil where that cannot be done.
	Fetch(ref model.Ref) *client.Exchange
}

// Purpose says what a request is built for.
type Purpose int

// The purposes.
const (
	// Probing is a check's own request.
	Probing Purpose = iota
	// Supplying finds or makes a record for other requests. It leaves out optional references, or each record would need the next.
	Supplying
	// Bookkeeping reads or deletes the run's own records, and so refers to what their creates did.
	Bookkeeping
)

// Finder is a Builder with a Source.
type Finder struct {
	*Builder
	source  Source
	purpose Purpose
}

// From returns a finder that takes its records from a source.
func (b *Builder) From(source Source, purpose Purpose) Finder { return Finder{b, source, purpose} }

// Offline returns a finder that uses the Known records alone, and so sends nothing and waits for nothing.
func (b *Builder) Offline() Finder { return b.From(&b.Known, Probing) }

// Build makes the least valid request for the run's bookkeeping, as edit changes it. edit may be nil.
func (b *Builder) Build(op *model.Operation, target records.Target, edit func(*wire.Input)) (*client.Request, error) {
	d := b.From(&b.Known, Bookkeeping).Draft(op, target, "")
	d.survey = true
	return d.Plain(edit)
}

// NeedsPaging notes a list that refuses a request without the page, or gives it no rows, though its spec calls that optional. It reports whether another try may do better.
func (b *Builder) NeedsPaging(op *model.Operation, x *client.Exchange) bool {
	if op.List == nil || op.List.Page == nil || op.List.Page.Required || x.Outcome() != client.Invalid && x.Outcome() != client.Refused && !withholdsRows(op.List, x) {
		return false
	}
	b.paged.Store(op, true)
	return true
}

// withholdsRows reports an answer that counts some rows, and has none.
func withholdsRows(list *paging.List, x *client.Exchange) bool {
	if !x.OK() {
		return false
	}
	rows, _ := list.Rows(x)
	if len(rows) > 0 {
		return false
	}
	total, ok := list.Total(x)
	return ok && !total.Vague && total.Rows > 0
}

// Safeguards are those of an operation that the config does not overrule.
func (b *Builder) Safeguards(op *model.Operation) []model.Safeguard {
	if b.Policy.Mode == records.All || op.Config.Body != nil && op.Config.Allow {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(op.Safeguards()), func(s model.Safeguard) bool {
		_, byName := b.configured(op, s.Name)
		_, byPath := b.configured(op, s.String())
		return byName || byPath
	})
}

// Known is the Source of the records that have been found or made already.
type Known struct {
	mu     sync.Mutex
	listed map[listing][]records.Target
	shared map[*model.Resource]records.Target
}

// listing is one list of a resource: that under one parent.
type listing struct {
	resource *model.Resource
	under    string
}

var errNotKnown = errors.New("the run has no such record yet")

// AddListed keeps some records of a list.
func (k *Known) AddListed(r *model.Resource, under records.Target, found []records.Target) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.listed == nil {
		k.listed = map[listing][]records.Target{}
	}
	k.listed[listing{r, under.Key()}] = found
}

// AddShared keeps the shared record of a resource.
func (k *Known) AddShared(target records.Target) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.shared == nil {
		k.shared = map[*model.Resource]records.Target{}
	}
	k.shared[target.Resource] = target
}

// Listed implements Source.
func (k *Known) Listed(r *model.Resource, under records.Target) []records.Target {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.listed[listing{r, under.Key()}]
}

// Shared implements Source.
func (k *Known) Shared(r *model.Resource) (records.Target, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if target, ok := k.shared[r]; ok {
		return target, nil
	}
	return records.Target{}, errNotKnown
}

// Make implements Source. It makes nothing.
func (*Known) Make(*model.Resource, string) (records.Target, error) {
	return records.Target{}, errNotKnown
}

// NoteGiven implements Source.
func (*Known) NoteGiven(model.Ref, *model.Operation) {}

// MayUse implements Source. What is built from known records alone is either not sent, or changes a record of the run's own.
func (*Known) MayUse(model.Ref) bool { return true }

// Callers implements Source.
func (*Known) Callers(*model.Resource) []records.Target { return nil }

// Taken implements Source.
func (*Known) Taken(*model.Operation, string) func(any) bool { return nil }

// Fetch implements Source.
func (*Known) Fetch(model.Ref) *client.Exchange { return nil }
