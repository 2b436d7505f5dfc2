package reports

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
)

// CaseID returns the id of a check's case on an operation. It is the same in
// every run, shard and release.
func CaseID(check, operation string) string {
	return fingerprint(check, operation)[:12]
}

func fingerprint(parts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(parts, "\x00")))
	return hex.EncodeToString(sum[:16])
}

// Tally recounts the operations, leftovers and outcomes of the summary. Requests and
// resources, which only the run can count, stay as they are.
func (r *Report) Tally() { r.Summary = r.totals() }

func (r *Report) totals() Summary {
	s := Summary{
		Operations: len(r.Operations),
		Requests:   r.Summary.Requests,
		Created:    r.Summary.Created,
		Removed:    r.Summary.Removed,
	}
	for _, l := range r.Leftovers {
		if l.Changed {
			s.Changed++
		} else {
			s.Left++
		}
	}
	for i := range r.Operations {
		if r.Operations[i].Reached {
			s.Reached++
		}
	}
	for i := range r.Results {
		if n := s.counter(r.Results[i].Outcome); n != nil {
			*n++
		}
	}
	return s
}

// counter is nil for an outcome that does not exist.
func (s *Summary) counter(o Outcome) *int {
	switch o {
	case Pass:
		return &s.Pass
	case Fail:
		return &s.Fail
	case Warn:
		return &s.Warn
	case Skip:
		return &s.Skip
	case Error:
		return &s.Error
	case Known:
		return &s.Known
	}
	return nil
}

// Settle sorts the findings, gravest first, and takes the result's outcome
// and message from the first. A result without findings stays as it is.
func (res *Result) Settle() {
	if len(res.Findings) == 0 {
		return
	}
	slices.SortStableFunc(res.Findings, func(a, b Finding) int {
		return cmp.Or(graverFirst(a.Outcome, b.Outcome), graverFirst(a.level(), b.level()), costlierFirst(a.impact(), b.impact()), cmp.Compare(a.Cause, b.Cause))
	})
	res.Outcome = res.Findings[0].Outcome
	res.Message = sighting{result: res, Finding: &res.Findings[0]}.sentence()
}

// resettle is Settle for a result that already has its outcome: a case that
// broke off stays an error unless what it found is a failure.
func (res *Result) resettle() {
	outcome, message := res.Outcome, res.Message
	res.Settle()
	if outcome == Error && res.Outcome != Fail {
		res.Outcome, res.Message = outcome, message
	}
}

// judged reports whether the case ran to a verdict.
func (res *Result) judged() bool { return res.Outcome != Skip && res.Outcome != Error }

// missed reports whether the answers gave the case no chance to find a cause.
func (res *Result) missed(cause string) bool {
	return slices.ContainsFunc(res.Unseen, func(prefix string) bool { return strings.HasPrefix(cause, prefix) })
}

// flaw is the end of a kind of finding, if the case tried that flaw. Else it is empty.
func (res *Result) flaw(kind string) string {
	if _, flaw, _ := strings.Cut(kind, ": "); slices.Contains(res.Tried, flaw) {
		return flaw
	}
	return ""
}

// findings includes the one that a result stands for if it has only a message.
func (res *Result) findings() []Finding {
	if len(res.Findings) == 0 && res.judged() && res.Outcome != Pass {
		return []Finding{{Outcome: res.Outcome, Message: res.Message}}
	}
	return res.Findings
}

// level is Fail or Warn, whether or not the finding is known.
func (f *Finding) level() Outcome {
	if f.Outcome == Known {
		return cmp.Or(f.Level, Fail)
	}
	return f.Outcome
}

func graverFirst(a, b Outcome) int {
	order := []Outcome{Fail, Error, Warn, Known, Pass, Skip}
	return cmp.Compare(slices.Index(order, a), slices.Index(order, b))
}

func family(check string) string {
	name, _, _ := strings.Cut(check, "/")
	return name
}

// label is "openapi.yaml:41", "openapi.json#/paths/~1books/get", or empty for no position.
func (p Position) label() string {
	if p.Pointer != "" {
		return p.File + "#" + p.Pointer
	}
	if p.Line <= 0 {
		return p.File
	}
	return p.File + ":" + strconv.Itoa(p.Line)
}
