package secret

import (
	"regexp"
	"strings"
)

// longestName bounds the look back from a colon or an equals sign.
const longestName = 80

// scanner finds the values that their surroundings or their shape mark as secret. It takes any
// text, since bodies come cut off and URLs come inside sentences.
type scanner struct {
	vault *Vault
	text  string
	found []match
	// scanned is where the last list or object of each secrecy ended, so that those within it are not read again.
	scanned [chosen + 1]int
}

func (s *scanner) scan() []match {
	for i := 0; i < len(s.text); i++ {
		var start, end int
		switch s.text[i] {
		case '=':
			start, end = s.parameterValue(i)
		case ':':
			if start, end = userinfo(s.text, i); start == end {
				start, end = s.namedValue(i, i+1)
			}
		case ' ':
			if strings.HasPrefix(s.text[i:], " is ") {
				start, end = s.namedValue(i, i+len(" is "))
			}
		case '>':
			start, end = s.elementText(i)
		case '-':
			start, end = shaped(s.text, i, "-----BEGIN ", privateKey)
		case 'e':
			start, end = shaped(s.text, i, "eyJ", webToken)
		}
		if start < end {
			s.found, i = append(s.found, match{start: start, end: end}), end-1
		}
	}
	return s.found
}

var (
	// privateKey leaves the PEM lines around the key, which tell the reader what it was. Its end may be cut off.
	privateKey = regexp.MustCompile(`^-----BEGIN [A-Z0-9 ]*PRIVATE KEY[A-Z ]*-----((?:-?[^-"])+)`)
	webToken   = regexp.MustCompile(`^(eyJ[\w-]{8,}\.eyJ[\w-]*(?:\.[\w-]*)?)`)
)

// shaped finds the group of a pattern that starts with prefix at i.
func shaped(text string, i int, prefix string, pattern *regexp.Regexp) (start, end int) {
	if !strings.HasPrefix(text[i:], prefix) || i > 0 && isLetter(text[i-1]) && !endsInEscape(text[:i]) {
		return 0, 0
	}
	if at := pattern.FindStringSubmatchIndex(text[i:]); at != nil {
		return i + at[2], i + at[3]
	}
	return 0, 0
}

// parameterValue finds the value of a secret name=value whose equals sign is at i.
func (s *scanner) parameterValue(i int) (start, end int) {
	if !s.vault.Hides(s.text[nameStart(s.text, i):i]) {
		return 0, 0
	}
	return i + 1, spanUntil(s.text, i+1, "&;# \t\r\n\"'<>\\")
}

// elementText finds the text of a secret XML element whose start tag ends at i.
func (s *scanner) elementText(i int) (start, end int) {
	from := nameStart(s.text, i)
	if !strings.HasSuffix(s.text[:from], "<") || !s.vault.Hides(s.text[from:i]) {
		return 0, 0
	}
	if end = spanUntil(s.text, i+1, "<"); !strings.HasPrefix(s.text[end:], "</") {
		return 0, 0
	}
	return i + 1, end
}

// userinfo finds what stands between the "://" at i and an "@".
func userinfo(text string, i int) (start, end int) {
	if !strings.HasPrefix(text[i:], "://") {
		return 0, 0
	}
	start = i + len("://")
	at := strings.LastIndexByte(text[start:spanUntil(text, start, "/?# \t\r\n\"<>\\")], '@')
	return start, start + max(at, 0)
}

// namedValue finds the JSON value at from, if the name that ends at nameEnd is a secret's. That is a member, as in
// `"token": "a"`, or a message, as in `$.token is "a"`. The JSON may itself be inside a JSON string, with its quotes escaped.
func (s *scanner) namedValue(nameEnd, from int) (start, end int) {
	before, quote := strings.TrimRight(s.text[:nameEnd], " \t"), `"`
	if strings.HasSuffix(before, `\"`) {
		quote = `\"`
	}
	before, isMember := strings.CutSuffix(before, quote)
	value := strings.TrimLeft(s.text[from:], " \t\r\n")
	if value == "" || !strings.Contains(`"\[{0123456789`, value[:1]) {
		return 0, 0
	}
	name := before[nameStart(before, len(before)):]
	if isMember {
		name = before[max(len(before)-longestName, 0):]
		name = name[strings.LastIndexByte(name, '"')+1:]
	}
	start = len(s.text) - len(value)
	switch level := s.vault.secrecyOf(name); {
	case level == harmless:
	case value[0] == '[' || value[0] == '{':
		s.collection(start, quote, level)
	case level == several && !strings.HasSuffix(name, "]"): // max_tokens is a count, and tokens[2] a token.
	case strings.HasPrefix(value, quote):
		return start + len(quote), stringEnd(s.text, start+len(quote), quote)
	case level == chosen && isDigit(value[0]):
		return start, numberEnd(s.text, start)
	}
	return 0, 0
}

// collection finds the secrets in the list or object that starts at from. Unless the user chose its name,
// what describes them stays: ids, dates, scopes, and sentences such as those of a validation error.
func (s *scanner) collection(from int, quote string, level secrecy) {
	if from < s.scanned[level] || strings.HasPrefix(s.text[from:], Masked) {
		return
	}
	key, depth, i := "", 0, from
	for ; i < len(s.text) && (depth > 0 || i == from); i++ {
		switch c := s.text[i]; {
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		case isDigit(c) && level == chosen:
			s.found = append(s.found, match{start: i, end: numberEnd(s.text, i)})
			i = numberEnd(s.text, i) - 1
		case strings.HasPrefix(s.text[i:], quote):
			start := i + len(quote)
			end := stringEnd(s.text, start, quote)
			i = min(end+len(quote), len(s.text)) - 1
			if text := s.text[start:end]; strings.HasPrefix(strings.TrimLeft(s.text[i+1:], " \t"), ":") {
				key = text
			} else if text != "" && (level == chosen || isSecretItem(key, text)) {
				s.found = append(s.found, match{start: start, end: end})
			}
		}
	}
	s.scanned[level] = i
}

// isSecretItem judges a string within a collection of secrets by the last key before it, if there is one.
func isSecretItem(key, text string) bool {
	switch key = strings.ToLower(key); {
	case key == "" || key == "value" || key == "key":
		return !strings.Contains(text, " ")
	case strings.HasSuffix(key, "id") || strings.HasSuffix(key, "name"):
		return false
	}
	return looksRandom(text)
}

func numberEnd(text string, from int) int {
	return len(text) - len(strings.TrimLeft(text[from:], "0123456789."))
}

func stringEnd(text string, from int, quote string) int {
	for i := from; i < len(text); i++ {
		if strings.HasPrefix(text[i:], quote) {
			return i
		}
		if text[i] == '\\' {
			i++
		}
	}
	return len(text)
}

func nameStart(text string, end int) int {
	from := end
	for from > 0 && end-from < longestName {
		if c := text[from-1]; !isLetter(c) && !isDigit(c) && strings.IndexByte("_-.[]", c) < 0 {
			break
		}
		from--
	}
	return from
}

func spanUntil(text string, from int, stops string) int {
	if n := strings.IndexAny(text[from:], stops); n >= 0 {
		return from + n
	}
	return len(text)
}
