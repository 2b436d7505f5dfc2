//go:build unix

package main

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

// planted are the secrets, by the place where each is put. The texts below name them as <place>.
var planted = map[string]string{
	"spec-query": "Sq1aB7kLm2Xw9Zr4Tt", "spec-odd-query": "So2cD8nPq3Yv1As5Uu", "spec-password": "Sp3eF9rSt4Zu2Bd6Vv", "against": "Ag4gH1uVw5At3Cf7Ww",
	"base-password": "Bp5iJ2xYz6Bs4Dg8Xx", "odd-header": "Oh6kL3aBc7Cr5Eh9Yy", "word-header": "opensesame", "env-value": "Ev7mN4dEf8Dq6Fi1Zz",
	"literal": "Li8oP5gHi9Ep7Gj2Aa", "spec-marked": "correcthorse", "quoted": "Qu9qR6jKl1Fo8Hk3Bb", "format": "Fo1sT7mNo2Gn9Il4Cc",
	"pem": "Pe2uV8pQr3Hm1Jm5Dd", "listed": "Ls3wX9sTu4Il2Kn6Ee", "masked-name": "Mn4yZ1vWx5Jk3Lo7Ff", "by-path": "Bp5aB2yZa6Kj4Mp8Gg", "header-answer": "Ha6cD3bCd7Li5Nq9Hh",
}

func plant(text string) string {
	for place, value := range planted {
		text = strings.ReplaceAll(text, "<"+place+">", value)
	}
	return text
}

const leakySpec = `
openapi: 3.0.3
info: {title: Leaky, version: "1"}
paths:
  /account:
    get:
      responses:
        "200":
          description: The account
          headers: {X-Auth-Token: {required: true, schema: {type: string, format: uuid}}}
          content:
            application/json:
              schema:
                type: object
                required: [id]
                properties:
                  api_key: {type: string, format: uuid}
                  unlock: {type: string, format: password, enum: [x]}
                  owner: {type: string, format: email}
  /api-keys:
    get:
      responses:
        "200": {description: The keys, content: {application/json: {schema: {type: object}}}}
        "404": {$ref: "#/components/responses/Missing"}
  /search:
    post:
      parameters: [{name: realm, in: query, required: true, schema: {type: string}}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [password, phrase]
              properties: {password: {type: string}, phrase: {type: string, format: password}}
      responses: {"200": {description: Found}}
`

const leakyConfig = `
mask: [iban]
values: {realm: "${REALM}", password: <literal>, phrase: <spec-marked>}
operations: {POST /search: {read-only: true}}
`

// leakyService answers with secrets of its own, and echoes those that it is sent.
type leakyService struct {
	mu       sync.Mutex
	lastPost string
}

func (s *leakyService) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	switch r.URL.Path {
	case "/openapi.yaml":
		fmt.Fprint(w, leakySpec)
	case "/account":
		w.Header().Set("X-Auth-Token", planted["header-answer"])
		fmt.Fprint(w, plant(`{"owner":"Ada Lovelace","api_key":"<quoted>","unlock":"<format>","tokens":["<listed>"],"iban":"<masked-name>",`+
			`"cert":"-----BEGIN PRIVATE KEY-----\n<pem>\n-----END PRIVATE KEY-----"}`))
	case "/api-keys":
		fmt.Fprint(w, plant(`[{"id":1,"sha":"<by-path>"}]`))
	case "/search":
		body, _ := io.ReadAll(r.Body)
		odd := r.Header.Get("X-Wharf")
		s.mu.Lock()
		s.lastPost = fmt.Sprint(r.URL.RawQuery, " ", odd, " ", r.Header.Get("X-Door"), " ", string(body))
		w.WriteHeader(http.StatusInternalServerError)
		fmt.Fprintf(w, "Grace Hopper broke on %s, %s, %.14s...", s.lastPost, base64.StdEncoding.EncodeToString([]byte(odd)), odd)
		s.mu.Unlock()
	default:
		http.Error(w, "no "+url.QueryEscape(r.URL.RequestURI()), http.StatusNotFound)
	}
}

const everyReport = " -v --json r.json --junit r.xml --html r.html --markdown r.md --sarif r.sarif --har r.har"

