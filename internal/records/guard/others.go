package guard

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/run/parallel"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file is about records that the run did not create, but may write under or point at.

// usedRecord is such a record, as it was before the first write that used it.
type usedRecord struct {
	ref    model.Ref
	before any
}

// MayUse reports whether a write may go under a record, or point at it. It may read the service to find out.
func (g *Guard) MayUse(ctx context.Context, ref model.Ref) bool {
	g.mu.Lock()
	r, known := ref.Resource, g.mayUse(ref)
	isOthers := r != nil && g.own[ref.Key()] == nil && !g.absent[ref.Key()] && g.used[ref.Key()] == nil && g.Policy.Mode != records.All && len(g.lenders(ref)) == 0
	g.mu.Unlock()
	if !known && g.isCaller(ctx, ref) {
		// It changes with every login, so the audit could tell nothing from it.
		g.mu.Lock()
		defer g.mu.Unlock()
		g.used[ref.Key()] = &usedRecord{ref: ref}
		return true
	}
	if known && isOthers {
		used := &usedRecord{ref: ref}
		if x := g.Fetch(ctx, ref); x != nil && x.OK() {
			used.before = g.Graph.Envelope.Of(x)
		}
		g.mu.Lock()
		defer g.mu.Unlock()
		g.used[ref.Key()] = cmp.Or(g.used[ref.Key()], used)
	}
	return known
}

func (g *Guard) mayUse(ref model.Ref) bool {
	r := ref.Resource
	if r == nil || g.Policy.Mode == records.Nested || g.Policy.Mode == records.All {
		return true
	}
	k := g.kind(r)
	if g.own[ref.Key()] != nil || g.absent[ref.Key()] || g.used[ref.Key()] != nil || k.given[ref.Key()] != nil {
		return true
	}
	for above := ref.Parent(); above.Resource != nil; above = above.Parent() {
		if g.owns(above) || g.absent[above.Key()] {
			return true
		}
	}
	// A variable with fixed values is a part of the route. The only record that the API can but read is a tenant or the server.
	target, listed := listOf(r, ref.Parent())
	sole := listed && r.ReadOnly() && k.scope(target).complete && k.scope(target).rows == 1 && k.listed[ref.Key()]
	return (sole || len(r.Key().Schema.Flat().Enum) > 0) && g.mayUse(ref.Parent()) || g.Policy.Mode == records.Own && g.mayChange(ref)
}

// isCaller reports whether a record is the account that the run's credentials belong to.
func (g *Guard) isCaller(ctx context.Context, ref model.Ref) bool {
	return slices.ContainsFunc(g.Callers(ctx, ref.Resource), func(t records.Target) bool { return t.Key() == ref.Key() })
}

// Callers returns the caller's own account as a record of a resource, under each key that it may have.
func (g *Guard) Callers(ctx context.Context, r *model.Resource) []records.Target {
	op := g.Graph.CallerRead(r)
	if op == nil {
		return nil
	}
	g.askingCaller.Lock()
	defer g.askingCaller.Unlock()
	account, asked := g.callerRecords[op]
	if !asked {
		if x := g.ask(caller{ctx: ctx}, op, model.Ref{}, nil); x != nil && x.OK() {
			account = g.Graph.Envelope.Of(x)
		}
		g.callerRecords[op] = account
	}
	var found []records.Target
	for _, s := range r.Locate(nil, account) {
		// Its id could be the name of another account, so only a member that is named like the key counts.
		if r.IsKey(s.Via) && model.IsID(s.Via) == model.IsID(r.Key().Name) || !model.IsID(s.Via) && !model.IsID(r.Key().Name) {
			found = append(found, records.Target{Record: records.Record{Ref: s.Ref, Data: account}, Existing: true})
		}
	}
	return found
}

func (g *Guard) judgeParent(parent model.Ref) *records.Held {
	if g.mayUse(parent) {
		return nil
	}
	return records.UnderOthers(parent.Resource)
}

// auditUsed reads again the existing records that writes used, and reports those that differ.
func (g *Guard) auditUsed(workers int) {
	g.mu.Lock()
	used := slices.DeleteFunc(slices.Collect(maps.Values(g.used)), func(u *usedRecord) bool { return u.before == nil })
	g.mu.Unlock()
	parallel.Each(len(used), workers, func(i int) {
		ref := used[i].ref
		x := g.ask(bookkeeping, ref.Resource.Read, ref, nil)
		left := Leftover{Resource: g.name(ref), Changed: true, Possible: true}
		switch {
		case x != nil && records.Missing(x) && g.healthy(ref):
			left.Reason = "the run's writes used it, and it is gone"
		case x != nil && x.OK():
			if changed := differences(used[i].before, g.Graph.Envelope.Of(x)); len(changed) > 0 {
				left.Reason = "the run's writes used it, and it has another " + strings.Join(changed, ", ")
			}
		}
		if left.Reason != "" {
			g.leave(left)
		}
	})
}

// differences names the plain members that differ. Times and tags change with any use.
func differences(before, after any) []string {
	var names []string
	fields := envelope.Fields(before)
	for _, name := range schema.Names(fields) {
		now, _ := envelope.Field(after, name)
		if envelope.Text(now) != envelope.Text(fields[name]) && !vocabulary.Records.Volatile.In(name) {
			names = append(names, name)
		}
	}
	return names
}
