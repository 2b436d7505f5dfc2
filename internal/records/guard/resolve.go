package guard

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
)

// resolvedRequest is a request with the operation and the record that it would reach.
type resolvedRequest struct {
	*client.Request
	route *model.Route
	// op is nil for a method or path that the spec does not have.
	op *model.Operation
	// target may end in several keys, joined by commas. A key that is missing is "".
	target model.Ref
	// body gives what readBody makes of the request. Its callers share the value, and must not change it.
	body func() any
}

// resolve goes by the most literal template that has the method, as routers do.
func (g *Guard) resolve(req *client.Request) resolvedRequest {
	a := resolvedRequest{Request: req, body: sync.OnceValue(func() any { return withoutUnlistedFileNames(g.Graph.Of(req.Operation), readBody(req)) })}
	matches := g.Graph.Match(req.Path)
	for _, m := range matches {
		op := m.Route.Operation(req.Method)
		if named := g.Graph.Of(req.Operation); named != nil && named.Route == m.Route && named.Method == req.Method {
			op = named
		}
		if op == nil && req.Method == http.MethodHead {
			op = m.Route.Operation(http.MethodGet)
		}
		if op != nil {
			a.route, a.op, a.target = m.Route, op, a.keyed(m.Ref, op.Key)
			return a
		}
	}
	if len(matches) > 0 {
		a.route = matches[0].Route
		a.target = a.keyed(matches[0].Ref, writeKey(a.route))
	}
	return a
}

// writeKey is where a write on the route takes its key, if not in the path. A handler that ignores the method would read it there.
func writeKey(route *model.Route) *model.Slot {
	if i := slices.IndexFunc(route.Operations, func(op *model.Operation) bool { return op.Key != nil && op.Effect != model.Read }); i >= 0 {
		return route.Operations[i].Key
	}
	return nil
}

// keyed completes the record that the path names with the keys in a slot, which may be nil.
func (a resolvedRequest) keyed(inPath model.Ref, key *model.Slot) model.Ref {
	if key == nil {
		return inPath
	}
	return inPath.Child(key.Resource, strings.Join(slices.Compact(a.keys(key)), ","))
}

func (a resolvedRequest) keys(slot *model.Slot) []string {
	query, _ := url.ParseQuery(a.Query)
	return slot.Keys(query, a.Header, a.body())
}

// onRecord reports a request that is addressed to its target itself.
func (a resolvedRequest) onRecord() bool {
	if a.op != nil {
		return a.op.OnRecord()
	}
	return a.route != nil && a.route.IsItem()
}

// deletes reports a request that removes what it names, if it succeeds.
func (a resolvedRequest) deletes() bool {
	return a.op != nil && a.op.Removes() || a.op == nil && a.Method == http.MethodDelete
}

// isCopy reports an action that makes a copy of its record.
func (a resolvedRequest) isCopy() bool {
	return a.op != nil && a.op.Effect == model.Action && a.op.Copies()
}

// targets splits a target that has several keys.
func (a resolvedRequest) targets() []model.Ref {
	if a.target.Resource == nil {
		return nil
	}
	var refs []model.Ref
	for id := range strings.SplitSeq(a.target.ID(), ",") {
		refs = append(refs, a.target.WithID(id))
	}
	return refs
}
