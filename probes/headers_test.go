package probes_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const tideSpec = `
openapi: 3.0.3
info: {title: Tide, version: "1"}
security: SECURITY
paths:
  /tide: {get: {responses: {200: {description: the tide, content: {application/json: {schema: {type: object}}}}}}}
components:
  securitySchemes:
    token: {type: http, scheme: bearer}
    key: {type: apiKey, in: query, name: key}
    station: {type: apiKey, in: cookie, name: station}
`

const tideConfig = "credentials: {token: token-of-a-test, schemes: {key: key-of-a-test, station: station-of-a-test}}"

func TestHeadersAndCredentials(t *testing.T) {
	t.Parallel()
	type handler = func(w http.ResponseWriter, r *http.Request) (status int)
	sets := func(method, name, value string, status int) handler {
		return func(w http.ResponseWriter, r *http.Request) int {
			if r.Method != method {
				return 0
			}
			w.Header().Set(name, value)
			return status
		}
	}
	admits := func(challenge string, ok func(token, key, station bool) bool) handler {
		return func(w http.ResponseWriter, r *http.Request) int {
			if ok(r.Header.Get("Authorization") == "Bearer token-of-a-test", r.URL.Query().Get("key") == "key-of-a-test", strings.Contains(r.Header.Get("Cookie"), "station-of")) {
				return 0
			}
			w.Header().Set("WWW-Authenticate", challenge)
			return http.StatusUnauthorized
		}
	}
	byToken := func(token, _, _ bool) bool { return token }
	date := func(fromNow time.Duration) string { return time.Now().Add(fromNow).UTC().Format(http.TimeFormat) }
	for name, tc := range map[string]struct {
		check, security string
		serve           handler
		want            string
	}{
		"HEAD has the length":    {"method/head", "[]", sets("HEAD", "Content-Length", "2", 200), ""},
		"HEAD has the length 0":  {"method/head", "[]", sets("HEAD", "Content-Length", "0", 200), "fail length"},
		"Allow is right":         {"method/allow-header", "[]", sets("TRACE", "Allow", "GET, HEAD", 405), ""},
		"Allow lists the method": {"method/allow-header", "[]", sets("TRACE", "Allow", "GET, TRACE", 405), "warn Allow lists the refused method"},
		"a coding not offered":   {"gzip/refused", "[]", sets("GET", "Content-Encoding", "br", 0), "warn another coding"},

		"a date in another form": {"cache/validators", "[]", sets("GET", "Last-Modified", "2024-05-01T10:00:00Z", 0), "fail malformed Last-Modified"},
		"a date to come":         {"cache/validators", "[]", sets("GET", "Last-Modified", date(8*time.Hour), 0), "fail Last-Modified in the future"},
		"a date that is ignored": {"cache/validators", "[]", sets("GET", "Last-Modified", date(-time.Hour), 0), "warn ignored: If-Modified-Since"},
		"a weak tag":             {"cache/validators", "[]", sets("GET", "ETag", `W/"a-1"`, 0), ""},

		"a challenge for another scheme": {"auth/challenge", "[{token: []}]", admits(`Basic realm="Bearer"`, byToken), "warn another scheme"},
		"the second of two challenges":   {"auth/challenge", "[{token: []}]", admits(`Basic realm="a, b", bearer`, byToken), ""},

		"both are checked":          {"auth/schemes", "[{token: [], station: []}]", admits("Bearer", func(token, _, station bool) bool { return token && station }), ""},
		"the cookie is not checked": {"auth/schemes", "[{token: [], station: []}]", admits("Bearer", byToken), "fail accepted: every credential but that in the cookie station"},
		"one alone is documented":   {"auth/schemes", "[{token: [], key: []}, {token: []}]", admits("Bearer", byToken), ""},
		"either will do":            {"auth/schemes", "[{token: []}, {key: []}]", admits("Bearer", func(token, key, _ bool) bool { return token || key }), ""},
		"the key is of no use":      {"auth/schemes", "[{token: []}, {key: []}]", admits("Bearer", byToken), "warn refused: the credential for key alone"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Content-Type", "application/json")
				if status := tc.serve(w, r); status != 0 {
					w.WriteHeader(status)
					return
				}
				_, _ = w.Write([]byte("{}"))
			})
			r := testrun.Against(t, service, tideConfig, testrun.Spec(t, strings.Replace(tideSpec, "SECURITY", tc.security, 1)), testrun.Checks(tc.check))
			got := strings.Replace(strings.Join(causes(r), "; "), "GET /tide: ", "", 1)
			if !strings.HasPrefix(got, tc.want) || tc.want == "" && (got != "" || !r.Passed(tc.check)) {
				t.Errorf("the findings are %q, want %q\n%s", got, tc.want, r)
			}
		})
	}
}

func TestPrivateRecords(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{Switches: []string{"reader-may-change"}})
	config += "  replaceAuthor: {private: true}\n  getGenre: {private: true}\n  deleteGenre: {private: true}\n"
	r := testrun.Against(t, shop, config, testrun.Checks("auth/other-user"))
	want := []string{"fail GET /genres/{slug}: accepted: the second identity", "fail PUT /authors/{authorId}: accepted: the second identity"}
	if got := causes(r); !slices.Equal(got, want) {
		t.Errorf("the findings are %q, want %q\n%s", got, want, r)
	}
}

// Where each user's records are counted from 1, the address of the run's record is that of another for the second identity.
func TestSecondIdentityWritesToNoRecordOfItsOwn(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{})
	testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case !strings.Contains(r.Header.Get("Authorization"), bookshop.ReaderToken):
			shop.ServeHTTP(w, r)
		case r.Method == http.MethodGet:
			w.Header().Set("Content-Type", "application/json")
			_, _ = w.Write([]byte(`{"name": "The reader's own"}`))
		default:
			t.Errorf("the second identity sent %s %s", r.Method, r.URL)
		}
	}), config, testrun.Checks("auth/other-user")).Want(t)
}
