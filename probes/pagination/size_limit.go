package pagination

import (
	"cmp"
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

var sizeLimit = check.Check{
	ID:     "pagination/size-limit",
	Impact: reports.BrokenContract,
	Source: bySpec,
	Doc: "A size of 0, below 0 or far too high is clamped or refused, and the documented maximum is accepted.\n\n" +
		"More rows than the documented maximum are a finding. Where no maximum is documented, more than `most-rows` are a warning.",
	Params: []profile.Param{
		{Name: "most-rows", Kind: profile.Int, Doc: "The most rows that a page may have where the spec gives no maximum; 1000 if unset."},
		{Name: "no-magic", Kind: profile.Bool, Doc: "Whether it is a finding that 0 or -1 returns a whole list that is longer than its default page."},
		{Name: "zero", Kind: profile.Text, Choices: answersToSize, Doc: "What a size of 0 must get; any if unset."},
		{Name: "negative", Kind: profile.Text, Choices: answersToSize, Doc: "What a negative size must get; any if unset."},
		{Name: "too-high", Kind: profile.Text, Choices: answersToSize, Doc: "What a size above the maximum should get; any if unset. The other answer is a warning."},
	},
	Requires: check.Needs{walked},
	Applies:  hasSize,
	Compares: true,
	Run:      checkSizeLimit,
}

// What a size out of range can get.
const (
	servedSize  = "served"
	refusedSize = "refused"
)

var answersToSize = []string{"any", servedSize, refusedSize}

const (
	usualMostRows = 1000
	// heaviestSize is the most that is ever asked for, to spare the service.
	heaviestSize = 10_000
)

func checkSizeLimit(c *check.Case) {
	if _, ok := begin(c); !ok {
		return
	}
	k := c.Op.List.Size
	highest, documented := k.Maximum()
	if !judgeAllowedSize(c, largest(c), documented) {
		return
	}
	if documented && highest > c.Op.List.LargeSize() && highest <= heaviestSize {
		judgeAllowedSize(c, sendOnce(c, first(c, k.Fit(highest))), true)
	}
	judgeSizeOutOfRange(c, 0, "a size below 1", "zero")
	judgeSizeOutOfRange(c, -1, "a size below 1", "negative")
	if beyond := max(highest, mostRows(c)); beyond <= heaviestSize {
		judgeSizeOutOfRange(c, beyond+1, "a size that is too high", "too-high")
	}
}

func mostRows(c *check.Case) int { return cmp.Or(c.Setting.Int("most-rows"), usualMostRows) }

// judgeAllowedSize returns false after a crash, which larger sizes would only repeat.
func judgeAllowedSize(c *check.Case, p page, documented bool) bool {
	if documented && p.refused() && smallest(c).listed {
		reportRefusedBound(c, p, "maximum")
	}
	return c.Answered(p.Probe, "a large size")
}

// judgeAnswerToSize holds a size out of range to the answer that a parameter of the profile asks for.
func judgeAnswerToSize(c *check.Case, p page, size int, param string) {
	f := check.Finding{Probe: p.Probe, Warn: size > 0}
	switch wanted := c.Setting.Text(param); {
	case wanted == servedSize && p.refused():
		f.Cause, f.Message, f.Expected = "refused: size "+param, fmt.Sprintf("refused %s=%d with %s", c.Op.List.Size, size, p.Answer()), "a page"
	case wanted == refusedSize && p.listed:
		f.Cause, f.Message, f.Expected = "accepted: size "+param, fmt.Sprintf("answered %s=%d with a page", c.Op.List.Size, size), "a 4xx"
	default:
		return
	}
	c.Report(f)
}

func judgeSizeOutOfRange(c *check.Case, size int, cause, param string) {
	k := c.Op.List.Size
	r := first(c, 0).with(value{k, k.Number(size)})
	r.outside = true
	p := send(c, r)
	if judgeAnswerToSize(c, p, size, param); p.refused() {
		c.Pass()
		return
	}
	if !judgeable(c, p, cause) {
		return
	}
	highest, documented := k.Maximum()
	if !documented {
		highest = mostRows(c)
	}
	f := check.Finding{
		Cause: "unbounded: " + cause, Message: fmt.Sprintf("answered %s=%d with %s", k, size, words.Count(len(p.rows), "row")),
		Expected: "a 4xx, or at most " + words.Count(highest, "row"), Actual: words.Count(len(p.rows), "row"), Probe: p.Probe, Spec: k.Schema.Position,
	}
	banned := size < 1 && c.Setting.Bool("no-magic")
	switch {
	case len(p.rows) > highest && len(smallest(c).rows) > highest:
		omitFollowing(c, "pagination/size")
	case len(p.rows) > highest && (banned || !documentsMagic(k, size)):
		f.Warn = !documented && !banned
		c.Report(f)
	case banned && isEverything(c, p):
		f.Message, f.Expected = f.Message+", the whole list", "a 4xx, or a page"
		reportIfSteady(c, f, p, sendOnce(c, request{}))
	default:
		c.Pass()
	}
}

// documentsMagic reports a spec that goes out of its way to allow a size below 1.
func documentsMagic(k *paging.Input, size int) bool {
	lowest, bounded := k.Minimum()
	usual, hasDefault := k.Default()
	return size < 1 && (bounded && lowest < 0 || hasDefault && usual == size)
}

// isEverything reports a page that has the whole of a list that is longer than its default page.
func isEverything(c *check.Case, p page) bool {
	usual, whole := sendOnce(c, request{}), reference(c)
	if !usual.listed || len(p.rows) <= len(usual.rows) {
		return false
	}
	if claimed, ok := c.Op.List.Total(whole.Exchange); ok && !claimed.Vague {
		return len(p.rows) >= claimed.Rows
	}
	return len(p.rows) > len(whole.rows) || len(p.rows) == len(whole.rows) && walked.Result(c).ending == paging.Ended
}
