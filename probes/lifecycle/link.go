package lifecycle

import (
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// link is a place on the service's own origin that an answer pointed to.
type link struct {
	// op is nil, and path is set, where the spec lacks the path or the path alone does not name the record.
	op          *model.Operation
	ref         model.Ref
	path, query string
}

// follow reads a URL by its path. One that fits no operation is followed only on the service's own host.
func follow(c *check.Case, from *check.Probe, location string) (link, bool) {
	address, err := from.URL.Parse(location)
	if err != nil {
		return link{}, false
	}
	for _, m := range c.Graph.Follow(from.URL, location) {
		if op := m.Route.Operation(http.MethodGet); op != nil && op.Effect == model.Read && op.Target == m.Ref.Resource {
			return link{op: op, ref: m.Ref, query: address.RawQuery}, true
		}
	}
	if !strings.EqualFold(address.Host, from.URL.Host) {
		c.Omit("the answer points to another host, which is not contacted", "a --base-url with the host that the service names")
		return link{}, false
	}
	return link{path: address.EscapedPath(), query: address.RawQuery}, true
}

func (l link) get(c *check.Case) *check.Probe {
	if l.op == nil {
		return c.On(nil).SendRaw(&client.Request{Method: http.MethodGet, Path: l.path, Query: l.query, Operation: c.Op.Operation, ExpectRefusal: true}, check.Stray, "")
	}
	return c.On(l.op).Send(check.Attempt{Target: &records.Target{Record: records.Record{Ref: l.ref}}, Request: func(r *client.Request) {
		if l.query != "" {
			r.Query = l.query
		}
	}})
}
