package guard

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

func naturalKey(name string) bool {
	return vocabulary.Records.Name.Ends(name) || vocabulary.Records.Code.Has(name)
}

func comparedAs(value any) string { return strings.ToLower(strings.TrimSpace(envelope.Text(value))) }

// Room returns how many more records the creates of a group of operations may make.
func (g *Guard) Room(group string) int {
	g.mu.Lock()
	defer g.mu.Unlock()
	return g.MaxCreates - g.creates[group]
}

func (g *Guard) judgeRoom(op *model.Operation, r *model.Resource) *records.Held {
	if r != nil && g.kind(r).halted != nil && !g.Policy.Consents(op) {
		return g.kind(r).halted
	}
	if g.creates[op.Group()] >= g.MaxCreates {
		return hold(fmt.Sprintf("the run has created %d records of this kind", g.MaxCreates), records.LiftByMoreCreates)
	}
	return nil
}

var (
	mayOverwrite = hold("a value in the request could be the key of an existing record, and a create can be an upsert", records.LiftByConsentOrAll)
	unmarkable   = hold("it may update an existing record, and its body has no room for a value unique to the run", records.LiftByConsentOrAll)
)

// judgeCreate admits a create that cannot turn out to be an update of someone else's record.
func (g *Guard) judgeCreate(a resolvedRequest) *records.Held {
	r := a.op.Resource
	if held := g.judgeRoom(a.op, r); held != nil || g.Policy.Mode == records.All || r == nil {
		return held
	}
	if held := g.judgeBodyKey(a); held != nil || a.op.Config.Allow {
		return held
	}
	if held := g.judgeTraceable(a); held != nil {
		return held
	}
	for _, record := range g.described(a) {
		fields := envelope.Fields(record)
		for name, value := range fields {
			if g.mayMatch(a, name, comparedAs(value)) {
				return mayOverwrite
			}
		}
		unmarked := len(fields) > 0 && !g.holdsRunID(record) && !g.owns(a.target)
		if a.op.MayUpsert() && !g.hasNaturalKey(a.op) && (unmarked || len(fields) > 1 && !g.counted(a) && a.op.SaysUpsert()) {
			return unmarkable
		}
	}
	return nil
}

// judgeTraceable holds back a create whose answer names no record, where the list could not show that either.
func (g *Guard) judgeTraceable(a resolvedRequest) *records.Held {
	k := g.kind(a.op.Resource)
	_, isObject := a.body().(map[string]any)
	switch {
	case a.op.Anonymous && k.via == "" && (!k.listable || k.keyless) && !g.owns(a.target) && !a.op.Resource.TakesKeyOnCreate():
		return hold("its answer names no record, and no list was read that shows the keys of such records", "a list that works, or a gjson path as `id` for the create or the list in apiconform.yaml")
	case k.via == viaList && k.marked && isObject && len(valuesOf(g.inputsOf(a), g.RunID)) == 0:
		return untraced
	case k.via == viaList && g.namesAbsentParent(a):
		return untraced
	}
	return nil
}

var untraced = hold("if it were accepted, nothing would show which record it made", records.LiftByConsentOrAll)

// namesAbsentParent reports a create of a node whose parent is not there. A list that is a tree would not show it.
func (g *Guard) namesAbsentParent(a resolvedRequest) bool {
	for name, value := range envelope.Fields(g.inputsOf(a)) {
		parent := model.Ref{Resource: a.op.Resource, Values: append(slices.Clone(a.op.Resource.Scope(a.target)), envelope.Text(value))}
		if vocabulary.Inputs.Parent.Has(name) && parent.ID() != "" && parent.ID() != "0" && !g.owns(parent) && !g.kind(parent.Resource).foreign(parent) {
			return true
		}
	}
	return false
}

// mayMatch reports a member of a create by which the service could find an existing record.
func (g *Guard) mayMatch(a resolvedRequest, name, value string) bool {
	if value == "" || g.unique(value) && naturalKey(name) {
		return false
	}
	taken := g.kind(a.op.Resource).values[words.Fold(name)][value] > 0
	if !naturalKey(name) {
		return taken && !g.owns(a.target) && g.actsAsKey(a.op, name)
	}
	guessable := len([]rune(value)) <= 3 && vocabulary.Records.Name.Has(name)
	return taken || !g.counted(a) && (guessable || a.op.MayUpsert())
}

// counted reports that the run knows every record that stood where a create is aimed.
func (g *Guard) counted(a resolvedRequest) bool {
	return g.owns(a.target) || g.absent[a.target.Key()] || g.censused(a.op.Acts(), a.target)
}

// tally counts a listed record by the members that could be a key.
func (k *kind) tally(r *model.Resource, row any) {
	for name, value := range envelope.Fields(row) {
		text, folded := comparedAs(value), words.Fold(name)
		if r.Create == nil || text == "" || len(text) > longestMark && !naturalKey(name) {
			continue
		}
		if k.values[folded] == nil {
			k.values[folded] = map[string]int{}
		}
		k.values[folded][text]++
	}
}

// actsAsKey reports a member, such as a kind or a productId, that may stand in
// for the name that a create lacks: it is required, and no two listed records share a value.
// Beside a name, only a code such as a number plate does: a free text that has digits in every record.
func (g *Guard) actsAsKey(op *model.Operation, name string) bool {
	counts := g.kind(op.Resource).values[words.Fold(name)]
	if len(counts) == 0 || len(counts) == 1 && !op.MayUpsert() || vocabulary.Records.Class.Ends(name) {
		return false
	}
	body := g.bodySchema(op)
	s := body.Property(name)
	isText, distinct := s.Kind() == schema.String && s.Flat().Format == "", slices.Max(slices.Collect(maps.Values(counts))) == 1
	if g.hasNaturalKey(op) {
		const shortestCode = 4
		isWord := func(text string) bool { return len(text) < shortestCode || !strings.ContainsAny(text, "0123456789") }
		return isText && distinct && len(counts) > 1 && len(s.Flat().Enum) == 0 && !model.IsID(name) && !vocabulary.Records.Volatile.Ends(name) &&
			!slices.ContainsFunc(slices.Collect(maps.Keys(counts)), isWord)
	}
	return (isText || model.IsID(name) || op.MayUpsert()) && distinct && slices.Contains(body.Flat().Required, name)
}

// Taken returns a test for the values of a create's member that could overwrite
// an existing record. It is nil where the member is not known to act as a key.
func (g *Guard) Taken(op *model.Operation, name string) func(value any) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	if !op.CreatesOne() || op.Resource == nil || !g.actsAsKey(op, name) {
		return nil
	}
	counts := maps.Clone(g.kind(op.Resource).values[words.Fold(name)])
	return func(value any) bool { return counts[comparedAs(value)] > 0 }
}

// bodySchema is that of the record in an operation's body, or nil.
func (g *Guard) bodySchema(op *model.Operation) *schema.Schema {
	if op == nil || op.Body == nil || len(op.Body.Content) == 0 {
		return nil
	}
	body := g.Graph.Envelope.UnwrapSchema(cmp.Or(op.Body.Data(), op.Body.Content[0]).Schema)
	return cmp.Or(body.Property("attributes"), body)
}

// hasNaturalKey reports whether a create's body has a name or an id, by which an upsert would go.
func (g *Guard) hasNaturalKey(op *model.Operation) bool {
	return slices.ContainsFunc(g.bodySchema(op).Flat().Properties, func(p schema.Property) bool {
		flat := p.Schema.Flat()
		return !flat.ReadOnly && (naturalKey(p.Name) && len(flat.Enum) == 0 || op.Resource.IsKey(p.Name))
	})
}
