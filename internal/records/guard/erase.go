package guard

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec"
)

// patience is how many requests in a row may go unanswered before clean-up gives up.
const patience = 6

// These failures are final.
const (
	// notOurs: the record was probably deleted, and its id given to another.
	notOurs  = "the record at this path holds nothing that the run wrote, so it was left alone"
	survived = "it is still there after its DELETE reported success"
)

// eraser deletes journalled records, for the run that made them and for `clean`.
type eraser struct {
	send func(*client.Request) *client.Exchange
	// operations are the spec's, by name.
	operations map[string]*spec.Operation
	envelope   envelope.Envelope
	runID      string
	unanswered atomic.Int32
}

// erase returns "" once the record is gone, or else why it stays. With verify,
// it first makes sure that the id has not passed to someone else's record.
func (e *eraser) erase(undo journal.Resource, verify bool) string {
	if e.unanswered.Load() >= patience {
		return "the service does not answer; `apiconform clean` deletes it later"
	}
	remove, read := e.requestsFor(undo)
	readable := undo.Marks[markOfUnread] == ""
	if verify && readable {
		switch x := e.do(read); {
		case records.Missing(x):
			return ""
		case x.Status == 0 && x.Failure != client.Held:
			return "reading it " + x.Describe() + "; `apiconform clean` tries again"
		case x.OK() && !recognises(undo.Marks, e.runID, e.envelope.Of(x)):
			return notOurs
		}
	}
	x := e.do(remove)
	if x.Status == http.StatusPreconditionFailed || x.Status == http.StatusPreconditionRequired {
		remove.Header.Set("If-Match", e.do(read).Header.Get("ETag"))
		x = e.do(remove)
	}
	if x.OK() || records.Missing(x) {
		return ""
	}
	// Some services answer 400 or 500 for a record that went with another.
	if x.Status != 0 && readable && records.Missing(e.do(read)) {
		return ""
	}
	return "deleting it " + x.Describe() + "; `apiconform clean` tries again"
}

// inspect is erase for a record that has outlived a DELETE: it only looks whether that has gone since.
func (e *eraser) inspect(undo journal.Resource) string {
	if undo.Marks[markOfUnread] != "" {
		return survived
	}
	_, read := e.requestsFor(undo)
	x := e.do(read)
	stored := e.envelope.Of(x)
	if records.Missing(x) || x.OK() && (model.MarkedDeleted(stored) || !recognises(undo.Marks, e.runID, stored)) {
		return ""
	}
	return survived
}

func (e *eraser) do(req *client.Request) *client.Exchange {
	x := e.send(req)
	if x.Status != 0 {
		e.unanswered.Store(0)
	} else if x.Failure != client.Held {
		e.unanswered.Add(1)
	}
	return x
}

// uniqueMark returns the name of a mark that holds the run's runID.
func uniqueMark(marks map[string]string, runID string) (name string, found bool) {
	for _, name := range slices.Sorted(maps.Keys(marks)) {
		if strings.Contains(strings.ToLower(marks[name]), runID) {
			return name, true
		}
	}
	return "", false
}

// describeMarks tells a person what to search for: the unique value, or else a few plain ones.
func describeMarks(marks map[string]string, runID string) string {
	const enough = 4
	names := slices.Sorted(maps.Keys(marks))
	if name, found := uniqueMark(marks, runID); found {
		names = []string{name}
	}
	var values []string
	for _, name := range names[:min(len(names), enough)] {
		values = append(values, fmt.Sprintf("%s is %q", name, marks[name]))
	}
	if len(values) == 0 {
		return ""
	}
	return "; look for a record whose " + strings.Join(values, " and whose ")
}

// requestsFor returns the request that deletes a record, and the one that reads it.
func (e *eraser) requestsFor(undo journal.Resource) (remove, read *client.Request) {
	deletion := journal.Request{Operation: undo.Operation, Path: undo.Path, Query: undo.Query, Header: undo.Header, Body: undo.Body}
	remove = e.request(deletion)
	if remove.Writes = true; undo.Read != nil {
		return remove, e.request(*undo.Read)
	}
	read = e.request(deletion)
	read.Method = http.MethodGet
	read.Header.Del("If-Match")
	for _, verb := range []string{"/delete", ":delete"} {
		if strings.HasSuffix(undo.Operation, verb) {
			read.Path = strings.TrimSuffix(read.Path, verb)
		}
	}
	return remove, read
}

func (e *eraser) request(stored journal.Request) *client.Request {
	method, _, _ := strings.Cut(stored.Operation, " ")
	req := &client.Request{Method: method, Path: stored.Path, Query: stored.Query, Header: http.Header{}, Body: []byte(stored.Body), CleanUp: true}
	req.Operation = e.operations[stored.Operation]
	for name, value := range stored.Header {
		req.Header.Set(name, value)
	}
	return req
}

func newEraser(doc *spec.Document, e envelope.Envelope, runID string, send func(*client.Request) *client.Exchange) *eraser {
	operations := map[string]*spec.Operation{}
	for _, op := range doc.Operations {
		operations[op.Name()] = op
	}
	return &eraser{send: send, operations: operations, envelope: e, runID: runID}
}
