package client

import (
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

var (
	latin = regexp.MustCompile(`[A-Za-z]+`)
	// varying matches the ids and times in which two messages of one meaning differ.
	varying = regexp.MustCompile(`[\w-]*\d[\w-]*`)
)

// outcomeOfWords reads a message, or a code that is a word. It returns Unanswered where no word tells.
func outcomeOfWords(text string) Outcome {
	v := &vocabulary.Outcomes
	// Chinese has no spaces, not even around an English word.
	text = latin.ReplaceAllString(text, " $0 ")
	// A JSON parser speaks of invalid tokens too.
	lapsed := v.Credential.In(text) && v.Lapsed.In(text) && !strings.Contains(strings.ToLower(text), "json")
	switch {
	case v.Success.In(text) && !v.Denial.In(text), words.Fold(text) == "noerror":
		return Succeeded
	case v.Crashed.In(text):
		return Crashed
	case v.NoLogin.In(text), lapsed:
		return NoLogin
	case v.Forbidden.In(text):
		return Forbidden
	case v.Limited.In(text):
		return Limited
	case v.Conflict.In(text):
		return Conflict
	case v.Absent.In(text):
		return Absent
	case v.Invalid.In(text):
		return Invalid
	case v.Refused.In(text):
		return Refused
	}
	return Unanswered
}

// saysBusy reports a failure, beside other requests, whose words blame a store that those may have kept busy.
func (x *Exchange) saysBusy() bool {
	const enough = 1024
	return x.crowded && x.Outcome().isFailure() && vocabulary.Outcomes.Busy.In(latin.ReplaceAllString(string(x.Body[:min(len(x.Body), enough)]), " $0 "))
}

// isFailure reports a refusal or a crash.
func (o Outcome) isFailure() bool { return o.IsRefusal() || o == Crashed }
