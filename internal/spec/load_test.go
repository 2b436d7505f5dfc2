package spec_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/apiconform/apiconform/internal/spec"
)

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	g, dir := NewWithT(t), t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		g.Expect(os.MkdirAll(filepath.Dir(path), 0o700)).To(Succeed())
		g.Expect(os.WriteFile(path, []byte(text), 0o600)).To(Succeed())
	}
	return dir
}

func referringTo(ref string) string {
	return v2 + "paths: {/a: {get: {responses: {200: {schema: {$ref: '" + ref + "'}}}}}}"
}

func TestSeveralFiles(t *testing.T) {
	g := NewWithT(t)
	dir := writeFiles(t, map[string]string{
		"api":                  v30 + "paths: {/a: {$ref: paths/a.yaml}}\ncomponents: {schemas: {$ref: models/all.yaml}}",
		"paths/a.yaml":         "get: {responses: {200: {content: {application/json: {schema: {$ref: '../api#/components/schemas/Book'}}}}}}",
		"models/all.yaml":      "Book: {$ref: ./my%20book.json}",
		"models/my book.json":  `{"properties": {"author": {"$ref": "author.yaml"}, "gone": {"$ref": "gone.yaml"}, "broken": {"$ref": "broken.json"}, "dir": {"$ref": "../paths"}}}`,
		"models/author.yaml":   "items: {$ref: '../models/my book.json'}\nnot: {$ref: '#/Local'}\nLocal: {type: int}",
		"models/broken.json":   `{"a"`,
		"models/unneeded.yaml": "{",
	})
	d, err := spec.Load(t.Context(), filepath.Join(dir, "api"), spec.Options{})
	g.Expect(err).NotTo(HaveOccurred())
	book := firstSchema(d)
	g.Expect(sketchFields(book)).To(Equal("{Properties:[author=author gone={Defect} broken={Defect} dir={Defect}]}"))
	g.Expect(book.Name).To(Equal("Book"))
	g.Expect(book.Properties[0].Schema.Items).To(BeIdenticalTo(book))
	g.Expect(d.Defects).To(HaveExactElements(
		HaveField("Position", spec.Position{File: filepath.Join(dir, "models", "author.yaml"), Line: 3}),
		HaveField("Message", ContainSubstring("gone.yaml: file does not exist")),
		HaveField("Message", ContainSubstring("broken.json:1: not valid JSON")),
		HaveField("Message", ContainSubstring("not a regular file")),
	))
}

func TestRemoteReferences(t *testing.T) {
	local := filepath.ToSlash(filepath.Join(writeFiles(t, map[string]string{"s.yaml": "type: integer"}), "s.yaml"))
	const remote = "https://a.test/docs/api"
	for name, c := range map[string]struct {
		source, ref     string
		allow           bool
		fetched, defect string
	}{
		"relative":                {remote, "../s.yaml", false, "https://a.test/s.yaml", ""},
		"same origin, spelled so": {remote, "https://A.test:443/s.yaml", false, "https://A.test:443/s.yaml", ""},
		"another host":            {remote, "//b.test/s.yaml", false, "", "--allow-remote-refs"},
		"another scheme":          {remote, "http://a.test/s.yaml", false, "", "--allow-remote-refs"},
		"another host, allowed":   {remote, "https://b.test/s.yaml", true, "https://b.test/s.yaml", ""},
		"a local path is a URL":   {remote, local, true, "https://a.test" + local, ""},
		"a file URL":              {remote, "file://" + local, true, "", "never to local files"},
		"from a file":             {"api.yaml", "https://a.test/s.yaml", false, "", "--allow-remote-refs"},
		"from a file, allowed":    {"api.yaml", "https://a.test/s.yaml", true, "https://a.test/s.yaml", ""},
		"a network share":         {"api.yaml", `\\b.test\s.yaml`, true, "", "neither a local file"},
	} {
		t.Run(name, func(t *testing.T) {
			g, fetched := NewWithT(t), ""
			fetch := func(_ context.Context, url string, _ int64) ([]byte, error) {
				fetched += url
				return []byte("type: string"), nil
			}
			d, err := spec.Parse(t.Context(), c.source, []byte(referringTo(c.ref)), spec.Options{Fetch: fetch, AllowRemoteRefs: c.allow})
			g.Expect(fetched, err).To(Equal(c.fetched))
			g.Expect(firstSchema(d).Defect).To(ContainSubstring(c.defect))
			g.Expect(sketchFields(firstSchema(d))).To(Equal(cmp.Or(when(c.defect == "", "{string}"), "{Defect}")))
		})
	}
}

func TestSources(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	options := spec.Options{Stdin: strings.NewReader(v30), Fetch: func(_ context.Context, url string, _ int64) ([]byte, error) {
		if strings.HasSuffix(url, "/gone") {
			return nil, errors.New("answered 404")
		}
		return []byte(v30), nil
	}}
	g.Expect(spec.Load(t.Context(), "-", options)).To(HaveField("Source", "standard input"))
	g.Expect(spec.Load(t.Context(), "http://me:secret@a.test/api#/x", options)).To(HaveField("Source", "http://a.test/api"))
	g.Expect(spec.Load(t.Context(), "http://a.test/gone", options)).Error().To(MatchError("http://a.test/gone: answered 404"))
	g.Expect(spec.Load(t.Context(), "http://a.test/api", spec.Options{})).Error().To(MatchError(ContainSubstring("cannot be read here")))
	g.Expect(spec.Load(t.Context(), filepath.Join(dir, "gone"), options)).Error().To(MatchError(fs.ErrNotExist))
	g.Expect(spec.Load(t.Context(), dir, options)).Error().To(MatchError(ContainSubstring("is a directory")))

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	g.Expect(spec.Parse(cancelled, "api", []byte(referringTo("s.yaml")), options)).Error().To(MatchError(context.Canceled))
}

