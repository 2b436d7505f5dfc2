package profile

import (
	"bytes"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	. "github.com/onsi/gomega"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func sample(t testing.TB) []byte {
	text, err := os.ReadFile("testdata/version1.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// loadBytes loads text as a built-in, which needs no disk.
func loadBytes(text []byte) (*Profile, error) {
	l := testLibrary()
	l.files.(fstest.MapFS)["builtin/p.yaml"] = &fstest.MapFile{Data: text}
	return l.load("p", testCatalogue())
}

// meaning is all of a profile that bears on a run.
func meaning(p *Profile) []any {
	parts := []any{p.Description, p.Envelope, p.Rules}
	for _, id := range p.ids() {
		setting := p.Setting(id)
		parts = append(parts, id, setting.Level, setting.Source, setting.arguments)
	}
	return parts
}

func FuzzLoad(f *testing.F) {
	f.Add(sample(f))
	f.Add([]byte(unsetting))
	f.Add([]byte("extends: house\nchecks: {custom: {source: null}}\nrules: {id: 1e3, path: a, type: null, source: x, equals: '1'}"))
	f.Add([]byte{})
	for text := range mistakes {
		f.Add([]byte(text))
	}
	options := []cmp.Option{
		cmp.AllowUnexported(CodeSet{}, Rule{}, argument{}, StatusSet{}, span{}), cmpopts.EquateEmpty(),
		cmp.Transformer("written", (*source.Node).Literal), cmpopts.IgnoreFields(Rule{}, "written"),
		cmp.Comparer(func(a, b *regexp.Regexp) bool { return a == b || a != nil && b != nil && a.String() == b.String() }),
		cmp.Comparer(func(a, b *schema.Schema) bool { return (a == nil) == (b == nil) }),
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if file, err := source.Parse("p", text); err == nil && strings.Contains(fmt.Sprint(file.Root.Get("extends").Literal()), "/") {
			t.Skip("it may name a file outside the test")
		}
		first, err := loadBytes(text)
		if err != nil {
			return
		}
		g := NewWithT(t)
		second, err := loadBytes(first.YAML())
		g.Expect(err).NotTo(HaveOccurred(), "%s", first.YAML())
		g.Expect(meaning(second)).To(BeComparableTo(meaning(first), options...))
	})
}

func TestYAML(t *testing.T) {
	g := NewWithT(t)
	p, err := loadBytes(sample(t))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(string(p.YAML())).To(ContainSubstring(`
  body/key-case:
    level: warn
    source: Team guide, 4.2
    # How keys are spelled. Choices: camel, snake.
    case: snake
    # Keys that are exempt.
    # Case matters.
    allow: [_links, ETag, "007"]
  gzip/extra: off
`))
	g.Expect(string(p.YAML())).To(ContainSubstring("    schema:\n      type: object\n      required: [code]\n"))
}

func TestJSONSchema(t *testing.T) {
	g := NewWithT(t)
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(JSONSchema(testCatalogue())))
	g.Expect(err).NotTo(HaveOccurred())
	compiler := jsonschema.NewCompiler()
	g.Expect(compiler.AddResource("profile.json", document)).To(Succeed())
	format := compiler.MustCompile("profile.json")
	g.Expect(format.Properties).To(HaveLen(len(rootKeys())))
	g.Expect(compiler.MustCompile("profile.json#/definitions/rule").Properties).To(HaveLen(len(ruleKeys())))

	p, err := loadBytes(sample(t))
	g.Expect(err).NotTo(HaveOccurred())
	for text, valid := range map[string]bool{
		string(sample(t)):                      true,
		string(p.YAML()):                       true,
		unsetting:                              true,
		"checks: {gzip: false}":                true,
		"checks: {gzip/ofered: off}":           false,
		"checks: {gzip/vary: error}":           false,
		"checks: {body/key-case: {case: odd}}": false,
		"checks: {test: {statuses: 40}}":       false,
		"rules: [{path: a}]":                   false,
	} {
		file, err := source.Parse("p.yaml", []byte(text))
		g.Expect(err).NotTo(HaveOccurred())
		err = format.Validate(file.Root.Literal())
		g.Expect(err == nil).To(Equal(valid), "%s\n%v", text, err)
	}
}