// runLeaky runs a command against the service. It returns the folder, and all that was printed or written by name.
func runLeaky(t *testing.T, service *leakyService, line string) (string, map[string]string) {
	server := httptest.NewServer(service)
	t.Cleanup(server.Close)
	host, folder := strings.TrimPrefix(server.URL, "http://"), t.TempDir()
	line = strings.NewReplacer(
		"BASE", "http://ada:<base-password>@"+host, "HOST", host,
		"SPEC", "http://ada:<spec-password>@"+host+"/openapi.yaml?access_token=<spec-query>&k=<spec-odd-query>",
	).Replace(line)
	cmd := exec.Command("apiconform", strings.Fields(plant(line))...)
	cmd.Dir, cmd.Env = folder, append(os.Environ(), plant("REALM=<env-value>"), "APICONFORM_CONFIG="+testrun.File(t, "config.yaml", plant(leakyConfig)),
		plant("APICONFORM_HEADER=X-Wharf: <odd-header>\nX-Door: <word-header>\nX-Tenant: 1\nAccept: application/json"))
	if strings.HasPrefix(line, "init") {
		cmd.Env = append(cmd.Env, "APICONFORM_CONFIG=")
	}
	printed, _ := cmd.CombinedOutput()
	outputs := map[string]string{"console": string(printed)}
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	for _, file := range files {
		outputs[filepath.Base(file)] = string(readFile(t, file))
	}
	return folder, outputs
}

func TestNoOutputHoldsASecret(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ line, file, shows string }{
		"run":          {"run --base-url BASE --spec SPEC --baseline b.yaml --update-baseline" + everyReport, "r.har", "Ada Lovelace"},
		"lint":         {"lint --spec SPEC --against http://HOST/openapi.yaml?private_token=<against>" + everyReport, "r.sarif", "openapi.yaml"},
		"plan":         {"plan -v --spec SPEC --json plan.json", "plan.json", "POST /search?realm=[masked]"},
		"init":         {"init --spec SPEC", "apiconform.yaml", "access_token=${SPEC_ACCESS_TOKEN:-}"},
		"missing spec": {"run --base-url BASE --spec http://HOST/gone?k=<spec-odd-query>" + everyReport, "r.json", "answered 404"},
		"spec as base": {"run --base-url BASE/openapi.yaml?k=<spec-odd-query> --checks contract" + everyReport, "r.md", "contract/schema"},
		"bad base":     {"clean --base-url ftp://<base-password>@HOST", "console", "no http or https URL"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, outputs := runLeaky(t, &leakyService{}, c.line)
			NewWithT(t).Expect(outputs[c.file]).To(ContainSubstring(c.shows), outputs["console"])
			for file, text := range outputs {
				for place, value := range planted {
					for _, form := range []string{value[:10], base64.StdEncoding.EncodeToString([]byte(value))[:12]} {
						if at := strings.Index(text, form); at >= 0 {
							t.Errorf("%s shows the secret %s: %s", file, place, text[max(at-60, 0):at+len(form)])
						}
					}
				}
			}
		})
	}
}

func TestACurlLineRunsWithItsVariables(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("there is no curl")
	}
	t.Parallel()
	g, service := NewWithT(t), &leakyService{}
	folder, _ := runLeaky(t, service, "run --base-url http://HOST --spec SPEC --include-path /search --checks contract/no-server-error --json r.json")
	r, err := reports.Read(filepath.Join(folder, "r.json"))
	g.Expect(err).NotTo(HaveOccurred())
	line := r.Results[0].Findings[0].Curl
	g.Expect(line).To(And(ContainSubstring("X-Tenant: 1"), ContainSubstring("Accept: application/json")))

	service.mu.Lock()
	service.lastPost = ""
	service.mu.Unlock()
	curl := exec.Command("sh", "-c", plant("REALM=<env-value> X_WHARF=<odd-header> X_DOOR=<word-header> VALUE_PASSWORD=<literal> VALUE_PHRASE=<spec-marked>\n")+line)
	curl.Env = append(os.Environ(), "no_proxy=*")
	g.Expect(curl.Run()).To(Succeed(), line)
	service.mu.Lock()
	defer service.mu.Unlock()
	g.Expect(service.lastPost).To(Equal(plant(`realm=<env-value> <odd-header> <word-header> {"password":"<literal>","phrase":"<spec-marked>"}`)), line)
}

func TestNoBodies(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	const run = "run --base-url BASE --spec SPEC"
	folder, whole := runLeaky(t, &leakyService{}, run+everyReport)
	g.Expect(whole["console"]).To(And(ContainSubstring("Lovelace"), ContainSubstring("Hopper")))
	for _, line := range []string{run, "report " + filepath.Join(folder, "r.json")} {
		_, outputs := runLeaky(t, &leakyService{}, line+" --no-bodies"+everyReport)
		g.Expect(outputs).To(HaveLen(7))
		g.Expect(outputs["r.json"]).To(ContainSubstring(`"200 $.owner format"`))
		for file, text := range outputs {
			for _, data := range []string{"Lovelace", "Hopper", "VALUE_PHRASE"} {
				if at := strings.Index(text, data); at >= 0 {
					t.Errorf("%s: %s quotes a body: %s", line, file, text[max(at-100, 0):at+len(data)])
				}
			}
		}
	}
}
