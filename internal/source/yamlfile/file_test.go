package yamlfile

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
			g.Expect(f.Root.JSON()).To(Equal(want))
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
		{"fence", "```yaml\na: 1\n```", "f.yaml:1: not valid YAML: remove the Markdown fence"},
		{"variable in brackets", "a: 1\nb: [${X}]", `f.yaml:2: not valid YAML: inside [ ] or { }, put quotes`},
		{"backslash", "a: 1\nb: \"\\d\"", "single quotes"},
		{"colon", "a: 1\nb: X-Key: hunter2", `f.yaml:2: not valid YAML: mapping values`},
		{"star", "a: 1\nb: *hunter2", "f.yaml:2: an alias names no anchor"},
		{"tag", "a: !hunter2", "f.yaml:1: YAML tags are not supported"},
		{"template", "a: {{ x }}", "f.yaml:1: a key must be text"},
		{"no map", "token=hunter2", `f.yaml:1: the file must consist of "key: value" lines`},
		{"two documents", "a: 1\n---\nb: 2", "f.yaml:2: a second document"},
		{"spec", "openapi: 3.1.0", "this is an OpenAPI document"},
		{"merge of a scalar", "<<: 1", "f.yaml:1: << takes a map"},
		{"alias cycle", "a: &a [*a]", "an alias contains itself"},
		{"alias bomb", aliasBomb(), "too many values"},
		{"deep YAML", "a: " + strings.Repeat("[", 200) + strings.Repeat("]", 200), "nested more than 100 deep"},
		{"deep JSON", strings.Repeat("[", 200) + strings.Repeat("]", 200), "nested more than 100 deep"},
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
		g.Expect(second.Root.JSON()).To(Equal(first.Root.JSON()), "%s", written)
	})
}
