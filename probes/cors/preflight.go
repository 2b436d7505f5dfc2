package cors

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var preflight = check.Check{
	ID:     "cors/preflight",
	Source: source,
	Doc: `The OPTIONS request that a browser sends first, without credentials, gets a 2xx that allows the origin.

Without --origin a made-up origin is used, and a path that does not admit it is skipped. Where most paths admit it, one without any CORS header draws a warning.`,
	Params: []profile.Param{
		{Name: "required", Kind: profile.Bool, Doc: "Whether a service without CORS draws warnings when no --origin is given, rather than skips."},
		{Name: "any-origin", Kind: profile.Bool, Doc: "Whether an answer that allows less than `*` draws a warning."},
	},
	Requires: check.Needs{mostAllowAnyOrigin, sentFromOrigins},
	Applies:  preflighted,
	Run:      checkPreflight,
}

// sendPreflight returns nil where no request to the operation can be made.
func sendPreflight(c *check.Case, origin string) *check.Probe {
	target := c.Records().Example()
	if c.Op.Removes() {
		target = c.Records().Untouched()
	}
	real, err := c.Requests().Minimal(target)
	if err != nil {
		return nil
	}
	header := http.Header{"Origin": {origin}, "Access-Control-Request-Method": {c.Op.Method}, "Accept": {"*/*"}}
	if names := needed(c); len(names) > 0 {
		header.Set("Access-Control-Request-Headers", strings.Join(names, ","))
	}
	req := &client.Request{Method: http.MethodOptions, Path: real.Path, Query: real.Query, Header: header, Identity: client.Browser, Operation: c.Op.Operation}
	return c.SendRaw(req, check.Negotiated, "a preflight for "+c.Op.Method+" from "+origin)
}

func checkPreflight(c *check.Case) {
	for _, v := range probesByOrigin(c) {
		p := v.preflight
		if p == nil || p.Status != http.StatusNotImplemented && !c.Answered(p, "a preflight") {
			continue
		}
		c.Pass()
		finding := check.Finding{Probe: p, Warn: v.advisory(c)}
		switch {
		case !p.Is2xx():
			finding.Cause, finding.Message, finding.Expected = "refused", fmt.Sprintf("answered a browser's preflight with %s", p.Answer()), "2xx"
		case !allowsOrigin(p, v.origin):
			finding.Cause, finding.Message = "origin not allowed", "answered a browser's preflight without allowing its origin"
			finding.Expected, finding.Actual = allowOrigin+": "+v.origin, show(p, allowOrigin)
		case c.Setting.Bool("any-origin") && p.Header.Get(allowOrigin) != "*":
			finding.Cause, finding.Message, finding.Warn = "not any origin", "allows less than every origin", true
			finding.Expected, finding.Actual = allowOrigin+": *", show(p, allowOrigin)
		default:
			continue
		}
		c.Report(finding)
	}
}

// passedPreflights returns the preflights that let their origin through, for the checks that read them further.
func passedPreflights(c *check.Case) []*check.Probe {
	var probes []*check.Probe
	for _, v := range probesByOrigin(c) {
		switch p := v.preflight; {
		case p == nil, !c.Delivered(p):
		case p.Is2xx() && allowsOrigin(p, v.origin):
			probes = append(probes, p)
		default:
			c.Omit("the preflight did not allow the origin", "a service that passes cors/preflight")
		}
	}
	return probes
}
