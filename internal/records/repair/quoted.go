package repair

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file reads values, and the forms of values, out of prose: a refusal's or a description's.

const token = `[\p{L}\d_][\p{L}\d_.+/-]*`

var (
	// enclosed matches what stands in quotes or brackets. An apostrophe inside a word opens no quote.
	enclosed = regexp.MustCompile("`([^`]+)`|\"([^\"]+)\"|(?:^|[^\\w])'([^']+)'|“([^”]+)”|‘([^’]+)’|「([^」]+)」|【([^】]+)】|\\[([^\\[\\]]+)\\]")
	// series matches two or more words with separators between them, and what introduces them.
	series    = regexp.MustCompile(`(?i)([:：(（=]\s*|\b(?:of|are|be|either|supports?)\s+|[为是])?(` + token + `(?:(?:\s*,\s*or\s+|\s*[,|、，或]\s*|\s+or\s+)` + token + `)+)`)
	separator = regexp.MustCompile(`(?i)\s*,\s*or\s+|\s*[,|、，或]\s*|\s+or\s+`)
	// cued matches the word after one that announces a value.
	cued = regexp.MustCompile(`(?i)(?:\b(?:expected|e\.g\.|example|such as|default(?:s to| is)?|must be|should be|only)|例如|比如|默认|必须[为是]|只能[为是]|应为)[\s:：,]*([\w][\w.+/-]*)`)
	// numbered matches the codes in 0正常 1停用 and in 1-男,2-女.
	numbered = regexp.MustCompile(`\b(\d{1,3})\s*[-:：=]?\s*\p{Han}`)
	numeral  = regexp.MustCompile(`-?\b\d{1,9}(?:\.\d+)?\b`)
	// expression matches a regular expression that is anchored at both ends.
	expression = regexp.MustCompile(`\^\S+\$`)
	// delimited matches a regular expression between quotes or slashes. A class or a count in it tells it from a value or a path.
	delimited = regexp.MustCompile(`"([^"]*(?:\]|\\[dw])[{+*][^"]*)"|'([^']*(?:\]|\\[dw])[{+*][^']*)'|/(\S[^/]*(?:\]|\\[dw])[{+*][^/]*)/`)
	// strftime, phpLayout and goLayout match the forms %Y%m%d, d/m/Y H:i and 2006-01-02.
	strftime  = regexp.MustCompile(`%[Ymd](?:[-/.: T]?%[YmdHMS]){2,5}`)
	phpLayout = regexp.MustCompile(`\b[Ymd][-/.][md][-/.][Yd](?: H:i(?::s)?)?\b`)
	goLayout  = regexp.MustCompile(`\b(?:2006[-/.]?01[-/.]?02|0[12][-/.]0[12][-/.]2006)(?:[ T]15:04(?::05)?(?:Z07:00)?)?`)
	isoDate   = regexp.MustCompile(`\d{4}-\d\d-\d\d`)
	// layout matches a form of date as Java and many others write it.
	layout = regexp.MustCompile(`(?i)\b(?:yyyy[-/.]?MM[-/.]?dd|dd[-/.]MM[-/.]yyyy|MM/dd/yyyy)(?:(?: |'?T'?)HH:mm(?::ss)?)?`)
)

// quotedIn lists the values that a text offers, the surest first.
func quotedIn(text string) []string {
	var values []string
	add := func(value string) {
		value = strings.TrimRight(strings.Trim(value, " '\"`"), ".")
		if value != "" && !strings.Contains(value, " ") && !slices.Contains(values, value) && !vocabulary.Refusals.Filler.Has(value) && patternIn(`"`+value+`"`) == "" {
			values = append(values, value)
		}
	}
	for _, groups := range enclosed.FindAllStringSubmatch(text, -1) {
		for _, part := range separator.Split(strings.Join(groups[1:], ""), -1) {
			// Go prints a list with spaces alone.
			if strings.HasPrefix(groups[0], "[") && !strings.Contains(groups[0], ":") {
				for field := range strings.FieldsSeq(part) {
					add(field)
				}
			}
			add(part)
		}
	}
	for _, groups := range numbered.FindAllStringSubmatch(text, -1) {
		add(groups[1])
	}
	for _, groups := range series.FindAllStringSubmatch(latinAfterHan.ReplaceAllString(text, "$1:$2"), -1) {
		if parts := separator.Split(groups[2], -1); groups[1] != "" || len(parts) > 2 || strings.Contains(groups[2], "|") {
			for _, part := range parts {
				add(part)
			}
		}
	}
	for _, groups := range cued.FindAllStringSubmatch(text, -1) {
		add(groups[1])
	}
	return values
}

