package generate

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// maxText bounds the length of a generated string.
	maxText = 70_000
	// charactersPerStep charges long strings to the budget, which so bounds a request's size too.
	charactersPerStep = 100
)

// text prefers a string that its pattern matches from end to end: Java and
// others anchor every pattern, whatever JSON Schema says.
func (b *builder) text(p place, flat *schema.Schema) (any, error) {
	least, _ := lengths(flat)
	if least > maxText {
		return nil, fmt.Errorf("%s needs %d characters, more than the %d that are generated", p.where, least, maxText)
	}
	b.steps += least / charactersPerStep
	var rest []any
	for text := range b.texts(p, flat) {
		if (text != "" || !p.textual()) && b.spans(flat, text) && travels(p, text) && valid(flat, text) {
			return text, nil
		}
		rest = append(rest, text)
	}
	return firstValid(p, flat, rest)
}

func lengths(flat *schema.Schema) (least, most int) {
	return max(*cmp.Or(flat.MinLength, new(0)), 0), max(*cmp.Or(flat.MaxLength, new(math.MaxInt32)), 0)
}

// texts yields candidates, the best first.
func (b *builder) texts(p place, flat *schema.Schema) iter.Seq[string] {
	return func(yield func(string) bool) {
		s := p.sense(flat)
		if p.isBody() && p.syntax == wire.Raw && s == freeText && flat.Pattern == nil {
			s = fileText
		}
		for _, from := range b.origins(p, flat, s) {
			for _, text := range b.textsFrom(from, p, flat, s) {
				if !yield(text) {
					return
				}
			}
		}
		for text := range b.samples(p, flat, -1) {
			if !yield(text) {
				return
			}
		}
	}
}

// origin is where candidates for a string come from.
type origin int

const (
	fromExamples origin = iota
	fromSense
	fromFreeText
	// fromAddresses is for a pattern that wants an address though the name does not say so.
	fromAddresses
)

// origins are in the order of preference.
func (b *builder) origins(p place, flat *schema.Schema, s sense) []origin {
	switch {
	// The private half of a key in an example may be known to anyone.
	case s.isKey(), b.opts.Unique && b.mustBeOwn(p, flat, s):
		return []origin{fromSense, fromFreeText, fromAddresses}
	case s == dateTimeText && flat.Format != "" && b.Times != (Times{}), s.addresses(), s == fileText && (!p.isBody() || flat.Format == "binary"), flat.Format != "" && (s == dateText || s == dateTimeText) && boundsPeriod(p):
		return []origin{fromSense, fromExamples, fromFreeText, fromAddresses}
	case b.opts.Unique && s == freeText && flat.Pattern == nil && nameOf(p.Name).isProse():
		return []origin{fromFreeText, fromExamples}
	}
	return []origin{fromExamples, fromSense, fromFreeText, fromAddresses}
}

func (b *builder) textsFrom(from origin, p place, flat *schema.Schema, s sense) []string {
	switch {
	case from == fromExamples:
		return reservedExamples(p, flat)
	case from == fromSense && s != freeText:
		return stretchedToFit(b.plausible(p, s), flat, s)
	case from == fromFreeText:
		return b.freeTexts(p, flat)
	case from == fromAddresses && flat.Pattern != nil:
		return slices.Concat(b.plausible(p, urlText), b.plausible(p, emailText), b.plausible(p, hostText), b.plausible(p, ipv4Text))
	}
	return nil
}

// boundsPeriod recognises dates whose examples go stale.
func boundsPeriod(p place) bool {
	n := nameOf(p.Name)
	return n.opens() || n.closes()
}

// mustBeOwn reports whether an example in this place could name another's record.
func (b *builder) mustBeOwn(p place, flat *schema.Schema, s sense) bool {
	n := nameOf(p.Name)
	switch s {
	case uuidText, emailText, passwordText:
		return true
	case freeText, unfamiliar, integerText:
		insists := b.insistence == overExamples && p.Param == nil && s == freeText && flat.Default == nil
		return insists || n.isHandle() || n.isLabel() || vocabulary.Refusals.Person.Ends(p.Name) || p.inPath() || p.Name == "" && len(p.Path) == 1
	}
	return n.isID()
}

