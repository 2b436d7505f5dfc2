package client

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

// Sample is an answer whose meaning is known from its request.
type Sample struct {
	*Exchange
	// Expected is Succeeded for a valid read, which may have failed all the same. Otherwise it is
	// the refusal that the request deserves: NoLogin, Absent or Invalid.
	Expected Outcome
}

// Calibration is what the business codes are learned from.
type Calibration struct {
	Samples []Sample
	// RecordReads are the operations that read one record.
	RecordReads map[*spec.Operation]bool
	// Documented is the member that most of the spec's responses have as their business code, or "".
	Documented string
}

// Sample sends a request that only reads, for Learn. Its answer renews no token, and becomes a witness only then.
func (c *Client) Sample(ctx context.Context, r *Request, expected Outcome) Sample {
	r.ExpectRefusal = true
	admit := func() (func(*Exchange), error) { return nil, nil }
	return Sample{c.Do(ctx, r, admit), expected}
}

// Learn works out the service's business codes. They decide the outcome of the samples, and of every later
// exchange. No other request may be under way.
func (c *Client) Learn(from Calibration) *Codes {
	codes := learn(c.codes.Load(), from)
	c.codes.Store(codes)
	c.witnesses.forget()
	for _, s := range from.Samples {
		if s.reading = codes.read(s.Exchange); s.Expected == Succeeded && s.OK() {
			c.witnesses.enlist(s.Exchange)
		}
	}
	return codes
}

// sampled is a sample with the top of its body.
type sampled struct {
	Sample
	wrapping
}

func learn(known *Codes, from Calibration) *Codes {
	c := &Codes{stated: known.stated, recordReads: from.RecordReads}
	var samples []sampled
	served := map[*spec.Operation]bool{}
	for _, s := range from.Samples {
		w := wrappingOf(s.Exchange)
		// Some services wrap their failures alone.
		if s.Expected == Succeeded && s.Is2xx() && (!w.mayBeEnvelope() || len(w.codes) == 0 && w.flag.path == "") {
			served[s.Request.Operation] = true
		}
		if code := scalar(s.Get(c.stated.Code)); c.stated.Code != "" && code != "" {
			// The profile's word makes it an envelope.
			w.codes, w.hasID, w.hasMessage, w.message = []member{{path: c.stated.Code, value: code}}, false, true, c.wrappingOf(s.Exchange).message
		}
		if w.mayBeEnvelope() {
			samples = append(samples, sampled{s, w})
		}
	}
	c.findMembers(samples)
	if c.path == "" && c.flagPath == "" {
		c.path = from.Documented
	}
	for _, s := range samples {
		code := c.codeIn(s)
		if !s.worked(code) || c.statedFailure(code) != Unanswered {
			continue
		}
		if served[s.Request.Operation] = true; !slices.Contains(c.success, code) {
			c.success = append(c.success, code)
		}
	}
	var failures []knownFailure
	for _, s := range samples {
		code, ofRecord := c.codeIn(s), s.Expected == Absent && c.readsRecord(s.Exchange)
		switch {
		case code == "", s.Expected == Succeeded:
		case s.Is2xx() && c.succeeded(s.Exchange, s.wrapping, code):
			c.emptyIsAbsent = c.emptyIsAbsent || ofRecord && !s.filled && s.others == 0
		case s.shows(code, served[s.Request.Operation]):
			failures = append(failures, knownFailure{code, gistOf(s.wrapping), s.Expected, ofRecord})
		}
	}
	c.failures = failures
	return c
}

// findMembers chooses the members that tell the outcome: those that most samples speak for.
func (c *Codes) findMembers(samples []sampled) {
	votes := map[string]int{}
	for _, s := range samples {
		for _, m := range s.codes {
			if !s.speaksFor(m.value) {
				continue
			}
			if votes[m.path]++; votes[m.path] > votes[c.path] {
				c.path = m.path
			}
		}
		if s.flag.path != "" && s.speaksFor(s.flag.value) {
			c.flagPath = cmp.Or(c.flagPath, s.flag.path)
		}
	}
}

func (c *Codes) codeIn(s sampled) string {
	if s.flag.path != "" && s.flag.path == c.flagPath {
		return cmp.Or(s.code(c.path), s.flag.value)
	}
	return s.code(c.path)
}

// speaksFor reports whether a value behaves like a business code in this sample.
func (s sampled) speaksFor(code string) bool {
	said := outcomeOfWords(s.message)
	switch {
	case !s.Is2xx():
		return false
	case s.Expected != Succeeded:
		return s.hasMessage && (isUsualFailure(code) || said.isFailure() || !s.filled && isNumbered(code) && !isUsualSuccess(code) && s.others == 0)
	}
	// {"status": "ok"} alone is a health check, and {"status": "open", "items": []} a record.
	wraps := s.hasPayload || s.filled && s.hasMessage
	return s.worked(code) && wraps && (isUsualSuccess(code) || said == Succeeded || isNumbered(code) && s.hasMessage && s.hasPayload && s.others == 0)
}

// worked reports a valid read that was served, as far as its body shows.
func (s sampled) worked(code string) bool {
	if s.Expected != Succeeded || !s.Is2xx() || code == "" || isUsualFailure(code) || s.flag.value == "false" {
		return false
	}
	said := outcomeOfWords(s.message)
	return said == Succeeded || s.filled && (!said.isFailure() || isUsualSuccess(code))
}

// shows reports whether a failure is the expected one, rather than a crash or a refusal for another reason.
// served says that the operation's valid read worked.
func (s sampled) shows(code string, served bool) bool {
	said, byCode := outcomeOfWords(code+" "+s.message), outcomeOfStatus(asStatus(code))
	if s.Expected == NoLogin {
		return said == NoLogin || byCode == NoLogin || served && said != Crashed && said != Limited && byCode != Limited
	}
	if s.Expected == Absent && (said == Invalid || byCode == Invalid && said != Absent) {
		return false // The made-up id may have the wrong form.
	}
	others := []Outcome{Crashed, NoLogin, Forbidden, Limited}
	return !slices.Contains(others, said) && !slices.Contains(others[1:], byCode) && (byCode != Crashed || said.IsRefusal())
}

// Known reports whether the service has business codes, as far as the run knows.
func (c *Codes) Known() bool { return c.stated.Code != "" || c.path != "" || c.flagPath != "" }

// Notice says what was learned beyond the profile, or returns "".
func (c *Codes) Notice() string {
	success := slices.DeleteFunc(slices.Clone(c.success), c.stated.Success.Has)
	if c.stated.Code != "" && c.path == c.stated.Code && len(success) > 0 {
		return fmt.Sprintf("Reads that work have %s %s, where the profile has %s for success. The run takes both for success.", c.path, words.Either(success), c.stated.Success)
	}
	name := cmp.Or(c.path, c.flagPath)
	if name == "" || name == c.stated.Code {
		return ""
	}
	var facts []string
	if len(success) > 0 {
		facts = append(facts, words.Either(success)+" for success")
	}
	for _, f := range c.failures {
		what := map[Outcome]string{NoLogin: "no login", Absent: "what is absent", Invalid: "bad input"}[f.outcome]
		if fact := f.code + " for " + what; !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
	}
	if c.emptyIsAbsent {
		facts = append(facts, "a success without data for an absent record")
	}
	seen := ""
	if len(facts) > 0 {
		seen = " It saw " + strings.Join(facts, ", ") + "."
	}
	return fmt.Sprintf("The run reads the outcome of a 2xx from %q in its body.%s `envelope` in a profile can state the codes.", name, seen)
}
