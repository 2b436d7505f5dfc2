package guard

import (
	"context"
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
	client     *client.Client
	envelope   envelope.Envelope
	token      string
	unanswered atomic.Int32
}

// erase returns "" once the record is gone, or else why it stays. With verify,
// it first makes sure that the id has not passed to someone else's record.
func (e *eraser) erase(ctx context.Context, undo journal.Resource, op *spec.Operation, verify bool) string {
	if e.unanswered.Load() >= patience {
		return "the service does not answer; `apiconform clean` deletes it later"
	}
	remove, read := requestsFor(undo, op)
	readable := undo.Marks[markOfUnread] == ""
	if verify && readable {
		switch x := e.do(ctx, read); {
		case records.Missing(x):
			return ""
		case x.Status == 0 && x.Failure != client.Held:
			return "reading it " + x.Describe() + "; `apiconform clean` tries again"
		case x.OK() && !recognises(undo.Marks, e.token, e.envelope.Of(x)):
			return notOurs
		}
	}
	x := e.do(ctx, remove)
	if x.Status == http.StatusPreconditionFailed || x.Status == http.StatusPreconditionRequired {
		remove.Header.Set("If-Match", e.do(ctx, read).Header.Get("ETag"))
		x = e.do(ctx, remove)
	}
	if e.envelope.Succeeded(x) || records.Missing(x) {
		return ""
	}
	// Some services answer 400 or 500 for a record that went with another.
	if x.Status != 0 && readable && records.Missing(e.do(ctx, read)) {
		return ""
	}
	return "deleting it " + x.Describe() + "; `apiconform clean` tries again"
}

// inspect is erase for a record that has outlived a DELETE: it only looks whether that has gone since.
func (e *eraser) inspect(ctx context.Context, undo journal.Resource, op *spec.Operation) string {
	if undo.Marks[markOfUnread] != "" {
		return survived
	}
	_, read := requestsFor(undo, op)
	x := e.do(ctx, read)
	stored := e.envelope.Of(x)
	if records.Missing(x) || x.OK() && (model.MarkedDeleted(stored) || !recognises(undo.Marks, e.token, stored)) {
		return ""
	}
	return survived
}

func (e *eraser) do(ctx context.Context, req *client.Request) *client.Exchange {
	x := e.client.Do(ctx, req)
	if x.Status != 0 {
		e.unanswered.Store(0)
	} else if x.Failure != client.Held {
		e.unanswered.Add(1)
	}
	return x
}

// address is how the journal tells a record from the others.
func address(undo journal.Resource) string { return strings.TrimSuffix(undo.Path+"?"+undo.Query, "?") }

// requestsFor returns the request that deletes a record, and the one that reads it.
func requestsFor(undo journal.Resource, op *spec.Operation) (remove, read *client.Request) {
	method, _, _ := strings.Cut(undo.Operation, " ")
	remove = &client.Request{Method: method, Path: undo.Path, Query: undo.Query, Header: http.Header{}, Operation: op, CleanUp: true}
	for name, value := range undo.Header {
		remove.Header.Set(name, value)
	}
	get := *remove
	get.Method, get.Header = http.MethodGet, remove.Header.Clone()
	get.Header.Del("If-Match")
	for _, verb := range []string{"/delete", ":delete"} {
		if strings.HasSuffix(undo.Operation, verb) {
			get.Path = strings.TrimSuffix(get.Path, verb)
		}
	}
	return remove, &get
}

// uniqueMark returns the name of a mark that holds the run's token.
func uniqueMark(marks map[string]string, token string) (name string, found bool) {
	for _, name := range slices.Sorted(maps.Keys(marks)) {
		if strings.Contains(strings.ToLower(marks[name]), token) {
			return name, true
		}
	}
	return "", false
}

// describeMarks tells a person what to search for: the unique value, or else a few plain ones.
func describeMarks(marks map[string]string, token string) string {
	const enough = 4
	names := slices.Sorted(maps.Keys(marks))
	if name, found := uniqueMark(marks, token); found {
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
