package config

import (
	"fmt"
	"testing"

	"github.com/apiconform/apiconform/internal/spec"
	. "github.com/onsi/gomega"
)

func bookshop() *spec.Document {
	return &spec.Document{BasePath: "/v1", Operations: []*spec.Operation{
		{Method: "GET", Path: "/"},
		{Method: "GET", Path: "/books", ID: "listBooks"},
		{Method: "GET", Path: "/v1/books"},
		{Method: "POST", Path: "/books/{bookId}"},
		{Method: "POST", Path: "/books/{bookId}:archive"},
		{Method: "POST", Path: "/books/{bookId}:restore"},
		{Method: "GET", Path: "/tags", ID: "tags"},
		{Method: "GET", Path: "/tags/", ID: "tags"},
		{Method: "GET", Path: "/health", BasePath: "/ops", HasBasePath: true},
	}}
}

func bind(text string) (map[*spec.Operation]*Operation, error) {
	file, err := readText(text, &flags{})
	if err != nil {
		return nil, err
	}
	return file.For(bookshop())
}

func TestFor(t *testing.T) {
	for key, want := range map[string]string{
		"listBooks":                "GET /books",
		"get  /Books/":             "GET /books",
		"GET books":                "GET /books",
		"GET /v1/books":            "GET /v1/books",
		"GET /v1":                  "GET /",
		"post /v1/books/{id}/":     "POST /books/{bookId}",
		"POST /books/:id":          "POST /books/{bookId}",
		"POST /books/{id}:archive": "POST /books/{bookId}:archive",
		"GET /tags/":               "GET /tags/",
		"GET /v1/tags":             "GET /tags",
		"GET /ops/health":          "GET /health",
	} {
		t.Run(key, func(t *testing.T) {
			g := NewWithT(t)
			bound, err := bind(fmt.Sprintf("operations:\n  %q:", key))
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(bound).To(Equal(map[*spec.Operation]*Operation{keyNamed(bound, want): {Line: 2}}))
		})
	}
}

func keyNamed(bound map[*spec.Operation]*Operation, name string) *spec.Operation {
	for op := range bound {
		if op.Name() == name {
			return op
		}
	}
	return nil
}

func TestForMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		"list_books:":               `c.yaml:2: the spec has no operation "list_books"; did you mean "listBooks"?`,
		"GET /boks:":                `did you mean "GET /books"?`,
		"PUT /books/{id}:":          "did you mean POST /books/{bookId}?",
		"/health:":                  "did you mean GET /health?",
		"POST /books/{id}:delete:":  "the spec has no operation",
		"zzz:":                      `write "METHOD /path" or an operationId`,
		"tags:":                     `"tags" fits 2 operations; write GET /tags or GET /tags/`,
		"listBooks:\n  GET /books:": `c.yaml:3: "GET /books" is GET /books, which is already on line 2`,
	} {
		t.Run(keys, func(t *testing.T) {
			_, err := bind("operations:\n  " + keys)
			NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
		})
	}
}

func TestForWithoutFile(t *testing.T) {
	NewWithT(t).Expect((*File)(nil).For(bookshop())).To(BeEmpty())
}
