package source

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/google/go-cmp/cmp"
	. "github.com/onsi/gomega"
)

func parseTree(text string) (*Tree, error) {
	return ParseTree([]byte(text), Options{MaxValues: 50_000})
}

func TestValues(t *testing.T) {
	for name, c := range map[string]struct{ text, want string }{
		"tabs in JSON":          {"{\n\t\"a\":\t[1,\n\t2]\n}", `{"a":[1,2]}`},
		"comments and commas":   {"// top\n{\"a\": [1, /* two */ 2,], // end\n}", `{"a":[1,2]}`},
		"raw control in string": {"{\"a\": \"x\ty\\n\nz\"}", `{"a":"x\ty\n\nz"}`},
		"JSON escapes":          {`{"a": "\/\u00e9\ud83d\ude00\""}`, `{"a":"/é😀\""}`},
		"big numbers in JSON":   {`{"a": 9007199254740993, "b": 1.10}`, `{"a":9007199254740993,"b":1.10}`},
		"big numbers in YAML":   {"a: 123456789012345678901234567890", `{"a":123456789012345678901234567890}`},
		"YAML numbers":          {"[+1, .5, 2., 010, 0x1F, 0o17, -1e3]", `[1,0.5,2,10,31,15,-1e3]`},
		"YAML 1.1 scalars":      {"[no, On, y, 12:30, 1_000, 0b1, 2020-01-01, .inf]", `["no","On","y","12:30","1_000","0b1","2020-01-01",".inf"]`},
		"YAML 1.2 scalars":      {"[True, ~, 'true', !!str 5, \"1\"]", `[true,null,"true","5","1"]`},
		"keys are strings":      {"200: a\n2020-01-01: b\ntrue: c\nnull: d", `{"200":"a","2020-01-01":"b","null":"d","true":"c"}`},
		"flow YAML":             {"{a: 1, b: [x]}", `{"a":1,"b":["x"]}`},
		"merge keys":            {"- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {x: 3, <<: [*a, *b]}", `[{"x":1,"y":1},{"y":2,"z":2},{"x":3,"y":1,"z":2}]`},
		"quoted merge key":      {"'<<': 1", `{"\u003c\u003c":1}`},
		"directive":             {"%YAML 1.2\n---\na: 1", `{"a":1}`},
		"empty first document":  {"---\n---\na: 1\n---\nb: 2", `{"a":1}`},
		"pasted controls":       {"a: x\u0092y\u2028z", `{"a":"x y z"}`},
		"surrogates in YAML":    {`a: "\uD83D\uDE00"`, `{"a":"😀"}`},
		"tab on a blank line":   {"a: >-\n  \t\n  x", `{"a":"\nx"}`},
		"only comments":         {"# nothing", `null`},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			parsed, err := parseTree(c.text)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(json.Marshal(parsed.Root.Value())).To(BeEquivalentTo(c.want))
		})
	}
}

func TestLinesAndDuplicates(t *testing.T) {
	var many strings.Builder
	for i := range 20 {
		fmt.Fprintf(&many, `, "k%d": 0`, i)
	}
	for _, text := range []string{
		"{\"a\": 1,\n\"b\":\n2,\n\"a\": 3}",
		"{\"a\": 1,\n\"b\":\n2,\n\"a\": 3" + many.String() + "}",
		"a: 1\nb:\n  2\na: 3",
	} {
		g := NewWithT(t)
		parsed, err := parseTree(text)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(parsed.Root.Get("b").Line).To(BeEquivalentTo(2))
		g.Expect(parsed.Root.Get("a").Text).To(Equal("3"))
		g.Expect(parsed.Duplicates).To(ConsistOf(HaveField("Line", int32(4))))
	}
}

func TestErrors(t *testing.T) {
	laughs, stacked := "a0: &a0 [x, x]\n", "a0: &a0 []\n"
	for i := 1; i < 30; i++ {
		laughs += fmt.Sprintf("a%d: &a%d [*a%d, *a%[3]d]\n", i, i, i-1)
		stacked += fmt.Sprintf("a%d: &a%d %s*a%d%s\n", i, i, strings.Repeat("[", 100), i-1, strings.Repeat("]", 100))
	}
	for name, c := range map[string]struct {
		text, message string
		line          int
		limit         bool
	}{
		"missing comma":      {"{\"a\": 1\n\"b\": 2}", "expected a comma or }", 2, false},
		"cut off":            {"{\"a\": [1,\n", "cut off", 2, false},
		"open string":        {`{"a": "x`, "no closing quote", 1, false},
		"lone backslash":     {`{"a": "\d"}`, "backslash", 1, false},
		"trailing text":      {"{}\nx", "expected the end", 2, false},
		"bare word":          {`{"a": yes}`, "expected a value", 1, false},
		"tab indentation":    {"a:\n\tb: 1", "not tabs", 2, false},
		"recursive alias":    {"a: &a\n  b: *a", "its own anchor", 2, false},
		"deep JSON":          {strings.Repeat("[", 1_000_000), "levels deep", 1, true},
		"deep YAML":          {"\na: " + strings.Repeat("[", 600) + strings.Repeat("]", 600), "levels deep", 2, true},
		"very deep YAML":     {"\na: " + strings.Repeat("[", 20_000), "levels deep", 2, true},
		"deep by aliases":    {stacked, "levels deep", 6, true},
		"alias expansion":    {laughs, "aliases expand", 19, true},
		"many values, JSON":  {`{"a": [` + strings.Repeat("0,", 60_000), "too many values", 0, true},
		"many nested values": {`{"a": [` + strings.Repeat("[[0]],", 20_000), "too many values", 1, true},
		"Markdown fence":     {"```yaml\na: 1\n```", "code fence", 1, false},
		"no-break space":     {"a:\u00a01\nb: 2", "no-break space", 1, false},
		"many values, YAML":  {strings.Repeat("- 0\n", 60_000), "too many values", 0, true},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			_, err := parseTree(c.text)
			g.Expect(err).To(MatchError(ContainSubstring(c.message)))
			cause, _ := errors.AsType[*Error](err)
			g.Expect(cause).To(And(HaveField("Line", c.line), HaveField("Limit", c.limit)))
		})
	}
}

// FuzzParse holds the JSON parser to the standard library's.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{`{"a": [1.5e3, "\u00e9\n", null, {"a": true}], "a": {}}`, "a: &x {b: [1, no]}\nc: {<<: *x}\nd: |\n  text"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00") {
			t.Skip("the text is not decoded")
		}
		parsed, err := parseTree(text)
		if cause, ok := errors.AsType[*Error](err); err != nil && !ok {
			t.Fatalf("error of type %T", err)
		} else if ok && cause.Limit || !strings.HasPrefix(text, "{") || !json.Valid([]byte(text)) {
			return
		}
		var want any
		decoder := json.NewDecoder(bytes.NewBufferString(text))
		decoder.UseNumber()
		if err := errors.Join(err, decoder.Decode(&want)); err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, parsed.Root.Value()); diff != "" {
			t.Fatal(diff)
		}
	})
}
