package guard

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/spec"
)

// Recover holds a dead run's journal against the lists. It adds the records of
// creates that were in flight, and drops those that no GET can check and that
// are no longer the run's. The guard must have that run's runID and journal.
func (g *Guard) Recover(ctx context.Context) {
	for _, undo := range g.Journal.Outstanding() {
		if undo.Marks[markOfUnread] != "" && g.lost(ctx, undo) {
			_ = g.Journal.Removed(undo.Address()) // A journal that cannot be written fails Abandoned too.
		}
	}
	for _, t := range g.Journal.InFlight() {
		d := &pendingCreate{resolvedRequest: g.resolveJournalled(journal.Resource{Operation: t.Operation, Path: t.Path}), ticket: t.Number, marks: t.Marks}
		// Plain values could be those of a record that was there before.
		if _, d.unique = uniqueMark(t.Marks, g.RunID); d.op == nil || !d.unique || !g.Policy.Undoable(d.op.Acts()) {
			continue
		}
		if found, _ := g.search(caller{ctx: ctx}, d); found {
			g.settle(d)
		}
	}
}

func (g *Guard) resolveJournalled(stored journal.Resource) resolvedRequest {
	method, _, _ := strings.Cut(stored.Operation, " ")
	return g.resolve(&client.Request{Method: method, Path: stored.Path, Query: stored.Query, Body: []byte(stored.Body), Header: http.Header{}})
}

// lost reports a journalled record whose id the list shows to be another's.
func (g *Guard) lost(ctx context.Context, undo journal.Resource) bool {
	target := g.resolveJournalled(undo).target
	if target.Resource == nil {
		return false
	}
	row := g.Listed(ctx, target)
	return row != nil && !recognises(undo.Marks, g.RunID, row)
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
	c.UseSchemes(doc.SecuritySchemes, base)
	if err := c.Login(ctx); err != nil {
		return 0, nil, err
	}
	// The journal is the consent: the eraser sends only the requests that it lists.
	admitted := func() (func(*client.Exchange), error) { return nil, nil }
	e := newEraser(doc, envelope.Envelope{}, j.RunID(), func(req *client.Request) *client.Exchange { return c.Do(ctx, req, admitted) })
	removed := 0
	var left, spared []Leftover
	for before := -1; removed > before && ctx.Err() == nil; {
		before, left = removed, nil
		var still []journal.Resource
		for _, undo := range outstanding {
			switch failure := e.erase(undo, true); failure {
			case "":
				removed++
			case notOurs:
				spared = append(spared, Leftover{Resource: undo.Path, Reason: failure, Possible: true})
			default:
				still, left = append(still, undo), append(left, Leftover{Resource: undo.Path, Reason: failure})
				continue
			}
			if err := j.Removed(undo.Address()); err != nil {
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
