// Package cache makes conditional requests, and looks at what caches are told.
package cache

import (
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Checks are the family's checks.
var Checks = []*check.Check{&notModified, &listTag, &validators, &precondition, &marked}

func isGet(c *check.Case) bool { return c.Op.Method == http.MethodGet && c.Op.Effect == model.Read }

func tagOf(p *check.Probe) string { return p.Header.Get("ETag") }

func isWeak(tag string) bool { return strings.HasPrefix(tag, "W/") }

// conditional is the control with one condition.
func conditional(header, tag, sent string) check.Attempt {
	return check.Attempt{Intent: check.Negotiated, Sent: sent, Request: func(r *client.Request) { r.Header.Set(header, tag) }}
}

// read sends an attempt to the GET of a record.
func read(c *check.Case, target records.Target, a check.Attempt) *check.Probe {
	a.Target = &target
	return c.On(target.Resource.Read).Send(a)
}

// tookEffect reports whether a member that a write named has gone from another value to the one that was sent.
func tookEffect(c *check.Case, write, before, after *check.Probe) bool {
	for _, body := range []any{write.Input.Body, c.Graph.Envelope.Unwrap(write.Input.Body)} {
		for name, sent := range envelope.Fields(body) {
			old, _ := envelope.Field(before.Payload(), name)
			if current, ok := envelope.Field(after.Payload(), name); ok && schema.Equal(current, sent) && !schema.Equal(old, sent) {
				return true
			}
		}
	}
	return false
}
