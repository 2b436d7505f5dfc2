package locate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
)

const (
	// mostHops reaches a spec through a page, its script and a list of groups.
	mostHops = 3
	// mostFetches ends a list of groups that a server makes up as it goes.
	mostFetches = 200
)

// Open is spec.Load, but a URL may also be that of a documentation page or of a list of groups. What these name is
// fetched from their own origin only, and several groups become one document.
func Open(ctx context.Context, location string, options spec.Options) (*spec.Document, error) {
	at, err := url.Parse(location)
	if err != nil || at.Scheme != "http" && at.Scheme != "https" || options.Fetch == nil {
		return spec.Load(ctx, location, options)
	}
	at.Fragment, at.RawFragment = "", ""
	o := &opener{ctx: ctx, options: options, home: at, seen: map[string]bool{}, bytesLeft: cmp.Or(options.MaxSize, spec.DefaultMaxSize)}
	doc, err := o.open(at, at, mostHops)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return doc, err
}

type opener struct {
	ctx       context.Context
	options   spec.Options
	home      *url.URL
	seen      map[string]bool
	bytesLeft int64
}

// leadError says why a page or a list of groups did not lead to a spec.
type leadError struct{ reason string }

func (e *leadError) Error() string { return e.reason }
func (e *leadError) Unwrap() error { return spec.ErrNotASpec }

// open reads what is at a URL. The names in a script are relative to its page.
func (o *opener) open(at, page *url.URL, hops int) (*spec.Document, error) {
	if o.seen[at.String()] = true; len(o.seen) > mostFetches || o.bytesLeft <= 0 {
		return nil, fmt.Errorf("%s leads to too many or too large documents; give one of them with --spec URL", Plain(o.home))
	}
	data, err := o.options.Fetch(o.ctx, at.String(), o.bytesLeft)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Plain(at), err)
	}
	o.bytesLeft -= int64(len(data))
	// A script can look like a broken spec, so it is not read as one.
	err = fmt.Errorf("%s: %w: it is a script", Plain(at), spec.ErrNotASpec)
	if path.Ext(at.Path) != ".js" || at == o.home {
		var doc *spec.Document
		if doc, err = spec.Parse(o.ctx, at.String(), data, o.options); !errors.Is(err, spec.ErrNotASpec) {
			return doc, err
		}
		page = at
	}
	if hops == 0 {
		return nil, err
	}
	if groups := groupsIn(at.Path, data); len(groups) > 0 {
		return o.join(page, groups, 0)
	}
	if !spec.IsViewer(data) {
		return nil, err
	}
	return o.fromPage(page, data, hops-1, err)
}

// fromPage returns notASpec where the page names nothing.
func (o *opener) fromPage(page *url.URL, text []byte, hops int, notASpec error) (*spec.Document, error) {
	if embedded := embeddedIn(text); embedded != nil {
		if doc, err := spec.Parse(o.ctx, page.String(), embedded, o.options); err == nil {
			return doc, nil
		}
	}
	err := notASpec
	// The config goes first, since a script that has one keeps the URL of an example beside it.
	for _, setup := range namedIn(text, setupName) {
		doc, cause := o.follow(page, setup, hops)
		if cause == nil {
			return doc, nil
		} else if errors.As(cause, new(*leadError)) {
			err = cause
		}
	}
	if named := specsIn(text); len(named) > 0 {
		return o.join(page, named, hops)
	}
	return nil, err
}

// join reads all that a page or a list names, and says in a notice what it took and what it left out.
func (o *opener) join(list *url.URL, groups []pointer, hops int) (*spec.Document, error) {
	var docs []*spec.Document
	var taken, left []string
	for _, g := range groups[:min(len(groups), mostFetches)] {
		doc, err := o.follow(list, g, hops)
		if err != nil {
			left = append(left, err.Error())
			continue
		}
		docs, taken = append(docs, doc), append(taken, fmt.Sprintf("%q at %s", cmp.Or(g.Name, doc.Title), doc.Source))
	}
	if len(docs) == 0 {
		return nil, &leadError{fmt.Sprintf("%s names a spec that cannot be read: %s", Plain(list), left[0])}
	}
	doc := docs[0]
	if len(docs) > 1 {
		doc = spec.Join(Plain(list).String(), docs)
		doc.Notices = append(doc.Notices, fmt.Sprintf("The spec has %d groups, which are taken together: %s. For one alone, give its URL with --spec.", len(docs), strings.Join(taken, ", ")))
	}
	for _, reason := range left {
		doc.Notices = append(doc.Notices, "A group of the spec is left out: "+reason)
	}
	return doc, nil
}

// follow tries each URL that a name may stand for.
func (o *opener) follow(page *url.URL, p pointer, hops int) (*spec.Document, error) {
	name, query, _ := strings.Cut(p.URL, "?")
	reference, err := url.Parse(name)
	if err != nil {
		return nil, fmt.Errorf("%.200q is no URL", p.URL)
	}
	reference.RawQuery, reference.Fragment = escapeQuery(query), ""
	var first error
	for _, target := range meanings(page, reference) {
		if target.Scheme != o.home.Scheme || hostAndPort(target) != hostAndPort(o.home) {
			return nil, fmt.Errorf("%s is on another origin, and was not contacted; if it is the service's spec, give it with --spec", Plain(target))
		}
		if target.User = o.home.User; o.seen[target.String()] {
			continue
		}
		doc, err := o.open(target, page, hops)
		if err == nil {
			return doc, nil
		} else if first == nil || errors.As(err, new(*leadError)) {
			first = err
		}
	}
	return nil, cmp.Or(first, fmt.Errorf("%.200q was read already", p.URL))
}

func hostAndPort(u *url.URL) string {
	return strings.ToLower(u.Hostname()) + ":" + cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme])
}

// meanings resolves a name, the likeliest way first.
func meanings(page, reference *url.URL) []*url.URL {
	targets := []*url.URL{page.ResolveReference(reference)}
	root, isSpringfox := strings.CutSuffix(page.Path, "/swagger-resources")
	switch {
	case reference.Host != "":
	case isSpringfox: // It leaves out the application's context path.
		below := *targets[0]
		below.Path, below.RawPath = path.Join("/", root, reference.Path), ""
		targets = slices.Insert(targets, 0, &below)
	case path.Ext(page.Path) == "": // The page may have been reached through a redirect to its folder.
		targets = append(targets, page.JoinPath("/").ResolveReference(reference))
	}
	return targets
}

// escapeQuery escapes the spaces and Chinese letters that springfox leaves in a group's name.
func escapeQuery(query string) string {
	var escaped strings.Builder
	for _, b := range []byte(query) {
		if b <= ' ' || b > '~' || b == '"' || b == '#' {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}
