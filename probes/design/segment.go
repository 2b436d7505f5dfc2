package design

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var (
	// anyVersion fits v1, v2beta1, v1.2, v20190101, 2.0, 2019-01-01 and {apiVersion}.
	anyVersion = regexp.MustCompile(`(?i)^(v\d+([._-]?(\d+|alpha|beta|rc|preview|p))*|v(alpha|beta|rc|preview)\d*|\d+\.\d+(\.\d+)?|\d{4}-\d\d-\d\d|v\{[^}]*\}|\{(api.?)?version\})$`)
	// formatSuffix fits what names a format or a server's technology.
	formatSuffix = regexp.MustCompile(`(?i)\.(jsonp?|xml|ya?ml|html?|csv|txt|pdf|xlsx?|rss|atom|php|jsp|aspx?|do|action|\{[^}]*(format|ext|extension|suffix|type)\})$`)
)

// segment is a part of a path that carries meaning. The verb of /books/{id}:archive is one of its own.
type segment struct {
	// name is unescaped, and has no format suffix.
	name   string
	suffix string
	// id is set where the client fills in some of it.
	id bool
	// custom is set for a verb after a colon.
	custom bool
	// base is set for what comes before the resources: the base path, and all up to /api or the version.
	base bool
}

// template is an operation's whole path.
type template []segment

func fullPath(op *model.Operation) string { return op.Prefix + op.Path }

func templateOf(op *model.Operation) template {
	t := split(op.Prefix)
	base := len(t)
	t = append(t, split(op.Path)...)
	for i, s := range t {
		// An id that follows a name picks a record, be it called {version}.
		if s.id && i > base && !strings.HasPrefix(s.name, "v{") {
			break
		}
		if strings.EqualFold(s.name, "api") || s.version() {
			base = max(base, i+1)
		}
	}
	for i := range base {
		t[i].base = true
	}
	return t
}

func split(path string) template {
	var t template
	for text := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '/' }) {
		if plain, err := url.PathUnescape(text); err == nil {
			text = plain
		}
		if i := strings.LastIndex(text, ":"); i > 0 && i < len(text)-1 && !strings.ContainsAny(text[i:], "{}") {
			verb := newSegment(text[i+1:])
			verb.custom = true
			t = append(t, newSegment(text[:i]), verb)
			continue
		}
		t = append(t, newSegment(text))
	}
	return t
}

func newSegment(text string) segment {
	suffix := formatSuffix.FindString(text)
	name := strings.TrimSuffix(text, suffix)
	return segment{name: name, suffix: suffix, id: strings.Contains(name, "{") || strings.HasPrefix(name, ":")}
}

// version takes {version} for the API's, which holds only before the first id.
func (s segment) version() bool { return anyVersion.MatchString(s.name) }

// own is the template without its base.
func (t template) own() template {
	return slices.DeleteFunc(slices.Clone(t), func(s segment) bool { return s.base })
}

// at returns the zero segment outside the template.
func (t template) at(i int) segment {
	if i < 0 || i >= len(t) {
		return segment{}
	}
	return t[i]
}

func (t template) last() segment { return t.at(len(t) - 1) }

// belowActions reports the last segment of /books/{id}/actions/publish.
func (t template) belowActions(i int) bool { return strings.EqualFold(t.at(i-1).name, "actions") }

// onResource reports a path whose last segment follows a record or a collection.
func (t template) onResource() bool {
	before := t.at(len(t) - 2)
	return before.id || lexicon.Plural(before.name)
}
