package guard

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records/journal"
)

// longestDelay is how long after its answer a create may still land.
const longestDelay = time.Hour

// Restore fills the ledger from the journal of a dead run, so that CleanUp can finish its work.
// The guard must have that run's id and journal. Its graph may be empty, where the spec cannot be had.
func (g *Guard) Restore() {
	g.restored = true
	for _, op := range g.Graph.Operations {
		if g.witness == nil && op.Effect == model.Read && op.Target == nil && g.Policy.Permits(op) == nil {
			g.witness = op
		}
	}
	for level, undo := range g.Journal.Outstanding() {
		g.restoreRecord(undo, level)
	}
	for _, t := range g.Journal.InFlight() {
		p := &pendingCreate{resolvedRequest: g.resolveJournalled(journal.Resource{Operation: t.Operation, Path: t.Path}), ticket: t.Number, marks: t.Marks, failed: true}
		p.unique, p.why = len(uniqueMarks(t.Marks, g.RunID)) > 0, "it was in flight when the run ended"
		if p.op != nil {
			p.resource, p.copies = p.op.Acts(), p.isCopy()
		}
		if i := slices.IndexFunc(g.Graph.Resources, func(r *model.Resource) bool { return r.Template == t.Marks[markOfResource] }); i >= 0 {
			p.resource, p.aside = g.Graph.Resources[i], true
		}
		if since, late := lateSince(t.Marks); late {
			p.late, p.why = since < longestDelay, "the service had not carried it out when the run ended"
		}
		if !p.unique {
			// Plain values could be those of a record that was there before.
			p.resource = nil
		}
		for _, e := range g.kind(p.resource).entries {
			if p.unique && !p.copies && sameMarks(e, uniqueMarks(t.Marks, g.RunID)) {
				if p.entry = e; p.late {
					e.state = unconfirmed
				}
			}
		}
		g.file(p)
	}
}

func (g *Guard) lacksSpec() bool { return len(g.Graph.Operations) == 0 }

func lateSince(marks map[string]string) (time.Duration, bool) {
	seconds, err := strconv.ParseInt(marks[markOfLate], 10, 64)
	return time.Since(time.Unix(seconds, 0)), err == nil
}

// restoreRecord gives each record a level of its own, so that they go in the reverse order of their creation.
func (g *Guard) restoreRecord(undo journal.Resource, level int) {
	e := &entry{ref: g.resolveJournalled(undo).target, undo: undo, level: level, state: uncertain, journalledAs: undo.Address()}
	if e.undo.Marks = maps.Clone(undo.Marks); e.undo.Marks == nil {
		e.undo.Marks = map[string]string{}
	}
	if g.Journal.Version() == 1 {
		e.undo.Marks[markOfVersion1] = "true"
	}
	r := e.ref.Resource
	if r == nil {
		g.entries = append(g.entries, e)
		return
	}
	if rebuilt := g.undoOf(e.ref); undo.Marks[markOfMasked] != "" && rebuilt.Path != "" {
		rebuilt.Marks = e.undo.Marks
		e.undo = rebuilt
	}
	g.add(e)
	if target, ok := listOf(r, e.ref.Parent()); ok {
		g.kind(r).scope(target).written = true
	}
}

func (g *Guard) resolveJournalled(stored journal.Resource) resolvedRequest {
	method, _, _ := strings.Cut(stored.Operation, " ")
	header := http.Header{}
	for name, value := range stored.Header {
		header.Set(name, value)
	}
	return g.resolve(&client.Request{Method: method, Path: stored.Path, Query: stored.Query, Body: []byte(stored.Body), Header: header})
}
