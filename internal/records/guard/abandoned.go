package guard

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec"
)

// Recover holds a dead run's journal against the lists. It adds the records of
// creates that were in flight, and drops those that no GET can check and that
// are no longer the run's. The guard must have that run's token and journal.
func (g *Guard) Recover(ctx context.Context) {
	for _, undo := range g.Journal.Outstanding() {
		if undo.Marks[markOfUnread] != "" && g.lost(ctx, undo) {
			_ = g.Journal.Removed(address(undo)) // A journal that cannot be written fails Abandoned too.
		}
	}
	for _, t := range g.Journal.InFlight() {
		d := &doubt{aim: g.aimOf(t.Operation, t.Path), ticket: t.Number, marks: t.Marks}
		// Plain values could be those of a record that was there before.
		if _, d.unique = uniqueMark(t.Marks, g.Token); d.op == nil || !d.unique || !g.Policy.Undoable(d.op.Acts()) {
			continue
		}
		if found, _ := g.search(ctx, d); found {
			g.settle(d)
		}
	}
}

func (g *Guard) aimOf(operation, path string) aim {
	method, _, _ := strings.Cut(operation, " ")
	return g.resolve(&client.Request{Method: method, Path: path, Header: http.Header{}})
}

// lost reports a journalled record whose id the list shows to be another's.
func (g *Guard) lost(ctx context.Context, undo journal.Resource) bool {
	target := g.aimOf(undo.Operation, undo.Path).target
	if target.Resource == nil {
		return false
	}
	row := g.Listed(ctx, target)
	return row != nil && !recognises(undo.Marks, g.Token, row)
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
