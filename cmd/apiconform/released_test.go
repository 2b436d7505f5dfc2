package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/fixtures/bookshop"
	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
	"github.com/apiconform/apiconform/suites"
)

const (
	root = "../.."
	// frozen holds what has been released: lists of names, and files of each format.
	frozen = "../../release/frozen"
)

var freeze = flag.Bool("freeze", false, "add today's names to the lists in release/frozen")

// Each list has one released name on a line. Today's code may have more names, but no fewer.
func TestReleasedNamesStay(t *testing.T) {
	t.Parallel()
	for list, today := range map[string]func(*testing.T) []string{
		"go-api":        goAPI,
		"commands":      func(*testing.T) []string { return commandsAndFlags() },
		"variables":     variables,
		"exit-codes":    exitCodesOfRuns,
		"action-inputs": actionInputs,
		"checks":        func(t *testing.T) []string { return firstColumn(t, "checks") },
		"profiles":      func(t *testing.T) []string { return firstColumn(t, "profiles") },
		// Other tests hold these two schemas to what the loaders accept.
		"config-keys":   func(t *testing.T) []string { return keysOfSchema(t, "config.schema.json") },
		"profile-keys":  func(t *testing.T) []string { return keysOfSchema(t, "profile.schema.json") },
		"report-fields": func(*testing.T) []string { return jsonFields(reflect.TypeFor[reports.Report](), "$") },
		"plan-fields":   func(*testing.T) []string { return jsonFields(reflect.TypeFor[suites.Outline](), "$") },
	} {
		t.Run(list, func(t *testing.T) {
			t.Parallel()
			keepsList(t, list+".txt", today(t))
		})
	}
}

func keepsList(t *testing.T, list string, today []string) {
	path := filepath.Join(frozen, list)
	released := strings.FieldsFunc(string(readFile(t, path)), func(r rune) bool { return r == '\n' || r == '\r' })
	gone := slices.DeleteFunc(released, func(name string) bool { return slices.Contains(today, name) })
	if len(gone) > 0 {
		t.Fatalf("These lines of release/frozen/%s were released, and are gone or have changed:\n\t%s\n"+
			"Users rely on them: keep the old beside the new. See \"What is frozen\" in docs/contributing.md.",
			list, strings.Join(gone, "\n\t"))
	}
	if *freeze {
		text := strings.Join(slices.Compact(slices.Sorted(slices.Values(today))), "\n") + "\n"
		NewWithT(t).Expect(os.WriteFile(path, []byte(text), 0o644)).To(Succeed())
	}
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return text
}

// output returns what the command prints. It must succeed.
func output(t *testing.T, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("apiconform", args...)
	cmd.Stderr = &stderr
	text, err := cmd.Output()
	NewWithT(t).Expect(err).NotTo(HaveOccurred(), "apiconform %s: %s", strings.Join(args, " "), &stderr)
	return string(text)
}

// firstColumn returns the names in the table that a command prints.
func firstColumn(t *testing.T, command string) (names []string) {
	table, _, _ := strings.Cut(output(t, command), "\n\n")
	for line := range strings.Lines(table) {
		names = append(names, strings.Fields(line)[0])
	}
	return names
}

func commandsAndFlags() (names []string) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		cmd.InitDefaultHelpFlag()
		cmd.InitDefaultVersionFlag()
		names = append(names, cmd.CommandPath())
		for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
			flags.VisitAll(func(f *pflag.Flag) {
				names = append(names, fmt.Sprintf("%s --%s %s", cmd.CommandPath(), f.Name, f.Value.Type()))
				if f.Shorthand != "" {
					names = append(names, fmt.Sprintf("%s -%s = --%s", cmd.CommandPath(), f.Shorthand, f.Name))
				}
			})
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	top := newRoot()
	top.InitDefaultHelpCmd()
	top.InitDefaultCompletionCmd()
	visit(top)
	return names
}

// variables are those that `run` reads.
func variables(t *testing.T) (names []string) {
	cmd := &cobra.Command{}
	_, err := declare(cmd, runFlags...).over(cmd, suites.Config{}, func(name string) string {
		names = append(names, name)
		return ""
	})
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return names
}

