package fuzz

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var (
	// oddCharacters have no meaning in a query language, a path or a shell.
	oddCharacters = []string{
		"\x00", "\a", "\b", "\t", "\n", "\r", "\x1b", "\x7f", " ", "\u0085", "\u00a0", "\u00ad", "\u0301", "\u200b", "\u200d", "\u2028", "\u202e",
		"\ufeff", "\ufffd", "\uffff", "\U0010ffff", "\xff", "é", "İ", "ß", "ǅ", "Ⱥ", "ع", "中", "😀", "𝕏",
	}
	// A text that is written gets one of these at most, and nothing after it: a quote must not be able to end a statement early.
	punctuation      = []string{"'", `"`, "<", "&", "(", "[", "{", "{{", "+", "=", "?"}
	prosePunctuation = []string{"%", "%s", "%zz", "*", "_", `\`, "${", "<a", "]]>", ":", ",", "/"}
	// oddWords stand for a whole text in a read.
	oddWords = []string{"", "null", "undefined", "NaN", "true", "0", "-1", "1e999", "[]", "{}", "-", "a,b", "a:b", "1,x"}

	oddDates = []string{
		"0000-00-00", "0001-01-01", "1969-12-31", "2023-02-30", "2024-02-29", "2038-01-19", "9999-12-31", "10000-01-01", "-0001-01-01",
	}
	oddClocks = []string{"T00:00:00Z", "T23:59:60Z", "T24:00:00Z", "T03:14:08Z", "T00:00:00+23:59", "T23:59:59-12:00", "T12:00:00.123456789012Z", "T12:00:00"}

	// extremes lie at the ends of the usual types of number.
	extremes = []json.Number{
		"0", "-1", "-0", "127", "128", "255", "256", "32767", "32768", "65535", "65536", "2147483647", "2147483648", "-2147483648", "-2147483649",
		"4294967295", "4294967296", "9007199254740993", "9223372036854775807", "9223372036854775808", "-9223372036854775808",
		"18446744073709551615", "0.5", "0.000000001", "1e308", "1e-320",
	}
)

func pick[T any](r *rand.Rand, choices []T) T { return choices[r.IntN(len(choices))] }

// oneIn is true once in n times.
func oneIn(r *rand.Rand, n int) bool { return r.IntN(n) == 0 }

// draw chooses a change of the input.
func (in *input) draw(r *rand.Rand) change {
	c := change{input: in}
	switch {
	case in.Optional && oneIn(r, 8):
	case len(in.listed) > 0 && (!in.random || in.Form == generate.Listed || oneIn(r, 5)):
		c.listed = &in.listed[r.IntN(len(in.listed))]
	case len(in.shown) > 0 && oneIn(r, 5):
		c.value = pick(r, in.shown)
	case !in.random:
	case in.Form == generate.Number:
		c.value = in.number(r)
	case in.Form == generate.Flag:
		c.value = oneIn(r, 2)
	case in.Form == generate.Array:
		c.items = 1 + r.IntN(1+r.IntN(mostItems))
		c.repeats = c.items > 1 && oneIn(r, 3)
	case in.isDate():
		c.value = in.date(r)
	case in.Form == generate.Listed && (!in.free || in.Flat.Kind() != schema.String):
	case in.free && in.most == 0 && oneIn(r, 6):
		c.value = pick(r, oddWords)
	case in.free && oneIn(r, 2):
		c.value = in.text(r)
	default:
		c.ending = in.text(r)
	}
	return c
}

func (in *input) isDate() bool { return in.Form == generate.Date || in.Form == generate.DateTime }

// date is an odd one, or any from 1970 to 2099.
func (in *input) date(r *rand.Rand) string {
	const lastSecond = 4_102_444_799
	moment := time.Unix(r.Int64N(lastSecond), 0).UTC()
	day, clock := moment.Format(time.DateOnly), moment.Format("T15:04:05Z")
	if oneIn(r, 3) {
		day = pick(r, oddDates)
	}
	if oneIn(r, 3) {
		clock = pick(r, oddClocks)
	}
	if in.Form == generate.Date {
		return day
	}
	return day + clock
}

// text has no digits, and so adds nothing to a number that is sent as text.
func (in *input) text(r *rand.Rand) string {
	const longest = 2000
	switch r.IntN(6) {
	case 0:
		length := longest
		if most := in.Flat.MaxLength; most != nil {
			length = min(max(*most, 1), longest)
		}
		return strings.Repeat(pick(r, []string{"x", "x", "中", "😀"}), 1+r.IntN(1+r.IntN(length)))
	case 1:
		return pick(r, punctuation)
	case 2:
		if in.free {
			return pick(r, punctuation) + pick(r, prosePunctuation) + pick(r, punctuation)
		}
	case 3:
		if in.prose {
			return pick(r, prosePunctuation)
		}
	}
	var text strings.Builder
	for range 1 + r.IntN(3) {
		if letter := 0x80 + r.Int32N(0x3000); unicode.IsLetter(letter) && !unicode.Is(unicode.Lm, letter) && oneIn(r, 4) {
			text.WriteRune(letter)
		} else {
			text.WriteString(pick(r, oddCharacters))
		}
	}
	return text.String()
}

// usualMost is the size up to which any number may be drawn. Past it there are only the extremes.
const usualMost = 100_000

// number is mostly valid. Where the schema leaves a wide range, small numbers are as likely as large ones.
func (in *input) number(r *rand.Rand) json.Number {
	if extreme := pick(r, extremes); oneIn(r, 4) && (in.most == 0 || math.Abs(float(extreme, 0)) <= in.most) {
		return extreme
	}
	most := in.most
	if most == 0 {
		most = usualMost
	}
	low := max(float(in.Flat.Minimum, -most), float(in.Flat.ExclusiveMinimum, -most), -most)
	high := min(float(in.Flat.Maximum, most), float(in.Flat.ExclusiveMaximum, most), most)
	n := math.Expm1(r.Float64() * math.Log1p(most))
	switch {
	case low <= high && high-low < most, in.most == 0 && low <= high && high < most && low > -most:
		n = low + r.Float64()*(high-low)
	case oneIn(r, 8):
		n = -n
	}
	step := in.Step()
	if in.Flat.Kind() == schema.Number && in.Flat.MultipleOf == "" && oneIn(r, 2) {
		step /= 1000
	}
	return numberOf(math.Round(n/step) * step)
}

// float returns a number's value, or else what stands for none.
func float(n json.Number, none float64) float64 {
	if f, err := n.Float64(); err == nil {
		return f
	}
	return none
}

// numberOf rounds away the error that a multiple of a step such as 0.01 has.
func numberOf(f float64) json.Number {
	const digits = 1e6
	if f = math.Round(f*digits) / digits; f == 0 {
		return "0"
	}
	return json.Number(strconv.FormatFloat(f, 'f', -1, 64))
}
