package pagination

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
)

// badCursor is no base64 of any text, since some decoders skip what they do not know.
const badCursor = "not-a-cursor"

func judgeBadCursor(c *check.Case, k *paging.Input, t pageWalk) {
	p := send(c, request{values: []value{{k, badCursor}}, outside: true})
	switch {
	case !c.Answered(p.Probe, "a made-up cursor"):
	case p.refused():
		c.Pass()
	case p.Succeeded() && isOpaque(k, t):
		c.Report(check.Finding{
			Cause: "accepted: a made-up cursor", Message: fmt.Sprintf("answered %s to a %s that it never gave out", p.Answer(), k),
			Expected: "a 4xx", Actual: p.excerpt(), Probe: p.Probe,
		})
	}
}

// isOpaque reports a cursor that is more than a field of the last row. Any text is a lawful place in a list of names.
func isOpaque(k *paging.Input, t pageWalk) bool {
	if len(t.pages) < 2 || len(t.pages[0].rows) == 0 {
		return false
	}
	token := envelope.Text(k.Value(t.pages[1].Input))
	for _, row := range slices.Concat(t.pages[0].rows, t.pages[1].rows) {
		if envelope.Text(row) == token {
			return false
		}
		for _, field := range envelope.Fields(row) {
			if envelope.Text(field) == token {
				return false
			}
		}
	}
	return token != ""
}
