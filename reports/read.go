package reports

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/tidwall/gjson"
	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/apiconform/apiconform/internal/source/textfile"
)

// Read loads a JSON report.
func Read(path string) (*Report, error) { return read(path, func(*Result) bool { return true }) }

// ReadPrevious loads only what Options.Previous needs of a JSON report: the cases that have findings, without their evidence.
func ReadPrevious(path string) (*Report, error) {
	return read(path, func(res *Result) bool {
		for i, f := range res.Findings {
			res.Findings[i] = Finding{Outcome: f.Outcome, Level: f.Level, Cause: f.Cause, Message: f.Message}
		}
		return len(res.findings()) > 0
	})
}

// read gives each result to keep, which may change it.
func read(path string, keep func(*Result) bool) (*Report, error) {
	if r, err := readFile(path, func(dec *json.Decoder) (*Report, error) { return streamReport(dec, keep) }); err == nil {
		return r, nil
	}
	// What cannot be streamed is a pipe, is in another encoding, or has a fault. The whole text tells which.
	text, _, err := textfile.Read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the report: %w", err)
	}
	r, err := decodeReport(text)
	if err != nil {
		return nil, fmt.Errorf("%s %w", path, err)
	}
	kept := r.Results[:0]
	for i := range r.Results {
		if keep(&r.Results[i]) {
			kept = append(kept, r.Results[i])
		}
	}
	r.Results = kept
	return r, nil
}

var errNoStream = errors.New("not a plain report")

// readFile opens a file of UTF-8 that can be read again, and decodes it from just after its opening brace.
func readFile[T any](path string, decode func(*json.Decoder) (T, error)) (none T, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return none, errNoStream
	}
	file, err := os.Open(path)
	if err != nil {
		return none, err
	}
	defer file.Close()
	dec := json.NewDecoder(transform.NewReader(file, encoding.UTF8Validator))
	if !nextIs(dec, '{') {
		return none, errNoStream
	}
	return decode(dec)
}

func nextIs(dec *json.Decoder, delimiter json.Delim) bool {
	token, err := dec.Token()
	return err == nil && token == delimiter
}

// streamReport decodes one result at a time, so that the text of a large report is never whole in memory.
func streamReport(dec *json.Decoder, keep func(*Result) bool) (*Report, error) {
	var results []Result
	frame := map[string]json.RawMessage{}
	for dec.More() {
		token, err := dec.Token()
		key, _ := token.(string)
		value := json.RawMessage("[]")
		switch {
		case err != nil:
		case key == "results":
			results, err = streamResults(dec, keep)
		default:
			err = dec.Decode(&value)
		}
		if frame[key] = value; err != nil {
			return nil, err
		}
	}
	closed := nextIs(dec, '}')
	if _, err := dec.Token(); !closed || !errors.Is(err, io.EOF) {
		return nil, errNoStream
	}
	text, err := json.Marshal(frame)
	if err != nil {
		return nil, err
	}
	r, err := decodeReport(text)
	if err == nil {
		r.Results = results
	}
	return r, err
}

func streamResults(dec *json.Decoder, keep func(*Result) bool) ([]Result, error) {
	if !nextIs(dec, '[') {
		return nil, errNoStream
	}
	results, texts := []Result{}, map[string]string{}
	for dec.More() {
		var res Result
		if err := dec.Decode(&res); err != nil {
			return nil, err
		}
		if err := res.validate(); err != nil {
			return nil, err
		}
		if keep(&res) {
			res.shareTexts(texts)
			results = append(results, res)
		}
	}
	if !nextIs(dec, ']') {
		return nil, errNoStream
	}
	return results, nil
}

// shareTexts keeps one copy of the texts that most cases repeat.
func (res *Result) shareTexts(texts map[string]string) {
	for _, text := range []*string{&res.Check, &res.Operation, (*string)(&res.Outcome), &res.Message, &res.Remedy, &res.Source, &res.Spec.File, &res.Spec.Pointer} {
		if shared, ok := texts[*text]; ok {
			*text = shared
		} else {
			texts[*text] = *text
		}
	}
}

// streamRun decodes no further than the report's run.
func streamRun(dec *json.Decoder) (run Run, err error) {
	for dec.More() {
		key, err := dec.Token()
		if err != nil {
			return run, err
		}
		if key == "run" {
			err = dec.Decode(&run)
			return run, err
		}
		if err := dec.Decode(new(json.RawMessage)); err != nil {
			return run, err
		}
	}
	return run, errNoStream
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
		if err := r.Results[i].validate(); err != nil {
			return fmt.Errorf("result %d %w", i+1, err)
		}
	}
	return nil
}

func (res *Result) validate() error {
	if new(Summary).counter(res.Outcome) == nil {
		return fmt.Errorf("has the unknown outcome %q", res.Outcome)
	}
	for _, f := range res.findings() {
		if level := f.level(); level != Fail && level != Warn {
			return fmt.Errorf("has a finding of the level %q, not fail or warn", level)
		}
	}
	return nil
}
