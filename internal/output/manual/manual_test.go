package manual_test

import (
	"flag"
	"os"
	"testing"

	"github.com/apiconform/apiconform/internal/output/manual"
	"github.com/apiconform/apiconform/probes"
)

var update = flag.Bool("update", false, "write docs/checks.md")

func TestDocsListEveryCheck(t *testing.T) {
	const path = "../../../docs/checks.md"
	catalogue, err := probes.Load("")
	if err != nil {
		t.Fatal(err)
	}
	want := manual.Markdown(catalogue)
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Error("docs/checks.md is missing or out of date: run `make docs`. For a new check, that is step 6 of \"Adding a check\" in docs/contributing.md.")
	}
}
