package config

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/source"
)

type flags struct {
	BaseURL     string        `yaml:"base-url"`
	Wait        time.Duration `yaml:"wait"`
	Workers     int           `yaml:"workers"`
	Insecure    bool          `yaml:"insecure"`
	MinCoverage float64       `yaml:"min-coverage"`
	ExcludeTags []string      `yaml:"exclude-tag"`
	Headers     []string      `yaml:"header"`
	Writes      string        `yaml:"writes"`
	Auth        string        `yaml:"auth"`
	Extra       int           `yaml:"-"`
}

const secret = "hunter2"

func readText(text string, into *flags) (*File, error) {
	parsed, err := source.Parse("c.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	environment := map[string]string{"SECRET": secret, "N": "12", "YES": "true", "EMPTY": "", "TRICKY": "a: [${N}] #"}
	return read(parsed, into, func(name string) (string, bool) {
		value, ok := environment[name]
		return value, ok
	})
}

func TestVersion1(t *testing.T) {
	g := NewWithT(t)
	t.Setenv("API_KEY", secret)
	t.Setenv("WORKERS", "")
	path := filepath.Join("testdata", "version1.yaml")
	got := flags{Writes: "none", Extra: 1}
	file, err := Load(path, &got)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(got).To(Equal(flags{
		BaseURL: "https://staging.example.test/v1", Wait: 90 * time.Second, Workers: 4, Insecure: true, MinCoverage: 92.5,
		ExcludeTags: []string{"internal"}, Headers: []string{"X-Tenant: 042"}, Writes: "none", Extra: 1,
	}))
	g.Expect(file).To(BeComparableTo(&File{
		Path: path, Version: 1, Expanded: map[string]string{"API_KEY": secret},
		Values: map[string]any{"isbn": "9780306406157", "ownerId": json.Number("9007199254740993"), "city": "São Paulo"},
		Operations: map[string]*Operation{
			"POST /books": {
				Line: 16, Values: map[string]any{"shelf": "007"}, Statuses: []int{201, 303}, Allow: true, ID: "book.id", Alias: "book.slug",
				Body: map[string]any{"title": "Dune", "published": "1965-08-01", "tags": []any{"sf"}, "sequel": nil},
			},
			"listBooks": {Line: 23, ReadOnly: true, Privileged: true,
				Paging: Paging{Items: "rows", Total: "count", Next: "links.next", Cursor: "after", Size: "first"}},
			"POST /logout": {Line: 27, Exclude: true},
		},
		Credentials: Credentials{APIKey: secret, OAuth2: &OAuth2{
			TokenURL: "https://login.example.test/token", ClientID: "harness", ClientSecret: "s3cret",
			Scopes: []string{"read", "write"}, Params: map[string]string{"audience": "books"},
		}},
		SecondIdentity: &Credentials{Header: []string{"X-Role: guest"}, Login: &Login{
			URL: "/login", Form: map[string]string{"user": "guest", "pin": "0042"}, Token: "access", SendAs: "Authorization: Token {token}",
		}},
		Signing:  &Signing{Mode: "rsa", AppID: "1001", Version: "1.10", Key: filepath.Join("testdata", "keys", "public.pem"), MaxAge: 5 * time.Minute},
		PlainURL: "http://staging.example.test", AdminKey: "root", Languages: []string{"en", "zh-CN"},
		Callback: &Callback{Listen: "127.0.0.1:9090", URL: "http://ci.example.test:9090"},
	}, cmpopts.IgnoreUnexported(Operation{})))
}

func TestFlags(t *testing.T) {
	for text, want := range map[string]flags{
		"":                                   {Workers: 8},
		"# nothing\n":                        {Workers: 8},
		"workers:\nsigning:\nheader:":        {Workers: 8},
		"workers: ${UNSET:-}":                {Workers: 8},
		"workers: ${N}\ninsecure: ${YES}":    {Workers: 12, Insecure: true},
		`{"workers": "${N}", "wait": 0}`:     {Workers: 12},
		"workers: 010\ninsecure: yes":        {Workers: 10, Insecure: true},
		"header: 'A: b'":                     {Workers: 8, Headers: []string{"A: b"}},
		"header:\n- A: 1\n- 'B: ${N}'\n- C:": {Workers: 8, Headers: []string{"A: 1", "B: 12", "C: "}},
	} {
		t.Run(text, func(t *testing.T) {
			g := NewWithT(t)
			got := flags{Workers: 8}
			file, err := readText(text, &got)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(got).To(Equal(want))
			g.Expect(file.Version).To(Equal(1))
		})
	}
}

func TestVariables(t *testing.T) {
	g := NewWithT(t)
	file, err := readText(`values:
  number: ${N}
  quoted: "${N}"
  boolean: ${YES}
  joined: a${N}b${UNSET:-c:d}
  escaped: $${N} $N $$
  verbatim: ${TRICKY}
  empty: ${EMPTY}
  ${SECRET}: key # ${UNSET}
`, &flags{})
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(file.Values).To(Equal(map[string]any{
		"number": json.Number("12"), "quoted": "12", "boolean": true, "joined": "a12bc:d",
		"escaped": "${N} $N $$", "verbatim": "a: [${N}] #", "empty": "", "${SECRET}": "key",
	}))
	g.Expect(file.Expanded).To(Equal(map[string]string{"N": "12", "YES": "true", "TRICKY": "a: [${N}] #"}))
	g.Expect(file.Notices).To(ConsistOf("c.yaml:8: the environment variable EMPTY is empty"))
}

// Each of these has exactly one mistake.
var mistakes = map[string]string{
	"base_url: x":                        `1: unknown key "base_url"; did you mean "base-url"?`,
	"extra: 1":                           `1: unknown key "extra"`,
	"token: hunter2":                     `1: unknown key "token"; it belongs under credentials, second-identity or signing`,
	"operations:\n a:\n  readonly: true": `3: unknown key "readonly"; did you mean "read-only"?`,
	"wait: 60":                           "1: wait must be a duration with a unit, such as 500ms, 30s or 5m, not 60",
	"wait: -1s":                          "wait must be a duration",
	"workers: 1.5":                       "workers must be a whole number, not 1.5",
	"workers: ${SECRET}":                 "workers must be a whole number, not the value of ${SECRET}",
	"workers: ${UNSET}":                  "1: the environment variable UNSET is not set",
	"header:\n A: ${UNSET}":              "2: the environment variable UNSET is not set",
	"auth: a${UNSET}":                    "1: the environment variable UNSET is not set",
	"base-url: ${1}":                     "a variable reads ${NAME}",
	"base-url: ${A:-${B}}":               "a variable reads ${NAME}",
	"insecure: maybe":                    `insecure must be true or false, not "maybe"`,
	"min-coverage: NaN":                  "min-coverage must be a number",
	"base-url: [a]":                      "base-url must be text, not a list",
	"exclude-tag: [a, null]":             "an entry of exclude-tag is empty",
	"credentials: hunter2":               "credentials must be a map",
	"operations: [a]":                    "operations must be a map",
	"version: 2\nnovelty: 1":             "1: version 2 is newer than this apiconform, which reads version 1; upgrade",
	"version: 0":                         "there is no version 0",
	"version: one":                       "version must be a whole number",
	"writes: onw":                        `writes must be none, own, nested or all, not "onw"; did you mean "own"?`,
	"writes: ${SECRET}":                  "not the value of ${SECRET}",
	"auth: hunter2":                      `auth must read "user:password"`,
	"header: Bearer hunter2":             `a header must read "Name: value"`,
	"signing:\n mode: md5":               "2: mode must be url, parameters or rsa",
	"signing:\n mode: rsa":               "1: signing needs key",

	"credentials:\n token: hunter2\n command: {run: t}":         "3: token and command both supply the token",
	"second-identity:\n oauth2: {client-id: a}":                 "2: oauth2 needs token-url",
	"credentials:\n oauth2: {token-url: u, password: hunter2}":  "2: oauth2 needs username",
	"credentials:\n login: {url: u, body: {}, form: {}}":        "body and form are both the request's body",
	"credentials:\n login: {url: u, send-as: 'X-Key: hunter2'}": "send-as must be a header with {token}",
	"credentials:\n command: {run: login hunter2}":              "write it as a list",
	"operations:\n a: {allow: true, exclude: true}":             "2: a has both allow and exclude",
	"operations:\n a: {statuses: 20}":                           "must be from 100 to 599, not 20",
	"operations:\n a: {id: $.id}":                               "id must be a gjson path",
	"operations:\n a: {paging: {items: 'data[0].rows'}}":        "items must be a gjson path",
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		t.Run(text, func(t *testing.T) {
			_, err := readText(text, &flags{})
			NewWithT(t).Expect(err).To(MatchError(And(
				HavePrefix("c.yaml:"), ContainSubstring(want), Not(ContainSubstring("\n")), Not(ContainSubstring(secret)))))
		})
	}
}

