// Package method uses methods that a path does not have.
package method

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// Checks are the family's checks.
var Checks = []*check.Check{&notAllowed, &allowHeader, &head}

// DELETE comes last, since a service that wrongly takes it removes the record.
var candidates = []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete}

// wrongMethods sends each undocumented method that the guard allows, or else TRACE.
// Where none could be sent, it returns the probe that was held back.
var wrongMethods = &check.Shared[[]*check.Probe]{
	Name: "wrong methods",
	Run: func(c *check.Case) []*check.Probe {
		target, made := chooseTarget(c)
		if made {
			defer c.Records().Discard(target)
		}
		var sent []*check.Probe
		for _, method := range candidates {
			if p := send(c, target, method); p != nil && p.Failure != client.Held {
				sent = append(sent, p)
			}
		}
		if len(sent) > 0 {
			return sent
		}
		if p := send(c, target, http.MethodTrace); p != nil {
			return []*check.Probe{p}
		}
		return nil
	},
}

// chooseTarget prefers a record of the run's own, on which any method may be tried.
func chooseTarget(c *check.Case) (target records.Target, made bool) {
	if r := c.Op.Route.Resource; r != nil && !c.Op.Route.Collection && c.Policy.Creates(r) == nil {
		if own, ok := c.Records().Make(r); ok {
			return own, true
		}
	}
	if c.Op.Removes() {
		return c.Records().Untouched(), false
	}
	return c.Records().Example(), false
}

// send returns nil for a method that this or a sibling template documents, as DELETE /users/{id} does for /users/me.
func send(c *check.Case, target records.Target, method string) *check.Probe {
	req, err := c.Requests().Minimal(target)
	if err != nil || slices.ContainsFunc(c.Graph.Match(req.Path), func(m model.Match) bool { return m.Route.Operation(method) != nil }) {
		return nil
	}
	req.Method, req.Body, req.ExpectRefusal = method, nil, c.Op.Sensitive
	req.Header.Del("Content-Type")
	p := c.SendRaw(req, check.Stray, "a method that the spec does not have for this path")
	p.Target = target
	return p
}

// exists reports whether the path is known to be served. An operation that the
// guard holds back shows nothing either way, so its path is taken to exist.
func exists(c *check.Case) bool {
	if c.ControlProbe().Failure == client.Held && c.Op.Route.Resource == nil {
		return true
	}
	_, ok := c.Control()
	return ok
}
