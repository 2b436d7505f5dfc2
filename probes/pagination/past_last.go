package pagination

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/paging"
)

// What a page past the end can be.
const (
	anyEnd     = "any"
	emptyEnd   = "empty"
	lastEnd    = "last"
	refusedEnd = "refused"
)

var pastLast = check.Check{
	ID:     "pagination/past-last",
	Source: bySpec,
	Doc:    "A page past the end is empty, the last page, or a 4xx.",
	Params: []profile.Param{{
		Name: "expect", Kind: profile.Text, Choices: []string{anyEnd, emptyEnd, lastEnd, refusedEnd},
		Doc: "Which of them it must be; any if unset.",
	}},
	Requires: check.Needs{walked},
	Applies:  isNumbered,
	Compares: true,
	Run:      checkPastLast,
}

// farRow lies past the end of most lists, and short of the 10,000 rows at which search engines stop.
const farRow = 5000

func checkPastLast(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	size := 0
	if small := smallest(c); small.listed {
		size = small.asked.turn.Size
	}
	claimed, counted := c.Op.List.Total(whole.Exchange)
	at := counter(c).Fit(farPosition(c, claimed.Rows, size))
	p := send(c, position(c, at, size))
	got := refusedEnd
	if !p.refused() {
		if !judgeable(c, p, "past the last page") {
			return
		}
		if got = lastEnd; len(p.rows) == 0 {
			got = emptyEnd
		}
	}
	want := cmp.Or(c.Setting.Text("expect"), anyEnd)
	f := check.Finding{Expected: describeEnd(want), Probe: p.Probe}
	switch {
	case got == lastEnd && at <= len(whole.rows):
		c.Omit("the spec's maximum keeps every page within the list", "a shorter list")
	case got == lastEnd && isEarly(p, whole):
		if walked.Result(c).ending == paging.Stuck {
			omitFollowing(c, "pagination/walk")
			return
		}
		f.Cause, f.Message, f.Actual = "earlier rows", "answered "+p.Sent+", past the end, with rows from before the last page", p.excerpt()
		reportIfSteady(c, f, p)
	case want == anyEnd, want == got:
		c.Pass()
	case want == lastEnd && len(whole.rows) == 0:
		omitShort(c)
	case got == lastEnd && (!counted || claimed.Vague || at <= claimed.Rows) && walked.Result(c).ending != paging.Ended:
		c.Omit("the list may be long enough to have that page", "a total in the answer, or a shorter list")
	default:
		f.Cause, f.Message = "not "+want, "answered "+p.Sent+", past the end, with "+describeEnd(got)
		c.Report(f)
	}
}

func farPosition(c *check.Case, total, size int) int {
	if c.Op.List.Page != nil {
		return max(farRow, 2*total)/max(size, 1) + 1
	}
	return max(farRow, 2*total)
}

// isEarly reports a page whose rows the reference has, with others after them.
func isEarly(p, whole page) bool {
	if len(whole.keys) == 0 || slices.Contains(p.keys, whole.keys[len(whole.keys)-1]) {
		return false
	}
	return !slices.ContainsFunc(p.keys, func(key string) bool { return !slices.Contains(whole.keys, key) })
}

func describeEnd(end string) string {
	switch end {
	case emptyEnd:
		return "an empty page"
	case lastEnd:
		return "the last page"
	case refusedEnd:
		return "a 4xx"
	}
	return "an empty page, the last page or a 4xx"
}
