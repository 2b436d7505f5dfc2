package lifecycle

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/reports"
)

var bulkCount = check.Check{
	ID:     "lifecycle/bulk-count",
	Impact: reports.BrokenContract,
	Doc: `A DELETE on a whole collection reports how many records it removed.

That is a number, alone or in a member such as count or deleted. Such a DELETE is sent only under --writes all, or where apiconform.yaml allows it.`,
	Applies: func(c *check.Case) bool { return c.Op.ChangesAll() && c.Op.Method == http.MethodDelete },
	Run:     checkBulkCount,
}

func checkBulkCount(c *check.Case) {
	p, ok := c.Control()
	switch {
	case !ok || !c.Readable(p):
	case deferred(p):
		omitDeferred(c)
	case hasCount(p.Payload()):
		c.Pass()
	default:
		c.Report(check.Finding{Cause: "no count", Message: p.Describe() + " without the number of records that it removed", Expected: "a count", Actual: p.Excerpt(), Probe: p})
	}
}

func hasCount(payload any) bool {
	for name, value := range envelope.Fields(payload) {
		if (vocabulary.Responses.Count.In(name) || schema.TypeOf(value) == schema.Object) && hasCount(value) {
			return true
		}
	}
	return schema.TypeOf(payload) == schema.Integer
}
