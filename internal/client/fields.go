package client

import (
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Tokens returns the members of a comma-separated header, over all its lines,
// as they were written. A comma inside quotes separates nothing.
func Tokens(h http.Header, name string) []string {
	var tokens []string
	for _, line := range h.Values(name) {
		for line != "" {
			var token string
			if token, line = cutUnquoted(line, ','); token != "" {
				tokens = append(tokens, token)
			}
		}
	}
	return tokens
}

// cutUnquoted cuts at the first separator outside a quoted string, and trims what is before it.
func cutUnquoted(text string, separator byte) (before, after string) {
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\' && quoted:
			i++
		case c == separator && !quoted:
			return strings.TrimSpace(text[:i]), text[i+1:]
		}
	}
	return strings.TrimSpace(text), ""
}

// Links returns the targets in Link headers (RFC 8288), unresolved, by their
// relation in lower case. The first link of a relation counts.
func Links(h http.Header) map[string]string {
	links := map[string]string{}
	for _, line := range h.Values("Link") {
		for {
			_, rest, opened := strings.Cut(line, "<")
			target, rest, closed := strings.Cut(rest, ">")
			if !opened || !closed {
				break
			}
			var parameters string
			parameters, line = cutUnquoted(rest, ',')
			for _, relation := range relations(parameters) {
				if _, seen := links[relation]; !seen {
					links[relation] = strings.TrimSpace(target)
				}
			}
		}
	}
	return links
}

func relations(parameters string) []string {
	for parameters != "" {
		var parameter string
		parameter, parameters = cutUnquoted(parameters, ';')
		if name, value, _ := strings.Cut(parameter, "="); strings.EqualFold(strings.TrimSpace(name), "rel") {
			return strings.Fields(strings.ToLower(strings.Trim(value, "\"' \t")))
		}
	}
	return nil
}

// RetryAfter returns the wait that a response asks for. A date is measured
// against the response's own Date where it has one, for clocks differ.
func RetryAfter(h http.Header, now time.Time) (wait time.Duration, ok bool) {
	const longest = 365 * 24 * time.Hour
	value := strings.TrimSpace(h.Get("Retry-After"))
	if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds >= 0 {
		return time.Duration(min(seconds, longest.Seconds()) * float64(time.Second)), true
	}
	at, err := http.ParseTime(value)
	if err != nil {
		return 0, false
	}
	if date, err := http.ParseTime(h.Get("Date")); err == nil {
		now = date
	}
	return min(max(at.Sub(now), 0), longest), true
}
