package guard

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/journal"
	"github.com/apiconform/apiconform/internal/spec"
)

// patience is how many requests in a row may go unanswered before clean-up gives up.
const patience = 6

// notOurs is final: the record was probably deleted, and its id given to another.
const notOurs = "the record at this path holds nothing that the run wrote, so it was left alone"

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
	if verify {
		switch x := e.do(ctx, read); {
		case Missing(x):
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
	// Some services answer 400 or 500 for a record that went with another.
	if e.envelope.Succeeded(x) || Missing(x) || x.Status != 0 && Missing(e.do(ctx, read)) {
		return ""
	}
	return "deleting it " + x.Describe() + "; `apiconform clean` tries again"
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

// describeMarks tells a person what to search for.
func describeMarks(marks map[string]string, token string) string {
	for _, name := range slices.Sorted(maps.Keys(marks)) {
		if strings.Contains(strings.ToLower(marks[name]), token) {
			return fmt.Sprintf("; look for a record whose %s is %q", name, marks[name])
		}
	}
	return ""
}

// Abandoned deletes what the journal of a dead run lists. It returns how many
// records are gone, and what stays.
func Abandoned(ctx context.Context, c *client.Client, doc *spec.Document, j *journal.Journal) (int, []Leftover, error) {
	outstanding := j.Outstanding()
	slices.Reverse(outstanding)
	base, err := url.Parse(j.BaseURL())
	if err != nil {
		return 0, nil, fmt.Errorf("%s: %w", j.File(), err)
	}
	c.Arm(doc, base, journalled(outstanding))
	if err := c.Login(ctx); err != nil {
		return 0, nil, err
	}
	operations := map[string]*spec.Operation{}
	for _, op := range doc.Operations {
		operations[op.Name()] = op
	}
	e := &eraser{client: c, token: j.RunID()}
	removed := 0
	var left, spared []Leftover
	for before := -1; removed > before && ctx.Err() == nil; {
		before, left = removed, nil
		var still []journal.Resource
		for _, undo := range outstanding {
			switch failure := e.erase(ctx, undo, operations[undo.Operation], true); failure {
			case "":
				removed++
			case notOurs:
				spared = append(spared, Leftover{Resource: undo.Path, Reason: failure, Possible: true})
			default:
				still, left = append(still, undo), append(left, Leftover{Resource: undo.Path, Reason: failure})
				continue
			}
			if err := j.Removed(address(undo)); err != nil {
				return removed, left, err
			}
		}
		outstanding = still
	}
	left = append(left, spared...)
	for _, t := range j.InFlight() {
		method, _, _ := strings.Cut(t.Operation, " ")
		reason := "it was in flight when the run was killed" + describeMarks(t.Marks, j.RunID())
		left = append(left, Leftover{Resource: method + " " + t.Path, Reason: reason, Possible: true})
		if err := j.Settled(t.Number); err != nil {
			return removed, left, err
		}
	}
	return removed, left, nil
}

// journalled is the guard of `clean`: reads, and the deletes that a journal lists.
type journalled []journal.Resource

func (j journalled) Admit(req *client.Request) (func(*client.Exchange), error) {
	if req.Method == http.MethodGet || slices.ContainsFunc(j, func(undo journal.Resource) bool { return undo.Path == req.Path }) {
		return nil, nil
	}
	return nil, notOwn
}
