package envelope

import (
	"cmp"
	"strconv"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/envelope"
	"github.com/apiconform/apiconform/internal/profile"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var listSize = check.Check{
	ID:      "envelope/list-size",
	Doc:     "The size that a page states is the number of its rows.",
	Params:  []profile.Param{{Name: "path", Kind: profile.Text, Doc: "The gjson path to the size; size unless set."}},
	Applies: func(c *check.Case) bool { return answer.Lists(c.Op) },
	Run:     provokeSuccess,
	Observe: observeListSize,
	Unseen:  "no page stated its size",
}

func observeListSize(c *check.Case, p *check.Probe) {
	path := cmp.Or(c.Setting.Text("path"), "size")
	body, _ := answer.JSON(p)
	size, stated := envelope.At(body, path)
	if !stated || !p.Succeeded() {
		return
	}
	rows, ok := c.Op.List.Rows(p.Exchange)
	switch wanted := strconv.Itoa(len(rows)); {
	case !ok:
	case envelope.Text(size) == wanted:
		c.Pass()
	default:
		c.Report(check.Finding{Cause: "differs", Message: "sent a page whose " + path + " is not the number of its rows", Expected: wanted, Actual: envelope.Text(size), Probe: p})
	}
}
