package reports

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/output/inert"
	"github.com/apiconform/apiconform/internal/source/textfile"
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

// Read loads a JSON report.
func Read(path string) (*Report, error) {
	text, _, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the report: %w", err)
	}
	r, err := decodeReport(text)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	return r, nil
}

// decodeReport's errors read on from the file's name.
func decodeReport(text []byte) (*Report, error) {
	const wayOut = `give the file that "apiconform run --json FILE" writes`
	var r Report
	err := json.Unmarshal(text, &r)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("is not JSON, or is cut off (%w, at byte %d); %s", syntax, syntax.Offset, wayOut)
	}
	// Unmarshal carries on past a field of the wrong type, so what kind of
	// file this is can be told before that is held against it.
	ours := r.Version > 0 && gjson.GetBytes(text, "summary").IsObject()
	switch {
	case !ours:
		return nil, errors.New("is not an apiconform report; " + wayOut)
	case r.Version > Version:
		return nil, fmt.Errorf("is a version %d report, and this release reads up to version %d; upgrade apiconform", r.Version, Version)
	case !gjson.GetBytes(text, "results").Exists() || r.Run.Command == "plan":
		return nil, errors.New("is a plan, which holds no results; " + wayOut)
	case err == nil:
		err = r.validate()
	}
	if err != nil {
		return nil, fmt.Errorf("is damaged: %w; %s", err, wayOut)
	}
	return &r, nil
}

// validate refuses what the verdict would otherwise pass over in silence.
func (r *Report) validate() error {
	if !slices.Contains([]Outcome{"", Fail, Warn}, r.Run.FailOn) {
		return fmt.Errorf("run.failOn is %q, not fail or warn", r.Run.FailOn)
	}
	for i := range r.Results {
		if res := &r.Results[i]; r.Summary.counter(res.Outcome) == nil {
			return fmt.Errorf("result %d has the unknown outcome %q", i+1, res.Outcome)
		}
	}
	for s := range r.sightings() {
		if level := s.level(); level != Fail && level != Warn {
			return fmt.Errorf("a finding of %q has the level %q, not fail or warn", s.result.Check, level)
		}
	}
	return nil
}
