package locate

import (
	"context"
	"net/url"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

func TestBase(t *testing.T) {
	for typed, want := range map[string]string{
		"localhost:8080": "http://localhost:8080", ":8080": "http://localhost:8080", "127.0.0.1": "http://127.0.0.1", "[::1]:80/v1": "http://[::1]:80/v1",
		"api.example.test/v1/": "https://api.example.test/v1/", "web:8443": "https://web:8443", " HTTP://web ": "http://web",
		"http://web/docs/openapi.json": "http://web and http://web/docs/openapi.json",
		"":                             "error: no base URL", "ftp://web": "error: --base-url ftp://web is no http", "http://web?key=1": "error: --base-url has a query",
		"http://u:secret@web:x": "error: --base-url is no URL",
	} {
		base, specURL, err := Base(typed)
		got := ""
		if err != nil {
			got = "error: " + err.Error()
		} else {
			got = strings.TrimSuffix(base.String()+" and "+specURL, " and ")
		}
		if got != want && (err == nil || !strings.HasPrefix(got, want)) || strings.Contains(got, "secret") {
			t.Errorf("%q gives %q, want %q", typed, got, want)
		}
	}
}

func TestPrefix(t *testing.T) {
	for _, tt := range []struct{ name, specBase, path, url, flag, want string }{
		{"a bare origin gets the spec's", "/v1", "/books", "http://h/", "", "/v1"},
		{"the prefix included", "/v1", "/books", "http://h/v1/", "", "/v1"},
		{"the URL's path replaces the spec's", "/v1", "/books", "http://h/staging", "", "/staging"},
		{"the flag beats both", "/v1", "/books", "http://h/staging", "v2/", "/v2"},
		{"no prefix at all", "/v1", "/books", "http://h", "/", ""},
		{"the paths have the URL's", "", "/api/v1/books", "http://h/api/v1", "", ""},
		{"the paths have its end", "", "/v1/books", "http://h/gateway/v1", "", "/gateway"},
		{"the paths repeat the spec's", "/api", "/api/books", "http://h", "", ""},
		{"a longer word is no repeat", "/api", "/apis", "http://h", "", "/api"},
	} {
		base, _ := url.Parse(tt.url)
		op := &spec.Operation{Path: tt.path}
		if got := Prefix(&spec.Document{BasePath: tt.specBase, Operations: []*spec.Operation{op}}, base, tt.flag)(op); got != tt.want {
			t.Errorf("%s: got %q, want %q", tt.name, got, tt.want)
		}
	}
}

func TestDiscover(t *testing.T) {
	const document = `{"openapi": "3.0.3", "info": {"title": "t", "version": "1"}, "paths": {}}`
	for _, tt := range []struct {
		name, at, body string
		others         int
		want           string
	}{
		{"under the base path", "/app/v1/v3/api-docs", document, 404, "http://h/app/v1/v3/api-docs"},
		{"above it", "/swagger.json", document, 404, "http://h/swagger.json"},
		{"past pages that are no spec", "/schema/", document, 200, "http://h/schema/"},
		{"nowhere", "", "", 404, "no spec found at"},
		{"behind a login", "", "", 401, "give credentials"},
		{"found but broken", "/openapi.json", document[:50], 404, "openapi.json"},
	} {
		base, _ := url.Parse("http://h/app/v1")
		doc, err := Discover(t.Context(), base, spec.Options{Fetch: func(_ context.Context, address string, _ int64) ([]byte, error) {
			if address == "http://h"+tt.at {
				return []byte(tt.body), nil
			}
			if tt.others == 200 {
				return []byte("<!doctype html><title>app</title>"), nil
			}
			return nil, &client.StatusError{Status: tt.others}
		}})
		if err == nil && doc.Source != tt.want || err != nil && !strings.Contains(err.Error(), tt.want) {
			t.Errorf("%s: got %v, %v; want %s", tt.name, doc, err, tt.want)
		}
	}
}