// exitCodesOfRuns runs the command once for each documented reason for an exit code.
func exitCodesOfRuns(t *testing.T) (lines []string) {
	shop, _ := testrun.NewShop(t, bookshop.Options{})
	server := httptest.NewServer(shop)
	defer server.Close()
	folder := t.TempDir()
	for _, line := range []string{
		"demo --checks method/allow-header",
		"demo --checks method/allow-header --fault no-allow-header --json failed.json",
		"report failed.json",
		"report missing.json",
		"demo --checks gzip/vary --fault no-vary-encoding",
		"demo --checks gzip/vary --fault no-vary-encoding --fail-on warn",
		"demo --checks contract/status --writes none --min-coverage 100",
		"run --base-url URL --checks contract/status --include-path /status",
		"run --base-url URL --spec missing.yaml",
		"run --no-such-flag",
		"plan --spec URL/openapi.json",
		"lint --spec URL/openapi.json --against URL/openapi.json",
		"clean --base-url URL",
		"clean",
	} {
		cmd := exec.Command("apiconform", strings.Fields(strings.ReplaceAll(line, "URL", server.URL))...)
		cmd.Dir = folder
		printed, err := cmd.CombinedOutput()
		NewWithT(t).Expect(cmd.ProcessState).NotTo(BeNil(), "%v", err)
		lines = append(lines, fmt.Sprintf("%d apiconform %s", cmd.ProcessState.ExitCode(), line))
		t.Logf("%s\n%.300s", lines[len(lines)-1], printed)
	}
	return lines
}

func actionInputs(t *testing.T) []string {
	var action struct{ Inputs map[string]any }
	NewWithT(t).Expect(yaml.Unmarshal(readFile(t, root, "action.yml"), &action)).To(Succeed())
	return slices.Collect(maps.Keys(action.Inputs))
}

func keysOfSchema(t *testing.T, name string) []string {
	schema, err := jsonschema.NewCompiler().Compile(filepath.Join(root, "docs", name))
	NewWithT(t).Expect(err).NotTo(HaveOccurred())
	return keysBelow(schema, "$")
}

// keysBelow lists the path of each key that a schema names, and each value that it enumerates.
func keysBelow(s *jsonschema.Schema, path string) (keys []string) {
	if s == nil {
		return nil
	}
	// Every check has the same levels, so they are listed only for the key of a rule.
	if s.Enum != nil && (!strings.HasSuffix(s.Location, "/level") || !strings.HasPrefix(path, "$.checks.")) {
		for _, value := range s.Enum.Values {
			keys = append(keys, fmt.Sprintf("%s = %v", path, value))
		}
	}
	for key, property := range s.Properties {
		keys = append(append(keys, path+"."+key), keysBelow(property, path+"."+key)...)
	}
	values, _ := s.AdditionalProperties.(*jsonschema.Schema)
	keys = append(keys, keysBelow(values, path+".*")...)
	items, _ := s.Items.(*jsonschema.Schema)
	for _, part := range slices.Concat(s.AllOf, s.AnyOf, s.OneOf, []*jsonschema.Schema{s.Ref, items}) {
		keys = append(keys, keysBelow(part, path)...)
	}
	return keys
}

// jsonFields lists the path and kind of each value that encoding/json writes for a type.
func jsonFields(t reflect.Type, path string) (fields []string) {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return jsonFields(t.Elem(), path)
	case t.Implements(reflect.TypeFor[json.Marshaler]()):
		return []string{path + " " + t.String()}
	case kind == reflect.Slice:
		return jsonFields(t.Elem(), path+"[]")
	case kind == reflect.Map:
		return jsonFields(t.Elem(), path+".*")
	case kind != reflect.Struct:
		return []string{path + " " + kind.String()}
	}
	for _, field := range reflect.VisibleFields(t) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
			fields = append(fields, jsonFields(field.Type, path+"."+name)...)
		}
	}
	return fields
}
