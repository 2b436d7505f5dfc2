package spec

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"
)

// address is where a file of a spec is: a URL, or else a local path.
type address struct {
	url  *url.URL
	path string
}

const stdinPath = "-"

func parseAddress(location string) address {
	if u, err := url.Parse(location); err == nil && isHTTP(u) {
		u.Fragment, u.RawFragment = "", ""
		return address{url: u}
	} else if err == nil && u.Scheme == "file" && u.Host == "" {
		return address{path: filepath.FromSlash(u.Path)}
	}
	return address{path: location}
}

func isHTTP(u *url.URL) bool { return u.Scheme == "http" || u.Scheme == "https" }

// String is the address as the user should see it: without credentials.
func (a address) String() string {
	if a.url != nil {
		shown := *a.url
		shown.User = nil
		return shown.String()
	}
	if a.path == stdinPath {
		return "standard input"
	}
	return a.path
}

// key is the same for every spelling of an address.
func (a address) key() string {
	if a.url == nil {
		if absolute, err := filepath.Abs(a.path); err == nil {
			return absolute
		}
	}
	return a.String()
}

// origin is empty for a local file.
func (a address) origin() string {
	if a.url == nil {
		return ""
	}
	defaultPort := "80"
	if a.url.Scheme == "https" {
		defaultPort = "443"
	}
	return a.url.Scheme + "://" + strings.ToLower(a.url.Hostname()) + ":" + cmp.Or(a.url.Port(), defaultPort)
}

// join resolves the part of a reference before its "#".
func (a address) join(reference string) (address, error) {
	reference = strings.ReplaceAll(reference, `\`, "/")
	u, err := url.Parse(reference)
	if err != nil {
		// A file's name may hold a bare percent sign.
		u = &url.URL{Path: reference}
	}
	if a.url != nil {
		u = a.url.ResolveReference(u)
	}
	switch {
	case isHTTP(u):
		return address{url: u}, nil
	case a.url != nil:
		return address{}, errors.New("a spec from a URL may refer only to http and https URLs, never to local files")
	case u.Scheme != "" && u.Scheme != "file" || u.Host != "" || strings.HasPrefix(u.Path, "//"):
		return address{}, fmt.Errorf("%s is neither a local file nor an http or https URL", reference)
	case strings.HasPrefix(u.Path, "/"):
		return address{path: filepath.FromSlash(u.Path)}, nil
	}
	path := filepath.Join(filepath.Dir(a.path), filepath.FromSlash(u.Path))
	if path == stdinPath {
		path = "./" + path
	}
	return address{path: path}, nil
}
