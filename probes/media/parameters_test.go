package media_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestOtherSpellingsOfAContentType(t *testing.T) {
	t.Parallel()
	const orders = `
openapi: 3.0.3
info: {title: Orders, version: "1"}
paths:
  /orders:
    post:
      requestBody: {required: true, content: {%s: {schema: {type: object}}}}
      responses: {200: {description: ok}}
`
	noParameters := func(sent string) bool { return strings.Contains(sent, ";") }
	noCapitals := func(sent string) bool { return strings.HasPrefix(sent, "APP") }
	for name, row := range map[string]struct {
		media   string
		refuses func(string) bool
		want    []string
	}{
		"a vendor's type without a charset": {"application/vnd.till+json", noParameters, nil},
		"JSON without a charset":            {"application/json", noParameters, []string{"fail media/parameters"}},
		"lower case only":                   {"application/json", noCapitals, []string{"warn media/parameters"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if row.refuses(r.Header.Get("Content-Type")) {
					w.WriteHeader(http.StatusUnsupportedMediaType)
				}
			})
			testrun.Against(t, service, "", testrun.Spec(t, fmt.Sprintf(orders, row.media)), testrun.Checks("media/parameters"), testrun.Writes("all")).Want(t, row.want...)
		})
	}
}
