package generate

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Names that RFC 2606 reserves, and that never resolve. Mail goes under
// .example because common validators refuse addresses under .test and .invalid.
const (
	reservedHost = "apiconform.test"
	reservedMail = "apiconform.example"
	// reservedDotCom is reserved too, for patterns that demand a short or familiar ending.
	reservedDotCom = "example.com"
)

// stock holds values that vary neither with the run nor with the day.
var stock = map[sense][]string{
	countryText:         {"US", "DE", "USA", "us"},
	currencyText:        {"USD", "EUR", "usd"},
	languageText:        {"en", "de", "en-US", "eng"},
	localeText:          {"en-US", "en_US", "de-DE", "en"},
	zoneText:            {"UTC", "Europe/London", "+00:00"},
	colourText:          {"#336699", "336699", "#369", "blue"},
	postcodeText:        {"10001", "10115"},
	versionText:         {"1.0.0", "1", "v1", "1.0"},
	mediaTypeText:       {"text/plain", "application/json"},
	cronText:            {"0 0 1 1 *", "0 0 0 1 1 *", "0 0 0 1 1 ?"},
	quartzText:          {"0 0 0 1 1 ?", "0 0 0 1 1 *", "0 0 1 1 *"},
	jsonText:            {"{}", "[]"},
	durationText:        {"PT1H", "P1D", "PT30M"},
	relativePointerText: {"0", "1"},
}

// plausible lists the ways to write a value of a sense, the commonest first.
func (b *builder) plausible(p place, s sense) []string {
	r := b.random(p.where, p.variant)
	mark := b.mark(r)
	switch s {
	case uuidText:
		return []string{uuid(r)}
	case emailText:
		return []string{mark + "@" + reservedMail, mark + "@a.test", mark[len(mark)-3:] + "@a.test", mark + "@" + reservedDotCom}
	case urlText:
		return []string{
			"https://" + reservedHost + "/" + mark, "http://" + reservedHost + "/" + mark, "https://" + reservedHost,
			"https://a.test/" + mark[len(mark)-3:], "https://" + reservedDotCom + "/" + mark, "https://" + reservedDotCom, "/" + mark,
		}
	case hostText:
		return []string{"h" + mark + "." + reservedHost, "h" + mark + ".test", "a.test", reservedDotCom}
	case ipv4Text:
		return []string{fmt.Sprint("192.0.2.", 1+r.IntN(254))}
	case ipv6Text:
		return []string{fmt.Sprintf("2001:db8::%x:%x", 1+r.IntN(0xfffe), 1+r.IntN(0xfffe))}
	case networkText:
		return []string{"192.0.2.0/24", "198.51.100.0/24", "2001:db8::/32"}
	case macText:
		return []string{fmt.Sprintf("00:00:5e:00:53:%02x", r.IntN(256))}
	case phoneText:
		// 555-0100 to 555-0199 are set aside for fiction.
		line := fmt.Sprintf("01%02d", r.IntN(100))
		return []string{"+1202555" + line, "202555" + line, "202-555-" + line, "1202555" + line}
	case passwordText:
		// One password a request, so that its confirmation agrees.
		mark = b.mark(b.random("password", p.variant))
		return []string{"Zq7!" + mark, "Zq7@" + mark[len(mark)-4:], "Zq7" + mark}
	case dateText, dateTimeText, timeText:
		return b.times(p, s)
	case integerText, decimalText:
		return b.numerals(p, s, r)
	case base64Text:
		return append(encodedFile(p, mark), base64.StdEncoding.EncodeToString([]byte(mark+"x")), base64.StdEncoding.EncodeToString([]byte(mark[len(mark)-3:])))
	case fileText:
		return []string{b.file(p, mark)}
	case pointerText:
		return []string{"/" + mark}
	}
	if s.isKey() {
		return b.key(p, s)
	}
	values := stock[s]
	start := p.variant % max(len(values), 1)
	return append(values[start:len(values):len(values)], values[:start]...)
}

// mark returns letters and digits that belong to one place. For a write they start with the run's token.
func (b *builder) mark(r *rand.Rand) string {
	if b.opts.Unique {
		return b.token + draw(r, lowerCase+digits, 5)
	}
	return draw(r, lowerCase, 5)
}

const (
	lowerCase = "abcdefghijklmnopqrstuvwxyz"
	digits    = "0123456789"
	hexDigits = "0123456789abcdef"
)

func draw(r *rand.Rand, alphabet string, n int) string {
	out := make([]byte, n)
	for i := range out {
		out[i] = alphabet[r.IntN(len(alphabet))]
	}
	return string(out)
}

func uuid(r *rand.Rand) string {
	hex := draw(r, hexDigits, 30)
	return hex[:8] + "-" + hex[8:12] + "-4" + hex[12:15] + "-" + draw(r, "89ab", 1) + hex[15:18] + "-" + hex[18:]
}

// moment orders the ends of a range, and puts births and records of events in the past.
func (b *builder) moment(n name, variant int) time.Time {
	days := 3
	switch {
	case n.has("birth", "birthday", "birthdate", "dob", "born"):
		days = -30 * 365
	case n.closes():
		days = 9
	case n.has("from", "since", "after", "gte", "gt", "min"):
		days = -7
	case n.opens():
		days = 2
	case n.has("created", "updated", "modified", "published", "issued", "occurred", "recorded", "last", "timestamp"):
		days = -2
	}
	return b.today.AddDate(0, 0, days+variant).Add(12 * time.Hour)
}

func (b *builder) times(p place, s sense) []string {
	n := nameOf(p.Name)
	at := b.moment(n, p.variant).In(cmp.Or(b.Times.Zone, time.UTC))
	clock := at.Add(time.Duration(p.variant) * time.Minute)
	if n.closes() {
		clock = clock.Add(time.Hour)
	}
	stamps := []string{at.Format(time.RFC3339), at.Format("2006-01-02T15:04:05.000Z07:00"), at.Format("2006-01-02T15:04:05"), at.Format(time.DateTime)}
	if b.Times.Layout != "" {
		stamps = slices.Insert(stamps, 0, at.Format(b.Times.Layout))
	} else if b.Times.Unit != 0 {
		stamps = slices.Insert(stamps, 0, strconv.FormatInt(b.Times.unix(at), 10))
	}
	dates := []string{at.Format(time.DateOnly), at.Format("20060102")}
	clocks := []string{clock.Format("15:04:05Z07:00"), clock.Format(time.TimeOnly), clock.Format("15:04")}
	switch s {
	case dateText:
		return append(dates, stamps...)
	case timeText:
		return clocks
	}
	return append(append(stamps, dates...), clocks...)
}

func (b *builder) numerals(p place, s sense, r *rand.Rand) []string {
	n := b.plausibleNumber(p) + int64(p.variant)
	if b.opts.Unique && identifies(p) {
		large := gridOf(&schema.Schema{}, schema.Integer).high(math.MaxInt32, r.Float64())
		return []string{string(numberText(large))}
	}
	whole := strconv.FormatInt(n, 10)
	if s == decimalText {
		return []string{whole, whole + ".00"}
	}
	return []string{whole}
}
