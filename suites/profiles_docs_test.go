package suites_test

import (
	"bytes"
	"flag"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/probes"
)

var updateProfileSchema = flag.Bool("update", false, "write docs/profile.schema.json")

func manualPage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func catalogueUnder(t *testing.T, nameOrFile string) *check.Catalogue {
	t.Helper()
	catalogue, err := probes.Load(nameOrFile)
	if err != nil {
		t.Fatal(err)
	}
	if notices := catalogue.Profile.Notices; len(notices) > 0 {
		t.Errorf("%s loads with notices: %q", nameOrFile, notices)
	}
	return catalogue
}

func TestProfileSchemaIsCurrent(t *testing.T) {
	const name = "profile.schema.json"
	want := profile.JSONSchema(catalogueUnder(t, "").Params)
	if *updateProfileSchema {
		if err := os.WriteFile("../docs/"+name, want, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal([]byte(manualPage(t, name)), want) {
		t.Errorf("docs/%s is out of date: run `make docs`", name)
	}
}

var ruleRow = regexp.MustCompile("(?m)^\\|[^|]+\\| (`[^|]+`) \\| (off|warn|fail) \\|")

func TestEachProfileAgreesWithItsPage(t *testing.T) {
	index := manualPage(t, "profiles.md")
	for _, summary := range profile.Builtin()[1:] {
		t.Run(summary.Name, func(t *testing.T) {
			name := "profiles/" + summary.Name + ".md"
			page, catalogue := manualPage(t, name), catalogueUnder(t, summary.Name)
			if !strings.Contains(index, "("+name+")") || !strings.Contains(page, "## What can't be seen from outside") {
				t.Error("profiles.md does not link to the page, or the page does not say what can't be seen")
			}
			stated := map[string]bool{}
			for _, row := range ruleRow.FindAllStringSubmatch(page, -1) {
				for id := range strings.SplitSeq(strings.ReplaceAll(row[1], "`", ""), ", ") {
					stated[id] = true
					if _, err := catalogue.Find(id); err != nil || string(catalogue.Profile.Setting(id).Level) != row[2] {
						t.Errorf("the page has %s at %s, the profile at %s (%v)", id, row[2], catalogue.Profile.Setting(id).Level, err)
					}
				}
			}
			for _, c := range catalogue.Checks {
				if catalogue.Setting(c).SetBy == summary.Name && !stated[c.ID] {
					t.Errorf("the profile sets %s, which its page lacks", c.ID)
				}
			}
		})
	}
}

func yamlExamples(t *testing.T, name string) []string {
	t.Helper()
	var examples []string
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(manualPage(t, name), -1) {
		examples = append(examples, block[1])
	}
	if len(examples) == 0 {
		t.Fatalf("%s has no example", name)
	}
	return examples
}

func TestExamplesOfTheFormatLoad(t *testing.T) {
	for _, example := range yamlExamples(t, "profiles.md") {
		catalogueUnder(t, testrun.File(t, "example.yaml", example))
	}
}

func TestTheCompanyProfileRuns(t *testing.T) {
	t.Parallel()
	shop, config := testrun.NewShop(t, bookshop.Options{})
	boastful := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Powered-By", "Go")
		shop.ServeHTTP(w, r)
	})
	r := testrun.Against(t, boastful, config, testrun.Profile(t, yamlExamples(t, "writing-a-profile.md")[0]))
	r.Want(t, "fail custom/no-powered-by")
	for _, id := range []string{"design/path-case", "body/key-case", "status/success", "body/times", "custom/error-code"} {
		if !r.Passed(id) {
			t.Errorf("%s judged nothing", id)
		}
	}
}
