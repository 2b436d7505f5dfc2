package reports

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// FuzzReadBaseline wants whatever is read to be written so that it reads back
// with the same entries, apart from their messages and omissions, which a list shares.
func FuzzReadBaseline(f *testing.F) {
	sample, err := os.ReadFile("testdata/version1/baseline.yaml")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sample)
	f.Add([]byte("# a\nfindings: # b\n- check: &c a # d\n  operation: *c\n  # e\n  cause: '' # f\n  # g\n\n# h\n"))
	f.Add([]byte("findings: [{check: a, operation: b, cause: !!str c, expires: 2026-01-01, omitted: [d]}] # e\n---\n"))
	f.Add([]byte("findings:\n- check: a\n  operation: >\n    b\n  cause: \"\\e\\n\"\n  omitted: # c\n  - d\nversion: 1\n"))
	f.Add([]byte("findings: [{check: a, operations: GET /b, cause: c, impact: crash, found: 2, except: [d]}]"))
	f.Add([]byte("findings:\n- check: a\n  causes: # b\n    c: d # e\n    # f\n    g:\n    - h # i\n    - j\n  omitted: {d: k}\n- {check: a, kind: l, members: {m: 'n, o'}}"))
	read := func(data []byte) (*Baseline, error) { return parseBaseline("baseline", data) }
	records := func(b *Baseline) (all []record) {
		for _, e := range b.entries {
			rec := record{BaselineEntry: e.BaselineEntry}
			rec.Message = ""
			all = append(all, rec)
		}
		slices.SortStableFunc(all, func(a, b record) int { return strings.Compare(fmt.Sprintf("%q", a), fmt.Sprintf("%q", b)) })
		return all
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := read(data)
		if err != nil {
			return
		}
		var file bytes.Buffer
		if err := first.write(&file); err != nil {
			t.Fatal(err)
		}
		second, err := read(file.Bytes())
		if err != nil {
			t.Fatalf("%v, in:\n%s", err, &file)
		}
		if want, got := records(first), records(second); !reflect.DeepEqual(got, want) {
			t.Fatalf("read back %q, want %q", got, want)
		}
	})
}
