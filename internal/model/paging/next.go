package paging

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

var (

	// linkValue is a target with its parameters (RFC 8288, 3).
	linkValue = regexp.MustCompile(`<([^>]*)>((?:"[^"]*"|[^"<])*)`)
	relations = regexp.MustCompile(`(?i);\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))`)
)

// sequel is what an answer says about the page after it.
type sequel struct {
	// more and last are both unset where it does not say.
	more, last bool
	// token is a value for the cursor, or nil.
	token any
	// query is that of a link, or nil, and path is where the link leads.
	query url.Values
	path  string
}

// LeadsOn reports whether the answer to a turn says that another page follows.
func (l *List) LeadsOn(x *client.Exchange, asked Turn) bool { return l.sequel(x, asked).more }

func (l *List) sequel(x *client.Exchange, asked Turn) sequel {
	f := l.facts(x)
	s := l.pointer(x, f, asked)
	for name, value := range f {
		flag, isFlag := value.(bool)
		switch {
		case !isFlag:
		case vocabulary.Paging.More[name] && !flag, vocabulary.Paging.Last[name] && flag:
			return sequel{last: true}
		case vocabulary.Paging.More[name], vocabulary.Paging.Last[name]:
			s.more, s.last = true, false
		}
	}
	return s
}

// pointer finds the link or the token that leads on.
func (l *List) pointer(x *client.Exchange, f facts, asked Turn) sequel {
	if l.override.Next != "" {
		body, _ := envelope.Body(x)
		value, _ := envelope.At(body, l.override.Next)
		return l.read(value)
	}
	links := linksOf(x, f)
	if target, ok := links["next"]; ok {
		return l.read(target)
	}
	s := sequel{last: links["first"] != "" || links["last"] != "" || links["prev"] != ""}
	for _, name := range vocabulary.Paging.Next {
		if value, ok := f[name]; ok {
			if s = l.read(value); s.more {
				return s
			}
		}
	}
	if s.last || l.Cursor == nil || l.promisesNext() {
		return s
	}
	// A member named like the cursor is the next one, unless it repeats the request's.
	if value := f[words.Fold(l.Cursor.Leaf)]; envelope.Text(value) != envelope.Text(asked.At) && l.read(value).more {
		return l.read(value)
	}
	return s
}

// read makes sense of a member that points to the next page.
func (l *List) read(value any) sequel {
	if object, ok := value.(map[string]any); ok {
		for _, name := range []string{"href", "url", "uri", "link", "cursor", "after", "token", "startingafter", "offset", "page"} {
			if inner, ok := envelope.Field(object, name); ok {
				return l.read(inner)
			}
		}
		return sequel{more: len(object) > 0}
	}
	text := envelope.Text(value)
	if _, isFlag := value.(bool); isFlag {
		return sequel{more: text == "true", last: text == "false"}
	}
	if text == "" || text == "0" || text == "-1" {
		return sequel{last: true}
	}
	if !strings.Contains(text, "?") && !strings.Contains(text, "://") {
		return sequel{more: true, token: value}
	}
	// HAL appends a template such as {&sort}.
	text, _, _ = strings.Cut(text, "{&")
	if target, err := url.Parse(text); err == nil && target.RawQuery != "" {
		return sequel{more: true, query: l.parseQuery(target.RawQuery), path: target.Path}
	}
	return sequel{more: true}
}

// parseQuery keeps the pairs with a semicolon, which net/url drops. A semicolon
// is part of a value, unless one of the operation's parameters follows it.
func (l *List) parseQuery(query string) url.Values {
	for _, p := range l.op.Parameters {
		query = strings.ReplaceAll(query, ";"+p.Name+"=", "&"+p.Name+"=")
	}
	values, _ := url.ParseQuery(strings.ReplaceAll(query, ";", "%3B")) // It returns the pairs that it could read.
	return values
}

// linksOf returns targets by relation, from the Link header and from a `links` array.
func linksOf(x *client.Exchange, f facts) map[string]string {
	links := map[string]string{}
	listed, _ := f["links"].([]any)
	for _, link := range listed {
		rel, _ := envelope.Field(link, "rel")
		href, _ := envelope.Field(link, "href")
		links[envelope.Text(rel)] = envelope.Text(href)
	}
	for _, link := range linkValue.FindAllStringSubmatch(strings.Join(x.Header.Values("Link"), ","), -1) {
		if rel := relations.FindStringSubmatch(link[2]); rel != nil {
			for name := range strings.FieldsSeq(strings.ToLower(rel[1] + rel[2])) {
				links[name] = link[1]
			}
		}
	}
	return links
}

// promisesNext reports whether the spec documents a member or a header that points to the next page.
func (l *List) promisesNext() bool {
	success := l.op.Success()
	isNext := func(p schema.Property) bool { return slices.Contains(vocabulary.Paging.Next, words.Fold(p.Name)) }
	return hasFact(l.body(), envelopeDepth, isNext) || success != nil && slices.ContainsFunc(success.Headers, func(h *spec.Parameter) bool {
		return slices.Contains(vocabulary.Paging.Next, words.Fold(headerFact(h.Name)))
	})
}

// Linked reports whether the spec documents a way to the next page in the answer: a Link header, or a member.
func (l *List) Linked() bool {
	success := l.op.Success()
	return l.override.Next != "" || l.promisesNext() ||
		success != nil && slices.ContainsFunc(success.Headers, func(h *spec.Parameter) bool { return strings.EqualFold(h.Name, "Link") })
}
