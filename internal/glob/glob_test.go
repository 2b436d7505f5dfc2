package glob

import "testing"

func TestPath(t *testing.T) {
	for _, tt := range []struct {
		glob, path string
		want       bool
	}{
		{"/books", "/books", true}, {"books/", "/books/{id}/cover", true}, {"/books", "/books:search", true}, {"/books", "/bookshelves", false},
		{"/books/{x}", "/books/{id}", true}, {"/books/{x}", "/books/search", false}, {"/*/cover", "/books/{id}/cover", true}, {"/a.b", "/aXb", false},
		{"/books/*", "/books", false}, {"/", "/books", false},
	} {
		if Path(tt.glob).MatchString(tt.path) != tt.want {
			t.Errorf("%s on %s is %v", tt.glob, tt.path, !tt.want)
		}
	}
}
