package client

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// longestMessage is how much of a message is read.
const longestMessage = 512

// wrapping is the top of a body, sorted by the names of its members. Whether it is an envelope is for Codes to say.
type wrapping struct {
	// codes are the members that may be the business code, the likeliest first.
	codes []member
	// flag is one such as "success": true. Its path is "" where there is none.
	flag       member
	message    string
	hasMessage bool
	// hasPayload is set where a member is named like a payload, and filled where any other member holds something.
	hasPayload, filled bool
	// others counts the members that an envelope does not usually have.
	others int
	// hasID is set where the body has an id, as a record does and an envelope does not.
	hasID bool
}

// member is a scalar of a body, as text.
type member struct {
	path, value string
	rank        int
}

func wrappingOf(x *Exchange) wrapping {
	var w wrapping
	if text := bytes.TrimSpace(x.text()); x.Whole() && bytes.HasPrefix(text, []byte("{")) {
		gjson.ParseBytes(text).ForEach(func(key, value gjson.Result) bool {
			w.add(key.Str, value)
			return true
		})
	}
	slices.SortStableFunc(w.codes, func(a, b member) int { return a.rank - b.rank })
	return w
}

func (w *wrapping) add(name string, value gjson.Result) {
	v := &vocabulary.Outcomes
	switch {
	case w.addSign("", name, value):
	case value.IsObject() && v.Header.Has(name):
		value.ForEach(func(key, inner gjson.Result) bool {
			w.addSign(gjson.Escape(name)+".", key.Str, inner)
			return true
		})
	case v.Payload.Has(name):
		w.hasPayload, w.filled = true, w.filled || holdsSomething(value)
	case !vocabulary.Records.Trimming.Has(name):
		w.others++
		w.hasID = w.hasID || vocabulary.Records.ID.Has(name)
		w.filled = w.filled || value.Type == gjson.JSON && holdsSomething(value)
	}
}

// addSign takes a member that says how the request went, and reports whether it was one.
func (w *wrapping) addSign(prefix, name string, value gjson.Result) bool {
	v := &vocabulary.Outcomes
	found := member{prefix + gjson.Escape(name), scalar(value), slices.Index(v.Code, words.Fold(name))}
	switch {
	case value.IsBool() && (v.Flag.Has(name) || found.rank >= 0):
		w.flag = found
	case found.rank >= 0 && found.value != "":
		w.codes = append(w.codes, found)
	case v.Message.Has(name):
		if w.hasMessage = true; w.message == "" && holdsSomething(value) {
			w.message = cut(value.String())
		}
	default:
		return false
	}
	return true
}

func cut(message string) string { return strings.Clone(message[:min(len(message), longestMessage)]) }

// scalar returns a string as it is, a number or a boolean as it is written, and "" for the rest.
func scalar(value gjson.Result) string {
	switch value.Type {
	case gjson.String:
		return cut(value.Str)
	case gjson.Number, gjson.True, gjson.False:
		return cut(value.Raw)
	}
	return ""
}

// holdsSomething is false for null, "" and {}. An empty array is a list without rows.
func holdsSomething(value gjson.Result) bool {
	if value.IsObject() {
		return !strings.HasPrefix(strings.TrimSpace(value.Raw[1:]), "}")
	}
	return value.Type != gjson.Null && value.Raw != `""`
}

// code returns the value at a path, or "".
func (w wrapping) code(path string) string {
	if i := slices.IndexFunc(w.codes, func(m member) bool { return m.path == path }); i >= 0 {
		return w.codes[i].value
	}
	return ""
}

// mayBeEnvelope is false for a record that merely has a member called code or status.
func (w wrapping) mayBeEnvelope() bool {
	return !w.hasID && (w.hasMessage || w.hasPayload || w.others == 0 || w.flag.path != "")
}

// isUsualSuccess reports a code such as 0, "00000", 200 or "ok".
func isUsualSuccess(code string) bool {
	return code != "" && strings.Trim(code, "0") == "" || code[:min(1, len(code))] != "-" && vocabulary.Outcomes.SuccessCode.Has(code)
}

// asStatus returns a code that looks like an HTTP status, and else 0.
func asStatus(code string) int {
	if status, err := strconv.Atoi(code); err == nil && len(code) == 3 && status >= 200 && status < 600 {
		return status
	}
	return 0
}

// isNumbered tells a code such as 7 or "A0400" from a word, which may be a record's state.
func isNumbered(code string) bool { return strings.ContainsAny(code, "0123456789") }

// isUsualFailure reports a code that no service uses for success: 404, -1, "error".
func isUsualFailure(code string) bool {
	return asStatus(code) >= 400 || strings.HasPrefix(code, "-") || code == "false" || outcomeOfWords(code).isFailure()
}
