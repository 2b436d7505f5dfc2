package reports

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Steps are the requests that led to a finding, in the order in which they were sent.
type Steps []Step

// Step is one request. The run's own records go by symbolic keys such as book1, so a step holds no id.
type Step struct {
	Operation string `json:"operation" mask:"-"`
	// Method is set where the request had another than the operation's.
	Method string `json:"method,omitempty" mask:"-"`
	// Keys maps the inputs that named own records to those records' keys: {"bookId": "book1"}.
	Keys map[string]string `json:"keys,omitempty"`
	// Sent says what was special about the request. For the evidence, the finding says that.
	Sent string `json:"sent,omitempty"`
	// Status is 0 where no answer came, and for a create by which the run supplied the case with a record.
	Status int `json:"status,omitempty"`
	// Answer is set where a business code says more than the status: "200 (code 500)".
	Answer string `json:"answer,omitempty"`
	// Creates has the keys of the records that the request created.
	Creates []string `json:"creates,omitempty" mask:"-"`
	// Evidence marks the step that the finding's exchange and curl line show.
	Evidence bool `json:"evidence,omitempty"`
	// Changes say how a step of the fuzzer departs from the plain request, so that a replay can send it again.
	Changes []Change `json:"changes,omitempty"`
}

// Change is what the fuzzer did to one input. Where there is only a Key, that says it all.
type Change struct {
	// Key names the input and the sort of change: "body.price random", "body.title null type".
	Key string `json:"key" mask:"-"`
	// Value is the input's: a number, true, false, or a text in Go's quotes.
	Value string `json:"value,omitempty"`
	// Ending was added to the input's generated text. It is in Go's quotes.
	Ending string `json:"ending,omitempty"`
	// Items is how many generated items an array had. Repeats is set where the last was the first again.
	Items   int  `json:"items,omitempty"`
	Repeats bool `json:"repeats,omitempty"`
}

// String describes the step on one line: "PATCH /books/{book1} (every optional input): 200".
func (s Step) String() string {
	method, path, _ := strings.Cut(s.Operation, " ")
	var with []string
	template := path
	for _, input := range slices.Sorted(maps.Keys(s.Keys)) {
		if variable := "{" + input + "}"; strings.Contains(template, variable) {
			path = strings.Replace(path, variable, "{"+s.Keys[input]+"}", 1)
		} else {
			with = append(with, input+" = "+s.Keys[input])
		}
	}
	if s.Sent != "" {
		with = append(with, s.Sent)
	}
	var outcome []string
	if s.Status != 0 {
		outcome = append(outcome, cmp.Or(s.Answer, strconv.Itoa(s.Status)))
	}
	if len(s.Creates) > 0 {
		outcome = append(outcome, "creates "+strings.Join(s.Creates, ", "))
	}
	line := aside(cmp.Or(s.Method, method)+" "+path, strings.Join(with, ", "))
	if len(outcome) > 0 {
		line += ": " + strings.Join(outcome, ", ")
	}
	if s.Evidence {
		line += " <- this request"
	}
	return line
}

// shownSteps bounds the lines that a finding's steps take. The JSON report has them all.
const shownSteps = 8

// facts has a line for each step, or for several in a row that read alike.
// Of many lines, it leaves out some in the middle, but never the evidence.
func (s *Steps) facts() []fact {
	if s == nil || len(*s) < 2 {
		return nil
	}
	var lines []fact
	evidence, first := -1, ""
	for i, step := range *s {
		line, number := step.String(), strconv.Itoa(i+1)
		if last := len(lines) - 1; last >= 0 && lines[last].value == line {
			lines[last].label = first + "-" + number
			continue
		}
		if first = "step " + number; step.Evidence {
			evidence = len(lines)
		}
		lines = append(lines, fact{first, line})
	}
	var shown []fact
	for i, line := range lines {
		if i < shownSteps/2 || i >= len(lines)-shownSteps/2 || i == evidence {
			shown = append(shown, line)
		}
	}
	return shown
}
