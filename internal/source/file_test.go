package source

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func parse(text string) (*File, error) {
	f, err := Parse("f.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return f, f.Err()
}

var readable = []struct{ name, text, want string }{
	{"empty", "", `{}`},
	{"comments", "# one\n\n# two", `{}`},
	{"document markers", "---\na: 1\n---\n", `{"a":1}`},
	{"numbers", "a: [9007199254740993123456, -0.50, 1e999]", `{"a":[9007199254740993123456,-0.50,1e999]}`},
	{"not numbers", "a: [007, +49, 0x1F, 1_000, .inf, 2020-01-01, '5', !!str 6]", `{"a":["007","+49","0x1F","1_000",".inf","2020-01-01","5","6"]}`},
	{"booleans and null", "a: [true, False, 'true', yes, off, ~, null, 'null', '']", `{"a":[true,false,"true","yes","off",null,null,"null",""]}`},
	{"keys are text", "{200: a, on: b, null: c, '<<': d}", `{"200":"a","<<":"d","null":"c","on":"b"}`},
	{"blocks", "a: |\n  5\nb: >-\n  5\nc: \" x\\n\\ty\"", `{"a":"5\n","b":"5","c":" x\n\ty"}`},
	{"merges", "a: &a {x: 1, y: 1}\nb: {<<: [*a, {x: 3, z: 3}], y: 2}", `{"a":{"x":1,"y":1},"b":{"x":1,"y":2,"z":3}}`},
	{"JSON that YAML refuses", "{\n\t\"a\"\n: \"\\ud83d\\ude00\\/\", \"b\": [null, true, {}]}", `{"a":"😀/","b":[null,true,{}]}`},
	{"JSON with comments", "// top\n{\"a\": [1,], /* b */}", `{"a":[1]}`},
	{"YAML that starts like JSON", `{"a": yes, b: 1} # c`, `{"a":"yes","b":1}`},
	{"directive", "%YAML 1.2\n---\na: !!int 1", `{"a":1}`},
	{"mark and CRLF", "\uFEFFa: b\r\n", `{"a":"b"}`},
	{"UTF-16", "\xff\xfea\x00:\x00 \x00b\x00", `{"a":"b"}`},
}

func TestParse(t *testing.T) {
	for _, test := range readable {
		t.Run(test.name, func(t *testing.T) {
			g := NewWithT(t)
			f, err := parse(test.text)
			g.Expect(err).NotTo(HaveOccurred())
			var want any
			decoder := json.NewDecoder(strings.NewReader(test.want))
			decoder.UseNumber()
			g.Expect(decoder.Decode(&want)).To(Succeed())
			g.Expect(f.Root.Literal()).To(Equal(want))
		})
	}
}

func aliasBomb() string {
	text := "a0: &a0 [x, x]\n"
	for i := 1; i < 40; i++ {
		text += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	return text
}

func TestParseMistakes(t *testing.T) {
	for _, test := range []struct{ name, text, want string }{
		{"repeated key", "a: 1\nb: 2\na: 3", `f.yaml:3: the key "a" is already on line 1`},
		{"repeated JSON key", "{\n\"a\": 1,\n\"a\": 3}", `f.yaml:3: the key "a" is already on line 2`},
		{"tab", "a:\n\tb: 1", "f.yaml:2: not valid YAML: indent with spaces"},
		{"no-break space", "a:\u00a01\nb: 2", "f.yaml:1: not valid YAML: a key is followed by"},
		{"full-width colon", "a: 1\nb\uff1a2\nc: 3", "f.yaml:2: not valid YAML: a key is followed by"},
		{"fence", "```yaml\na: 1\n```", "f.yaml:1: not valid YAML: remove the Markdown code fence"},
		{"variable in brackets", "a: 1\nb: [${X}]", `f.yaml:2: not valid YAML: inside [ ] or { }, put quotes`},
		{"backslash", "a: 1\nb: \"\\d\"", "single quotes"},
		{"colon", "a: 1\nb: X-Key: hunter2", `f.yaml:2: not valid YAML: mapping values`},
		{"star", "a: 1\nb: *hunter2", "f.yaml:2: not valid YAML: an alias names no anchor"},
		{"tag", "a: !hunter2", "f.yaml:1: YAML tags are not supported"},
		{"template", "a: {{ x }}", "f.yaml:1: a key must be text"},
		{"no map", "token=hunter2", `f.yaml:1: the file must consist of "key: value" lines`},
		{"two documents", "a: 1\n---\nb: 2", "f.yaml:2: a second YAML document"},
		{"spec", "openapi: 3.1.0", "this is an OpenAPI document"},
		{"merge of a scalar", "<<: 1", "f.yaml:1: << takes a map"},
		{"alias cycle", "a: &a [*a]", "inside its own anchor"},
		{"alias bomb", aliasBomb(), "aliases expand to more than"},
		{"deep YAML", "a: " + strings.Repeat("[", 600) + strings.Repeat("]", 600), "nested more than 500 levels deep"},
		{"deep JSON", strings.Repeat("[", 600) + strings.Repeat("]", 600), "nested more than 500 levels deep"},
		{"aliases of a long text", "a: &a " + strings.Repeat("x", 1<<20) + "\nb: [" + strings.Repeat("*a, ", 300) + "]", "aliases expand"},
		{"repeated key in a list", "a:\n- b: 1\n  b: 2", `f.yaml:3: the key "b" is already on line 2; keep one of them, or put a "-" before it`},
		{"broken JSON", "{\"a\": 1,\n\"b\": hunter2\"]", "f.yaml:2: not valid JSON: expected a value"},
		{"control character", "a: 1\nb: hunter2\x7f", "f.yaml:2: not valid YAML: the line holds an invisible"},
		{"merge conflict", "{\"a\": 1,\n<<<<<<< HEAD\n\"b\": 2\n=======\n\"b\": 3\n>>>>>>> x\n}", "f.yaml:2: a merge conflict"},
		{"many mistakes", "a: 1\n" + strings.Repeat("a: 2\n", maxMistakes+2), "f.yaml: and 2 more mistakes"},
		{"large", strings.Repeat(" ", maxBytes+1), "larger than 4 MB"},
	} {
		t.Run(test.name, func(t *testing.T) {
			_, err := parse(test.text)
			NewWithT(t).Expect(err).To(MatchError(And(ContainSubstring(test.want), Not(ContainSubstring("hunter2")))))
		})
	}
}

func TestRead(t *testing.T) {
	g := NewWithT(t)
	_, err := Read(filepath.Join(t.TempDir(), "absent.yaml"))
	g.Expect(err).To(MatchError(fs.ErrNotExist))

	f, err := parse("a: caf\xe9 cr\xe8me")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(f.Root.Get("a").Text).To(Equal("café crème"))
	g.Expect(f.Notices).To(ConsistOf(And(HavePrefix("f.yaml: "), ContainSubstring("1252"))))
}

func TestAVariableBehindAnAliasIsExpandedOnce(t *testing.T) {
	g := NewWithT(t)
	f, err := parse("a: &a\n  x: $${X} ${X}\nb: *a")
	g.Expect(err).NotTo(HaveOccurred())
	f.Expand(func(string) (string, bool) { return "1", true })
	g.Expect(f.Root.Get("b").Get("x").Text).To(Equal("${X} 1"))
}

func FuzzMarshal(f *testing.F) {
	for _, test := range readable {
		f.Add(test.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		first, err := parse(text)
		if err != nil {
			return
		}
		g := NewWithT(t)
		written, err := Marshal(first.Root)
		g.Expect(err).NotTo(HaveOccurred())
		second, err := parse(string(written))
		g.Expect(err).NotTo(HaveOccurred(), "%s", written)
		g.Expect(second.Root.Literal()).To(Equal(first.Root.Literal()), "%s", written)
	})
}
