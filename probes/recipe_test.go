package probes_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/probes"
)

// A missed step would make many tests fail, each in its own words. So `make test` runs this one first.
func TestEveryCheckFollowsTheRecipe(t *testing.T) {
	missed := func(step int, format string, args ...any) {
		t.Helper()
		t.Errorf(format+"\nThat is step %d of \"Adding a check\" in docs/contributing.md.", append(args, step)...)
	}
	catalogue, err := probes.Load("")
	if err != nil {
		missed(2, "%v\nIf that is a new check, add it to its family's Checks.", err)
		return
	}
	for id, file := range declaredChecks(t) {
		if _, err := catalogue.Find(id); err != nil {
			missed(2, "probes/%s declares %s. Add it to its family's Checks, and a new family to probes/catalogue.go.", file, id)
		}
	}
	levelled := checksWithALevel(t)
	for _, c := range catalogue.Checks {
		on := catalogue.Setting(c).Level != profile.Off
		switch {
		case c.Doc == "" || c.Run == nil && c.Observe == nil && !c.Fuzzed:
			missed(1, "%s needs a Doc, and a Run or an Observe.", c.ID)
		case !levelled[c.ID]:
			missed(3, "%s has no level. Give it one in internal/config/profile/builtin/http.yaml, even if that is off.", c.ID)
		case on && (!c.Offline || c.Validates) && !hasSwitch(c, false):
			missed(4, "%s has no fault. Add one to fixtures/bookshop/switches_*.go.", c.ID)
		case on && (!c.Offline || c.Validates) && !hasSwitch(c, true):
			missed(4, "%s has no near miss. Add one to fixtures/bookshop/switches_*.go.", c.ID)
		}
	}
}

var declaredID = regexp.MustCompile(`\bID: +"([a-z0-9-]+/[a-z0-9-]+)"`)

// declaredChecks gives the file of each id in the families' source.
func declaredChecks(t *testing.T) map[string]string {
	declared := map[string]string{}
	files, _ := filepath.Glob("*/*.go")
	for _, file := range slices.DeleteFunc(files, func(file string) bool { return strings.HasSuffix(file, "_test.go") }) {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range declaredID.FindAllSubmatch(text, -1) {
			declared[string(match[1])] = file
		}
	}
	if len(declared) == 0 {
		t.Fatal("no check was found in the source")
	}
	return declared
}

// checksWithALevel are those that set their own level, or that a built-in profile names.
func checksWithALevel(t *testing.T) map[string]bool {
	levelled := map[string]bool{}
	for _, name := range profile.BuiltinNames() {
		catalogue, err := probes.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range catalogue.Checks {
			levelled[c.ID] = levelled[c.ID] || c.Level != "" || catalogue.Setting(c).SetBy != ""
		}
	}
	return levelled
}

func hasSwitch(c *check.Check, lawful bool) bool {
	return slices.ContainsFunc(bookshop.Switches(), func(s bookshop.Switch) bool { return s.Check == c.ID && s.Lawful == lawful && s.Style == "" })
}
