package pagination

import (
	"strings"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
	"github.com/apiconform/apiconform/reports"
)

var echo = check.Check{
	ID:     "pagination/echo",
	Impact: reports.BrokenContract,
	Source: "the profile",
	Doc: "A page repeats the paging, sorting and filter inputs that it was asked with.\n\n" +
		"Each parameter is a gjson path into the body. Unless they are set, the position and the size are looked for under their own names, " +
		"at the top or in `pagination` or `meta`, and the rest is not judged.",
	Params: []profile.Param{
		{Name: "position", Kind: profile.Text, Doc: "Where the page number or the offset is repeated."},
		{Name: "size", Kind: profile.Text, Doc: "Where the size is repeated."},
		{Name: "sort", Kind: profile.Text, Doc: "Where the sort key is repeated."},
		{Name: "order", Kind: profile.Text, Doc: "Where the direction is repeated."},
		{Name: "filters", Kind: profile.Text, Doc: "The object that repeats each filter under its name."},
	},
	Requires: check.Needs{variation.Packs, variation.Valid, walked},
	Applies:  isPaged,
	Run:      checkEcho,
}

func checkEcho(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	// A later page tells an echo from a constant.
	p := smallest(c)
	if pages := walked.Result(c).pages; len(pages) > 1 && len(pages[1].rows) > 0 {
		p = pages[1]
	}
	judgePagingEcho(c, p, counter(c), "position")
	judgePagingEcho(c, p, c.Op.List.Size, "size")
	judgeSortEcho(c, whole)
	if path := c.Setting.Text("filters"); path != "" {
		for _, n := range filterValues(c, whole) {
			judgeEcho(c, n.ask(c, whole), n.input, path+"."+gjson.Escape(n.input.Name))
		}
	}
}

func judgePagingEcho(c *check.Case, p page, k *paging.Input, param string) {
	switch path := c.Setting.Text(param); {
	case k == nil:
	case path != "":
		judgeEcho(c, p, k, path)
	default:
		name := gjson.Escape(k.Leaf)
		judgeEcho(c, p, k, name, "pagination."+name, "meta."+name)
	}
}

func judgeSortEcho(c *check.Case, whole page) {
	s, keyPath, orderPath := findSorter(c), c.Setting.Text("sort"), c.Setting.Text("order")
	if s.key == nil || keyPath+orderPath == "" {
		return
	}
	chosen := orderings(c, whole)
	if len(chosen) == 0 || chosen[len(chosen)-1].guessed {
		return
	}
	p := sorted(c, chosen[len(chosen)-1], whole)
	if keyPath != "" {
		judgeEcho(c, p, s.key, keyPath)
	}
	if orderPath != "" && s.order != nil {
		judgeEcho(c, p, s.order, orderPath)
	}
}

// judgeEcho passes if one of the paths has the value that was sent.
func judgeEcho(c *check.Case, p page, k *paging.Input, paths ...string) {
	sent := k.Value(p.Input)
	if !usable(c, p) || sent == nil {
		return
	}
	body, _ := p.JSON()
	actual := "nothing there"
	for _, path := range paths {
		got, found := envelope.At(body, path)
		if found && strings.EqualFold(wire.Text(sole(got)), wire.Text(sole(sent))) {
			c.Pass()
			return
		}
		if found {
			actual = string(schema.Encode(got))
		}
	}
	c.Report(check.Finding{
		Cause: "not repeated: " + k.String(), Message: "did not repeat " + k.String() + " in its answer",
		Expected: wire.Text(sent) + " at " + strings.Join(paths, " or "), Actual: actual, Probe: p.Probe,
	})
}

// sole unwraps an array of one value.
func sole(v any) any {
	if values, ok := v.([]any); ok && len(values) == 1 {
		return values[0]
	}
	return v
}
