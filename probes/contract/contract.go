// Package contract sends valid requests, and holds every answer to the spec.
package contract

import (
	"net/http"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

// Checks are the family's checks.
var Checks = []*check.Check{
	&validAccepted, &noServerError, &edgeValues, &status, &refusalStatus, &contentType, &bodySchema, &xmlSchema, &unnamedMembers,
	&headers, &writeOnly, &responseTime,
}

const theSpec = "the service's spec"

// provokeAll makes sure that an observer has the valid requests, and an error, to look at.
func provokeAll(c *check.Case) {
	validRequests.Result(c)
	provoke.Answers(c)
}

// documented returns what the spec says about a probe's answer, or nil. Where
// `default` is the only success that it lists, that says nothing about errors.
func documented(c *check.Case, p *check.Probe) *spec.Response {
	response := c.Op.Response(p.Status)
	// What the spec says about a 2xx describes the success, and not an error under that status.
	if p.FailedUnder2xx() || p.Intent == check.Stray || response == nil || response.Status == "default" && (!p.OK() && response == c.Op.Success() || p.Status/100 == 3) {
		return nil
	}
	return response
}

// bodiless reports answers that have no content, whatever their headers say (RFC 9110, 6.4.1).
func bodiless(p *check.Probe) bool {
	return p.Request.Method == http.MethodHead || p.Status == http.StatusNoContent || p.Status == http.StatusResetContent || p.Status == http.StatusNotModified
}

func code(p *check.Probe) string { return strconv.Itoa(p.Status) }
