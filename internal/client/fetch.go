package client

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"time"
)

const (
	fetchTimeout = 2 * time.Minute
	maxRedirects = 10
	acceptSpec   = "application/json, application/yaml;q=0.9, */*;q=0.8"
)

// StatusError is an answer to Fetch that is no 2xx.
type StatusError struct {
	Status int
	// elsewhere is the other origin that a redirect named.
	elsewhere string
}

func (e *StatusError) Error() string {
	switch {
	case e.elsewhere != "":
		return fmt.Sprintf("answered %d, a redirect to %s, which is another origin; if the document is there, name that URL", e.Status, e.elsewhere)
	case e.Status/100 == 3:
		return fmt.Sprintf("answered %d, a redirect that leads to no document", e.Status)
	}
	return fmt.Sprintf("answered %d", e.Status)
}

// Fetch gets a document of at most limit bytes; 0 means any size. Only the
// service's own origin gets its credentials, and redirects are followed within
// the URL's origin alone.
func (c *Client) Fetch(ctx context.Context, rawURL string, limit int64) ([]byte, error) {
	first, err := parseWebURL(rawURL)
	if err != nil {
		return nil, err
	}
	if limit <= 0 {
		limit = math.MaxInt64
	}
	for target, hops := first, 0; ; hops++ {
		x, err := c.fetchOnce(ctx, target, first.User, limit)
		if err != nil {
			return nil, err
		}
		next, err := target.Parse(x.Header.Get("Location"))
		switch {
		case x.Status/100 != 3 || x.Header.Get("Location") == "" || err != nil || hops == maxRedirects:
			return document(x, limit)
		case !sameOrigin(next, first):
			return nil, &StatusError{Status: x.Status, elsewhere: next.String()}
		}
		target = next
	}
}

// fetchOnce logs in only if it must: before the spec is known, a relative login URL is a guess.
func (c *Client) fetchOnce(ctx context.Context, target *url.URL, user *url.Userinfo, limit int64) (*Exchange, error) {
	get := func(accept string) *Exchange {
		j := c.jobFor(target, Primary)
		j.timeout, j.limit, j.tokenless, j.fresh = max(fetchTimeout, c.options.Timeout), limit, true, true
		j.request.Header = http.Header{"Accept": {accept}}
		if user != nil {
			value := "Basic " + base64.StdEncoding.EncodeToString([]byte(userPassword(user)))
			c.options.Secrets.Add("SPEC_AUTHORIZATION", value)
			j.request.Header.Set("Authorization", value)
		}
		return c.attempt(ctx, j)
	}
	own, accept := sameOrigin(target, c.options.Origin), acceptSpec
	if users := c.UserHeader("Accept"); own && users != "" {
		accept = users // a service that is versioned by Accept may insist on it
	}
	x := get(accept)
	if own && isRefusal(x) && c.primary.Renewable() && x.generation == 0 {
		if err := c.primary.Prepare(ctx); err != nil {
			return nil, err
		}
		x = get(accept)
	}
	if x.Status == http.StatusNotAcceptable && accept != acceptSpec {
		x = get(acceptSpec)
	}
	return x, nil
}

func document(x *Exchange, limit int64) ([]byte, error) {
	switch {
	case x.Status != 0 && x.Status/100 != 2:
		return nil, &StatusError{Status: x.Status}
	case x.Failure == BodyTooLarge:
		return nil, fmt.Errorf("the document is larger than %s; raise --max-spec-size", formatSize(limit))
	case !x.Whole():
		return nil, errors.Join(x.Err, x.CodingErr)
	}
	return x.Body, nil
}

// Plain sends one GET, without credentials or the user's headers, to the plain-HTTP twin that the user named.
func (c *Client) Plain(ctx context.Context, rawURL string) *Exchange {
	target, err := parseWebURL(rawURL)
	if err != nil {
		return &Exchange{Request: &Request{Method: http.MethodGet, Identity: Anonymous}, URL: &url.URL{}, Failure: Held, Err: err}
	}
	j := c.jobFor(target, Anonymous)
	j.foreign = target
	return c.attempt(ctx, j)
}

// jobFor is a GET of a URL that the user named.
func (c *Client) jobFor(target *url.URL, identity Identity) job {
	j := c.newJob(&Request{Method: http.MethodGet, Path: target.EscapedPath(), Query: target.RawQuery, Identity: identity})
	if !sameOrigin(target, c.options.Origin) {
		j.foreign = target
	}
	return j
}

func parseWebURL(raw string) (*url.URL, error) {
	u, err := url.Parse(raw)
	if err != nil || !isWebURL(u) {
		return nil, errors.New("the URL must start with http:// or https:// and have a host")
	}
	return u, nil
}
