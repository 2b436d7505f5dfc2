package secret

import "strings"

// longestName bounds the look back from a colon or an equals sign.
const longestName = 80

// maskByName hides values that their surroundings mark as secret. It takes any
// text, since bodies come cut off and URLs come inside sentences.
func maskByName(text string) string {
	var masked strings.Builder
	done := 0
	for i := 0; i < len(text); i++ {
		var start, end int
		switch text[i] {
		case '=':
			start, end = parameterValue(text, i)
		case ':':
			if start, end = userinfo(text, i); start == end {
				start, end = memberValue(text, i)
			}
		}
		if start == end {
			continue
		}
		masked.WriteString(text[done:start])
		masked.WriteString(Masked)
		done, i = end, end-1
	}
	if done == 0 {
		return text
	}
	return masked.String() + text[done:]
}

// parameterValue finds the value of a sensitive name=value whose equals sign is at i.
func parameterValue(text string, i int) (start, end int) {
	from := nameStart(text, i)
	if from == i || !Sensitive(text[from:i]) {
		return 0, 0
	}
	return i + 1, spanUntil(text, i+1, "&;# \t\r\n\"'<>\\")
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

// memberValue finds the string of a sensitive JSON member whose colon
// is at i. The JSON may itself be inside a JSON string, with its quotes escaped.
func memberValue(text string, i int) (start, end int) {
	key := strings.TrimRight(text[:i], " \t")
	quote := `"`
	if strings.HasSuffix(key, `\"`) {
		quote = `\"`
	}
	key, quoted := strings.CutSuffix(key, quote)
	if !quoted {
		return 0, 0
	}
	from := nameStart(key, len(key))
	if !strings.HasSuffix(key[:from], `"`) || !Sensitive(key[from:]) {
		return 0, 0
	}
	start = len(text) - len(strings.TrimLeft(text[i+1:], " \t\r\n"))
	if strings.HasPrefix(text[start:], quote) {
		start += len(quote)
		return start, stringEnd(text, start, quote)
	}
	return 0, 0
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