func (b *builder) freeTexts(p place, flat *schema.Schema) []string {
	least, most := lengths(flat)
	text := b.freeText(p, least, most)
	if flat.Pattern == nil {
		if b.opts.Unique && nameOf(p.Name).isID() && exampleIsUUID(p, flat) {
			return append(b.plausible(p, uuidText), text)
		}
		return []string{text}
	}
	mark := b.mark(b.random(p.where, p.variant))
	return []string{text, strings.ToUpper(text), "T" + mark, "t-" + mark, "t_" + mark}
}

var uuidForm = regexp.MustCompile(`(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

func exampleIsUUID(p place, flat *schema.Schema) bool {
	return slices.ContainsFunc(p.examples(flat), func(v any) bool {
		text, _ := v.(string)
		return len(text) == 36 && uuidForm.MatchString(text)
	})
}

// freeText is lower-case letters and digits after a letter, which suits the
// most rules that a spec leaves unsaid. It keeps as much of the mark as fits.
func (b *builder) freeText(p place, least, most int) string {
	r := b.random(p.where, p.variant)
	mark := b.mark(r)
	text := "test" + mark
	switch {
	case len(text) <= most:
	case len(mark) < most:
		text = "t" + mark
	case b.opts.Unique && len(b.token)+2 <= most:
		text = mark[:most]
	default:
		text = draw(r, lowerCase, most)
	}
	return text + draw(r, lowerCase, max(least-len(text), 0))
}

// stretchedToFit lengthens values that are too short, within their form.
func stretchedToFit(texts []string, flat *schema.Schema, s sense) []string {
	least, _ := lengths(flat)
	fitted := make([]string, len(texts))
	for i, text := range texts {
		fitted[i] = stretched(text, s, least)
	}
	return fitted
}

// stretched pads text to n characters, where its form has room for padding.
func stretched(text string, s sense, n int) string {
	missing := n - len(text)
	if missing <= 0 {
		return text
	}
	switch s {
	case emailText, hostText:
		at := strings.IndexByte(text, '@') + 1
		if missing == 1 {
			return "a" + text
		}
		// Labels of a host name have 63 characters at most.
		labels := strings.Repeat(strings.Repeat("a", 39)+".", (missing-2)/40)
		return text[:at] + labels + strings.Repeat("a", missing-len(labels)-1) + "." + text[at:]
	case base64Text:
		return strings.Repeat("AAAA", (missing+3)/4) + text
	case freeText, unfamiliar, urlText, passwordText, fileText, pointerText:
		return text + strings.Repeat("a", missing)
	}
	return text
}

var (
	urlHost  = regexp.MustCompile(`(?i)\b([a-z][a-z0-9+.-]*://)[^/\s"'<>?#]+`)
	mailHost = regexp.MustCompile(`(\w@)[\w-]+(\.[\w-]+)*\.[a-zA-Z]{2,}`)
	bareHost = regexp.MustCompile(`(?i)\b([a-z0-9-]+\.)+(com|org|net|io|dev|edu|gov|co|uk|de|fr|cn|ru|jp|eu|cloud|local|internal)\b($|[^.\w])`)
	hostPort = regexp.MustCompile(`^(localhost|[\w-]+(\.[\w-]+)+)(:\d{2,5})$`)
)

// reservedExamples returns the examples with reserved names in place of real hosts.
func reservedExamples(p place, flat *schema.Schema) []string {
	var texts []string
	for _, example := range suggested(p, flat, schema.String) {
		texts = append(texts, withReservedHosts(wire.Text(example)))
	}
	return texts
}

func withReservedHosts(text string) string {
	address, bits, _ := strings.Cut(text, "/")
	if ip, err := netip.ParseAddr(address); err == nil {
		reserved, network := "192.0.2.1", "192.0.2.0/24"
		if ip.Is6() {
			reserved, network = "2001:db8::1", "2001:db8::/32"
		}
		if bits != "" {
			return network
		}
		return reserved
	}
	text = urlHost.ReplaceAllString(text, "${1}"+reservedHost)
	text = mailHost.ReplaceAllString(text, "${1}"+reservedMail)
	text = hostPort.ReplaceAllString(text, reservedHost+"${3}")
	return bareHost.ReplaceAllString(text, reservedHost+"${3}")
}
