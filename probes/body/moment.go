package body

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// The ways of writing a point in time. A profile can allow the first five.
const (
	seconds      = "seconds"
	milliseconds = "milliseconds"
	utc          = "utc"
	rfc3339      = "rfc3339"
	local        = "local"
	otherFormat  = "other"
)

var formatsParam = profile.Param{
	Name: "formats", Kind: profile.Texts, Choices: []string{seconds, milliseconds, utc, rfc3339, local},
	Doc: "The formats allowed; rfc3339 unless set. seconds and milliseconds are Unix time, utc is RFC 3339 with Z, and local is yyyy-MM-dd HH:mm:ss.",
}

var formatNames = map[string]string{
	seconds: "Unix seconds", milliseconds: "Unix milliseconds", utc: "ISO 8601 in UTC with Z",
	rfc3339: "RFC 3339", local: "yyyy-MM-dd HH:mm:ss",
}

func formats(c *check.Case) []string {
	if !c.Setting.IsSet(formatsParam.Name) {
		return []string{rfc3339}
	}
	return c.Setting.Texts(formatsParam.Name)
}

func permits(c *check.Case, format string) bool {
	return slices.Contains(formats(c), format) || format == utc && slices.Contains(formats(c), rfc3339)
}

func expectedFormats(c *check.Case) string {
	var names []string
	for _, format := range formats(c) {
		names = append(names, formatNames[format])
	}
	return words.Either(names)
}

var (
	dateTime    = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)$`)
	localTime   = regexp.MustCompile(`^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$`)
	someTime    = regexp.MustCompile(`^\d{4}[-/]\d\d?[-/]\d\d?[Tt ]\d\d?:\d\d|^[A-Z][a-z]{2},? .*\d\d?:\d\d:\d\d|^/Date\(\d`)
	compactTime = regexp.MustCompile(`^(19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d$`)
)

// namesTime reports names such as createdAt, start_time and gmtModified.
func namesTime(name string) bool {
	return vocabulary.Responses.Time.Ends(name) && !vocabulary.Responses.Duration.In(name)
}

// formatOf returns how a value writes a point in time, or "" where it does not look like one.
func formatOf(value any) string {
	text := envelope.Text(value)
	if zone := dateTime.FindStringSubmatch(text); zone != nil && zone[1] == "Z" {
		return utc
	}
	switch {
	case dateTime.MatchString(text):
		return rfc3339
	case localTime.MatchString(text):
		return local
	case someTime.MatchString(text), compactTime.MatchString(text):
		return otherFormat
	}
	return epochUnit(text)
}

// epochUnit finds the unit in which a number lies between 1990 and 2100.
func epochUnit(text string) string {
	const first, last = 631152000, 4102444800
	n, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return ""
	}
	for _, unit := range []string{seconds, milliseconds, otherFormat, otherFormat} {
		switch {
		case n < first || n > last:
			n /= 1000
		case strings.Contains(text, "."):
			return otherFormat
		default:
			return unit
		}
	}
	return ""
}