func TestEncodedSpecs(t *testing.T) {
	text := v30 + "paths:\n  /用户:\n    get: {responses: {ok: {}}}\n"
	for e, notices := range map[encoding.Encoding]int{
		unicode.UTF8BOM: 0, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM): 0, simplifiedchinese.GBK: 1,
	} {
		g := NewWithT(t)
		encoded, err := e.NewEncoder().String(strings.ReplaceAll(text, "\n", "\r\n"))
		g.Expect(err).NotTo(HaveOccurred())
		d := parse(t, encoded)
		g.Expect(outline(d)).To(Equal(outline(parse(t, text))))
		g.Expect(d.Notices).To(HaveLen(notices))
	}
}

func TestWhatIsNotASpec(t *testing.T) {
	for text, want := range map[string]string{
		"":           "it is empty",
		" \n# to do": "it is empty",
		`{"info": {"_postman_id": "1"}, "item": []}`:                               "Postman collection",
		`<!DOCTYPE html><form><input type="password"></form>`:                      "login page",
		`<html><script>SwaggerUIBundle({url: "/v3/api-docs", a: 1})</script>`:      `seems to be "/v3/api-docs"`,
		"<redoc spec-url='api.yaml'></redoc>":                                      `seems to be "api.yaml"`,
		"<html>\n<style>a: b: {c}</style>":                                         "an HTML page",
		`<?xml version="1.0"?><definitions/>`:                                      "XML",
		`{"swaggerVersion": "1.2", "apis": []}`:                                    "Swagger 1.x",
		`[{"name": "a", "list": []}, {"list": [{"path": "/a", "method": "GET"}]}]`: "YApi's own export",
		`{"apifoxProject": "1.0.0", "$schema": {"app": "apifox"}, "info": {}}`:     "Apifox's own export",
		"asyncapi: 3.0.0":                                        "AsyncAPI",
		`{"log": {"entries": []}}`:                               "HAR",
		`{"detail": "Not authenticated"}`:                        `says "Not authenticated"`,
		`{"errors": [{"message": "denied"}]}`:                    `says "denied"`,
		`{"code": 0, "data": {"openapi": "3.0.0", "paths": {}}}`: `wrapped in the member "data"`,
		`{"paths": ["/api"]}`:                                    `no "openapi" or "swagger" key`,
		"components: {schemas: {}}":                              "schemas only",
		`[{"id": 1}]`:                                            "a list",
		"404 page not found":                                     `begins "404 page not found"`,
		"Error: no: such route":                                  "not valid YAML",
		"\x1f\x8b\x08":                                           "gzip",
	} {
		NewWithT(t).Expect(spec.Parse(t.Context(), "api", []byte(text), spec.Options{})).Error().
			To(And(MatchError(spec.ErrNotASpec), MatchError(ContainSubstring(want))), text)
	}
}

func TestBrokenSpecs(t *testing.T) {
	for text, want := range map[string]string{
		"{\"openapi\": \"3.0.0\",\n\"paths\": {":  "api:2: not valid JSON",
		v30 + "paths:\n\t/a: {}":                  "api:3: not valid YAML",
		"openapi: 4.0.0\npaths: {}":               `version "4.0.0" is not supported`,
		`{"paths": ` + strings.Repeat("[", 1_000): "nested more than 500 levels deep",
	} {
		NewWithT(t).Expect(spec.Parse(t.Context(), "api", []byte(text), spec.Options{})).Error().
			To(And(Not(MatchError(spec.ErrNotASpec)), MatchError(ContainSubstring(want))), text)
	}
}

func TestMissingVersion(t *testing.T) {
	for text, want := range map[string]string{"info: {}\npaths: {}": "OpenAPI 3.0", "info: {}\npaths: {}\nbasePath: /": "Swagger 2.0"} {
		NewWithT(t).Expect(parse(t, text)).To(And(HaveField("Format", want), HaveField("Defects", HaveLen(1))))
	}
}

func TestSizeLimit(t *testing.T) {
	padding := "\n#" + strings.Repeat("x", 200)
	dir := writeFiles(t, map[string]string{"large": v30 + padding, "small": referringTo("large")})
	for _, source := range []string{filepath.Join(dir, "large"), filepath.Join(dir, "small"), "-", "http://a.test/api"} {
		options := spec.Options{MaxSize: 200, Stdin: strings.NewReader(v30 + padding), Fetch: func(_ context.Context, _ string, limit int64) ([]byte, error) {
			return []byte(v30 + padding)[:limit+1], nil
		}}
		NewWithT(t).Expect(spec.Load(t.Context(), source, options)).Error().
			To(MatchError(HaveSuffix("larger than 200 bytes; raise --max-spec-size")), source)
	}
}

func TestEndlessReferences(t *testing.T) {
	served := 0
	fetch := func(context.Context, string, int64) ([]byte, error) {
		served++
		return fmt.Appendf(nil, `{"items": {"$ref": "%d"}}`, served), nil
	}
	NewWithT(t).Expect(spec.Parse(t.Context(), "http://a.test/api", []byte(referringTo("0")), spec.Options{Fetch: fetch})).Error().
		To(MatchError(ContainSubstring("more than 10000 files")))
}
