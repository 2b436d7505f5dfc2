package lifecycle

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// alike reports whether a stored value may be the one that was sent, after the
// service normalised it. Values that cannot be compared, as an id and the object that it was expanded to, are alike.
func alike(sent, stored any) bool {
	switch {
	case schema.Equal(sent, stored), blank(sent):
		return true
	case blank(stored):
		return zero(sent)
	}
	switch sent := sent.(type) {
	case []any:
		items, ok := stored.([]any)
		return !ok || !slices.ContainsFunc(sent, func(want any) bool {
			return !slices.ContainsFunc(items, func(item any) bool { return alike(want, item) })
		})
	case map[string]any:
		return rowsAlike(sent, stored)
	}
	return envelope.Text(stored) == "" || scalarsAlike(sent, stored)
}

// distinctive is the length from which a text is not met by chance.
const distinctive = 8

// rowsAlike lets a text be encoded anew, as a part of a key may be, where most others show that this very row was stored.
func rowsAlike(sent map[string]any, stored any) bool {
	var kept, recoded int
	for name, want := range sent {
		value, shown := envelope.Field(stored, name)
		text, _ := want.(string)
		switch same := alike(want, value); {
		case !shown || managed(name) || reference(name):
		case same && len(text) >= distinctive:
			kept++
		case same:
		case len(text) >= distinctive && schema.TypeOf(value) == schema.String && !blank(value):
			recoded++
		default:
			return false
		}
	}
	return kept >= 2*recoded
}

// blank values may be replaced by a default, or left out.
func blank(value any) bool {
	switch v := value.(type) {
	case nil:
		return true
	case string:
		return strings.TrimSpace(v) == ""
	case []any:
		return !slices.ContainsFunc(v, func(item any) bool { return !blank(item) })
	case map[string]any:
		return len(v) == 0
	}
	return false
}

// zero values are left out by serialisers that omit what is empty.
func zero(value any) bool {
	n, ok := number(value)
	return ok && n == 0
}

func scalarsAlike(sent, stored any) bool {
	a, sentNumber := number(sent)
	b, storedNumber := number(stored)
	from, sentMoment := moment(sent)
	to, storedMoment := moment(stored)
	switch {
	case sentMoment && storedMoment:
		return momentsAlike(from, to)
	case sentNumber && storedNumber:
		return math.Abs(a-b) < precision(a, b, envelope.Text(stored))
	case sentMoment, schema.TypeOf(sent) != schema.String || schema.TypeOf(stored) != schema.String:
		return true
	}
	// Text of some length may be wrapped in markup, or be given a prefix.
	want, got := letters(envelope.Text(sent)), letters(envelope.Text(stored))
	return want == got || len(want) >= distinctive && strings.Contains(got, want) || strings.Contains(envelope.Text(stored), "***")
}

// number reads numbers, numbers in quotes, and booleans as a database holds them.
func number(value any) (float64, bool) {
	switch text := strings.ToLower(envelope.Text(value)); text {
	case "true":
		return 1, true
	case "false":
		return 0, true
	default:
		n, err := strconv.ParseFloat(text, 64)
		return n, err == nil && !math.IsInf(n, 0) && !math.IsNaN(n)
	}
}

// precision allows for single-precision floats, and for rounding to the places that the stored number shows.
func precision(sent, stored float64, text string) float64 {
	slack := math.Max(math.Abs(stored)*1e-6, math.SmallestNonzeroFloat64)
	if sent == math.Trunc(sent) {
		return slack
	}
	_, places, _ := strings.Cut(text, ".")
	return math.Max(slack, math.Pow10(-len(places))*(1-1e-9))
}

// letters drops case, accents, spaces and punctuation.
func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text))
}

var timeLayouts = []string{time.RFC3339, "2006-01-02T15:04:05", time.DateTime, time.DateOnly}

// moment reads a time as text, or as a Unix timestamp of 10 or 13 digits.
func moment(value any) (time.Time, bool) {
	if n, ok := value.(json.Number); ok {
		switch ticks, err := n.Int64(); {
		case err == nil && len(n) == 10:
			return time.Unix(ticks, 0), true
		case err == nil && len(n) == 13:
			return time.UnixMilli(ticks), true
		}
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, envelope.Text(value)); err == nil {
			return at, true
		}
	}
	return time.Time{}, false
}

// momentsAlike allows a day, for a zone or a time of day that was dropped. A time may also be moved up to the present.
func momentsAlike(sent, stored time.Time) bool {
	const day = 24 * time.Hour
	return stored.Sub(sent).Abs() <= day || time.Since(stored).Abs() <= day
}
