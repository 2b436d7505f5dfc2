package pagination

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var defaults = check.Check{
	ID:     "pagination/defaults",
	Source: bySpec,
	Doc:    "A request without paging parameters gets the first page, at the documented default size.",
	Params: []profile.Param{
		{Name: "first-page", Kind: profile.Int, Doc: "The number that the default page must have."},
		{Name: "needs-default", Kind: profile.Bool, Doc: "Whether a list must limit its rows when no size is asked for."},
	},
	Requires: check.Needs{sharedPages},
	Applies:  isPaged,
	Compares: true,
	Run:      checkDefaults,
}

func checkDefaults(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	p := sendOnce(c, request{})
	if !usable(c, p) {
		return
	}
	if len(p.rows) == 0 && len(whole.rows) == 0 {
		omitShort(c)
		return
	}
	// The config's values and body go into every request.
	if slices.ContainsFunc(c.Op.List.Knobs(), func(k *paging.Input) bool { return !k.Required && k.Value(p.Input) != nil }) {
		c.Omit("every request has a value for a paging input", "a `body` and `values` for the operation that leave paging out")
		return
	}
	if startsAtFirst(c, p, whole) && c.Op.List.Size != nil {
		judgeDefaultSize(c, p, whole)
	}
}

func startsAtFirst(c *check.Case, p, whole page) bool {
	l := c.Op.List
	explicit := first(c, 0)
	if l.Page != nil && c.Setting.IsSet("first-page") {
		explicit = position(c, c.Setting.Int("first-page"), 0)
	}
	if explicit.turn.Knob == nil || schema.Equal(explicit.turn.At, whole.asked.turn.At) && startAlike(p, whole) {
		c.Pass()
		return true
	}
	if l.Size != nil && len(p.rows) > 0 && l.Size.Fit(len(p.rows)) == len(p.rows) {
		explicit.turn.Size = len(p.rows)
	}
	wanted := sendOnce(c, explicit)
	if !usable(c, wanted) {
		return false
	}
	if startAlike(p, wanted) || len(p.rows)+len(wanted.rows) == 0 {
		c.Pass()
		return true
	}
	reportIfSteady(c, check.Finding{
		Cause: "not the first page", Message: "answered with other rows than it gives for " + wanted.Sent,
		Expected: wanted.excerpt(), Actual: p.excerpt(), Probe: p.Probe,
	}, p, wanted)
	return false
}

func startAlike(a, b page) bool { return len(a.keys) > 0 && len(b.keys) > 0 && a.keys[0] == b.keys[0] }

func judgeDefaultSize(c *check.Case, p, whole page) {
	k := c.Op.List.Size
	usual, documented := k.Default()
	if k.Required || !documented || usual <= 0 {
		if c.Setting.Bool("needs-default") {
			judgeUndocumentedDefault(c, p)
		}
		return
	}
	f := check.Finding{
		Cause: "default size", Message: fmt.Sprintf("answered with %s, where the default %s is %d", words.Count(len(p.rows), "row"), k, usual),
		Expected: words.Count(usual, "row"), Actual: words.Count(len(p.rows), "row"), Probe: p.Probe, Spec: k.Schema.Position,
	}
	switch {
	case len(p.rows) > usual && !exceeds(sendOnce(c, first(c, usual))):
		c.Report(f)
	case len(p.rows) < min(usual, len(whole.rows)):
		// A service may return short pages, but then also where the size is spelt out.
		if explicit := sendOnce(c, first(c, usual)); len(explicit.rows) > len(p.rows) {
			reportIfSteady(c, f, p, explicit)
		}
	}
}

func judgeUndocumentedDefault(c *check.Case, p page) {
	l := c.Op.List
	claimed, counted := l.Total(p.Exchange)
	f := check.Finding{Cause: "no default size", Expected: "a default for " + l.Size.String(), Spec: l.Size.Schema.Position}
	switch {
	case l.Size.Required:
		f.Message = "requires " + l.Size.String()
	case len(p.rows) > l.LargeSize() && (!counted || claimed.Rows <= len(p.rows)):
		f.Message, f.Probe = "answered with all "+words.Count(len(p.rows), "row"), p.Probe
	default:
		return
	}
	c.Report(f)
}
