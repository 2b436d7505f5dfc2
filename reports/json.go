package reports

import (
	"bufio"
	"slices"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/output/inert"
)

func writeJSON(w *bufio.Writer, r *Report) error {
	rest := *r
	if rest.Results = []Result{}; rest.Operations == nil {
		rest.Operations = []Operation{}
	}
	// The outer fields stand in for the report's own, so that the causes come ahead of the long lists.
	frame := struct {
		Version   int           `json:"version"`
		Leftovers []Leftover    `json:"leftovers,omitempty"`
		Run       Run           `json:"run"`
		Summary   Summary       `json:"summary"`
		Causes    []storedCause `json:"causes,omitempty"`
		*Report
	}{Version, r.Leftovers, r.Run, r.totals(), storedCauses(r), &rest}
	stream := openJSONStream(w, &frame, "results")
	for i := range r.Results {
		stream.add(withStorableCurl(&r.Results[i]))
	}
	return stream.close()
}

// withStorableCurl keeps curl lines runnable that hold bytes which JSON
// cannot carry.
func withStorableCurl(res *Result) *Result {
	if !slices.ContainsFunc(res.Findings, func(f Finding) bool { return !utf8.ValidString(f.Curl) }) {
		return res
	}
	mended := *res
	mended.Findings = slices.Clone(res.Findings)
	for i := range mended.Findings {
		mended.Findings[i].Curl = inert.Shell(mended.Findings[i].Curl)
	}
	return &mended
}