// latinAfterHan finds where a Chinese sentence runs into its values without a space.
var latinAfterHan = regexp.MustCompile(`([为是持])([A-Za-z0-9])`)

// shapesIn lists the forms that a text asks of a string: a pattern, a length, a format. The Name of each tells it from the others.
func shapesIn(text string) []*schema.Schema {
	const longest = 4096
	var shapes []*schema.Schema
	if pattern, err := schema.CompilePattern(patternIn(text)); err == nil && patternIn(text) != "" {
		shapes = append(shapes, &schema.Schema{Name: pattern.String(), Pattern: pattern})
	}
	spaced := strings.Join(wordsOf(text), " ")
	if vocabulary.Refusals.Prefix.In(spaced) {
		for _, prefix := range append(quotedIn(text), strings.Trim(text[strings.LastIndex(text, " ")+1:], `."'`)) {
			if pattern, err := schema.CompilePattern("^" + regexp.QuoteMeta(prefix) + "[a-z0-9]{12}$"); err == nil && plainPrefix.MatchString(prefix) {
				shapes = append(shapes, &schema.Schema{Name: pattern.String(), Pattern: pattern})
			}
		}
	}
	if vocabulary.Refusals.Length.In(spaced) {
		lengths := numeral.FindAllString(latinRun.ReplaceAllString(text, " $0 "), 2)
		// The longer text has more room for the run's id.
		for _, length := range slices.Backward(lengths) {
			if n, _ := strconv.Atoi(length); n > 0 && n <= longest {
				shapes = append(shapes, &schema.Schema{Name: length, MinLength: &n, MaxLength: &n})
			}
		}
	}
	for _, format := range vocabulary.Refusals.Formats {
		if format.Words.In(spaced) {
			shapes = append(shapes, &schema.Schema{Name: format.Name, Format: format.Name})
		}
	}
	return shapes
}

// plainPrefix matches a beginning that makes a text neither a path nor a URL.
var plainPrefix = regexp.MustCompile(`^[A-Za-z0-9#][\w-]{0,15}$`)

// patternIn returns the regular expression that a text quotes, anchored at both ends, or "".
func patternIn(text string) string {
	if found := expression.FindString(text); found != "" {
		return found
	}
	if groups := delimited.FindStringSubmatch(text); groups != nil {
		return "^(?:" + strings.TrimSuffix(strings.TrimPrefix(strings.Join(groups[1:], ""), "^"), "$") + ")$"
	}
	return ""
}

// datesAround returns the days before and after a date that a text names as a bound, written like the date that was sent.
func datesAround(sent any, text string) []any {
	like, isTime := parseTime(sent)
	bound, err := time.Parse(time.DateOnly, isoDate.FindString(strings.ReplaceAll(text, like.Format(time.DateOnly), "")))
	if !isTime || like.isClock() || err != nil || layoutIn(text) != "" {
		return nil
	}
	return []any{bound.AddDate(0, 0, -1).Format(like.layout), bound.AddDate(0, 0, 1).Format(like.layout)}
}

var (
	strftimeLetters = strings.NewReplacer("%Y", "2006", "%m", "01", "%d", "02", "%H", "15", "%M", "04", "%S", "05")
	phpLetters      = strings.NewReplacer("Y", "2006", "m", "01", "d", "02", "H", "15", "i", "04", "s", "05")
)

var layoutLetters = strings.NewReplacer("yyyy", "2006", "hh:mm", "15:04", "mm", "01", "dd", "02", "ss", "05", "'t'", "T", "t", "T")

// layoutIn returns the form of date that a text spells out, as a layout of the package time, or "".
func layoutIn(text string) string {
	return cmp.Or(layoutLetters.Replace(strings.ToLower(layout.FindString(text))),
		strftimeLetters.Replace(strftime.FindString(text)), phpLetters.Replace(phpLayout.FindString(text)), goLayout.FindString(text))
}