func TestAllMistakesAtOnce(t *testing.T) {
	g := NewWithT(t)
	var got flags
	_, err := readText("writes: x\nwiat: 1s\nbase-url: ${UNSET}\nwrites: all\nworkers: 2", &got)
	g.Expect(err).To(HaveOccurred())
	g.Expect(strings.Split(err.Error(), "\n")).To(HaveExactElements(
		HavePrefix("c.yaml:1: "), HavePrefix("c.yaml:2: "), HavePrefix("c.yaml:3: "), HavePrefix("c.yaml:4: ")))
	g.Expect(got).To(BeZero())
}

func TestResolve(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	nested := &File{Path: filepath.Join("ci", "apiconform.yaml")}
	for _, test := range []struct {
		file       *File
		path, want string
	}{
		{nested, "api.yaml", filepath.Join("ci", "api.yaml")},
		{nested, "../api.yaml", "api.yaml"},
		{nested, "../http", "." + string(filepath.Separator) + "http"},
		{nested, home, home},
		{nested, "~/ca.pem", filepath.Join(home, "ca.pem")},
		{nested, "https://example.test/api.json", "https://example.test/api.json"},
		{nested, "-", "-"},
		{nested, "", ""},
		{&File{Path: "apiconform.yaml"}, "./http", "." + string(filepath.Separator) + "http"},
		{nil, "api.yaml", "api.yaml"},
	} {
		if got := test.file.Resolve(test.path); got != test.want {
			t.Errorf("Resolve(%q) = %q, want %q", test.path, got, test.want)
		}
	}
}

func FuzzLoad(f *testing.F) {
	sample, err := os.ReadFile("testdata/version1.yaml")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(strings.ReplaceAll(string(sample), "API_KEY", "SECRET"))
	for text := range mistakes {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := readText(text, &flags{})
		if err == nil {
			_, err = file.For(bookshop())
		}
		if err == nil {
			return
		}
		if !strings.HasPrefix(err.Error(), "c.yaml:") {
			t.Errorf("the error names no file: %v", err)
		}
		if !strings.Contains(text, "hun") && strings.Contains(err.Error(), secret) {
			t.Errorf("the error shows a variable: %v", err)
		}
	})
}
