package wire

import (
	"net/url"
	"strings"
)

// codec is the escaping that one part of a message needs.
type codec int

const (
	verbatim codec = iota
	pathText
	queryText
	reservedQueryText
	cookieText
)

func (c codec) escape(text string) string {
	switch c {
	case verbatim:
		return text
	case reservedQueryText:
		// Of RFC 3986's reserved characters, these would still change the query's meaning: & # + ; [ ]
		return percentEncode(text, ":/?@!$'()*,=")
	case cookieText:
		// RFC 6265's cookie-octet, less the percent sign.
		return percentEncode(text, "!#$&'()*+/:<=>?@[]^`{|}")
	}
	return percentEncode(text, "")
}

// escapeName keeps the $ of OData's "$top", which some servers look for as written.
func (c codec) escapeName(name string) string {
	switch c {
	case verbatim:
		return name
	case cookieText:
		return percentEncode(name, "!#$&'*+^`|")
	}
	return percentEncode(name, "$")
}

// unescape leaves text with a broken escape as it is, as lenient servers do.
func (c codec) unescape(text string) string {
	decode := url.PathUnescape
	switch c {
	case verbatim:
		return text
	case queryText, reservedQueryText:
		decode = url.QueryUnescape
	}
	if plain, err := decode(text); err == nil {
		return plain
	}
	return text
}

// percentEncode escapes all but the unreserved characters and those in keep.
func percentEncode(text, keep string) string {
	const hex = "0123456789ABCDEF"
	out := make([]byte, 0, 64)
	for _, c := range []byte(text) {
		letter := c|0x20 >= 'a' && c|0x20 <= 'z'
		if letter || c >= '0' && c <= '9' || strings.IndexByte("-._~", c) >= 0 || strings.IndexByte(keep, c) >= 0 {
			out = append(out, c)
		} else {
			out = append(out, '%', hex[c>>4], hex[c&0xF])
		}
	}
	if len(out) == len(text) {
		return text
	}
	return string(out)
}
