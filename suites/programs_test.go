package suites_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/suites"
)

const vaultSpec = `openapi: 3.0.3
info: {title: t, version: '1'}
paths:
  /safes/{safeId}:
    get:
      parameters:
      - {name: safeId, in: path, required: true, schema: {type: integer}}
      - {name: apiKey, in: query, required: true, schema: {type: string}}
      responses: {200: {description: '-', content: {application/json: {schema: {type: object, required: [id]}}}}}
`

// withPrograms serves one safe that only a setup knows of. The teardown writes its input to a file, before its own script.
func withPrograms(t *testing.T, setup, teardown string, onRequest func()) (config suites.Config, tornDown string) {
	t.Helper()
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	tornDown = filepath.Join(t.TempDir(), "torn-down")
	service := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasPrefix(r.URL.Path, "/safes/") {
			onRequest()
		}
		if r.URL.Path != "/safes/4711" || r.URL.Query().Get("apiKey") != "k9d2f7a1c3e5b8d4" {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"opened by": "k9d2f7a1c3e5b8d4"}`)
	})
	text := fmt.Sprintf("values: {safeId: 1}\nsetup: {run: [sh, -c, %q]}\nteardown: {run: [sh, -c, %q]}", setup, "cat > '"+tornDown+"'; "+teardown)
	return testrun.Serve(t, service, text, testrun.Spec(t, vaultSpec), testrun.Checks("contract/schema")), tornDown
}

const seedSafe = `test -n "$APICONFORM_BASE_URL" && echo seeding >&2 && echo '{"safeId": 4711, "apiKey": "k9d2f7a1c3e5b8d4"}'`

func TestSetupGivesValuesAndTeardownGetsThem(t *testing.T) {
	t.Parallel()
	g := NewWithT(t)
	config, tornDown := withPrograms(t, seedSafe, "", func() {})
	offline := config
	offline.Checks = []string{"spec"}
	offline.ExcludeChecks = nil
	_, err := suites.Lint(t.Context(), offline)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(suites.DraftConfig(t.Context(), config, filepath.Join(t.TempDir(), "apiconform.yaml"))).NotTo(BeEmpty())
	g.Expect(tornDown).NotTo(BeAnExistingFile())

	r := testrun.Run(t, config)
	r.Want(t, "fail contract/schema")
	g.Expect(string(mustJSON(t, r))).NotTo(ContainSubstring("k9d2f7a1c3e5b8d4"))
	g.Expect(os.ReadFile(tornDown)).To(MatchJSON(`{"safeId": 4711, "apiKey": "k9d2f7a1c3e5b8d4"}`))
}

func TestTeardownRunsWhateverWentWrong(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct {
		setup, teardown, aborted, err string
		interrupt                     bool
	}{
		"a setup that fails":       {setup: "echo no database >&2; exit 3", aborted: "setup: sh failed: exit status 3 no database"},
		"a setup that prints text": {setup: "echo hunter2", aborted: "setup: what it printed is no JSON object"},
		"an interrupt":             {setup: seedSafe, interrupt: true, aborted: "interrupted"},
		"a teardown that fails":    {setup: seedSafe, teardown: "echo locked >&2; exit 1", err: "teardown: sh failed: exit status 1 locked"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			g := NewWithT(t)
			ctx, interrupt := context.WithCancel(t.Context())
			defer interrupt()
			var probed atomic.Bool
			config, tornDown := withPrograms(t, tt.setup, tt.teardown, func() {
				if probed.Store(true); tt.interrupt {
					interrupt()
				}
			})
			plan, err := suites.NewPlan(ctx, config)
			g.Expect(err).NotTo(HaveOccurred())
			report, err := plan.Run(ctx)
			g.Expect(tornDown).To(BeAnExistingFile())
			if tt.err != "" {
				g.Expect(err).To(MatchError(tt.err))
				g.Expect(report.Leftovers).To(ConsistOf(HaveField("Reason", tt.err)))
				return
			}
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(report.Run.Aborted).To(And(ContainSubstring(tt.aborted), Not(ContainSubstring("hunter2"))))
			g.Expect(probed.Load()).To(Equal(tt.interrupt))
		})
	}
}
