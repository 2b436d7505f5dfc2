package profile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	. "github.com/onsi/gomega"
	. "github.com/onsi/gomega/gstruct"
)

func testCatalogue() Catalogue {
	return Catalogue{
		"gzip/offered": nil,
		"gzip/vary":    {{Name: "strict", Kind: Bool}},
		"gzip/extra":   nil,
		"body/key-case": {
			{Name: "case", Kind: Text, Doc: "How keys are spelled.", Choices: []string{"camel", "snake"}},
			{Name: "allow", Kind: Texts, Doc: "Keys that are exempt.\nCase matters."},
		},
		"test/kinds": {
			{Name: "strict", Kind: Bool}, {Name: "limit", Kind: Int}, {Name: "statuses", Kind: Statuses}, {Name: "within", Kind: Duration},
			{Name: "shape", Kind: Pattern}, {Name: "schema", Kind: Schema}, {Name: "coerced", Kind: Grade},
			{Name: "styles", Kind: Texts, Choices: []string{"page", "cursor"}},
		},
	}
}

func testLibrary() library {
	return library{fstest.MapFS{
		"builtin/http.yaml": {Data: []byte(`description: The default.
checks:
  gzip/offered: warn
  gzip/vary: {level: warn, strict: false, source: RFC 9110}
  body/key-case: {allow: _links}`)},
		"builtin/house.yaml": {Data: []byte(`description: A house style.
envelope: {data: data, code: code, success: 0}
checks:
  body/key-case: {level: fail, case: camel}
rules:
  - {id: request-id, header: X-Request-Id, source: House}
  - {id: trace-id, path: trace, level: off}`)},
	}}
}

// inFolder makes a folder of the files the working directory.
func inFolder(t *testing.T, files map[string]string) {
	g := NewWithT(t)
	t.Chdir(t.TempDir())
	for name, text := range files {
		g.Expect(os.MkdirAll(filepath.Dir(name), 0o700)).To(Succeed())
		g.Expect(os.WriteFile(name, []byte(text), 0o600)).To(Succeed())
	}
}

func loadText(t *testing.T, text string) (*Profile, error) {
	inFolder(t, map[string]string{"p.yaml": text})
	return testLibrary().load("p.yaml", testCatalogue())
}

func TestVersion1(t *testing.T) {
	g := NewWithT(t)
	p, err := testLibrary().load("testdata/version1.yaml", testCatalogue())
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect([]string{p.Name, p.Description}).To(Equal([]string{"version1.yaml", "The café team's guideline."}))
	g.Expect(p.Notices).To(BeEmpty())
	g.Expect(p.Envelope).To(MatchFields(IgnoreExtras, Fields{"Data": Equal("data"), "Items": Equal("data.records"),
		"Total": Equal("pagination.total"), "Code": Equal("code"), "Success": WithTransform(CodeSet.String, Equal("0"))}))

	keyCase, kinds := p.Setting("body/key-case"), p.Setting("test/kinds")
	g.Expect([]any{keyCase.Level, keyCase.Source, keyCase.Text("case"), keyCase.Texts("allow")}).
		To(Equal([]any{Warn, "Team guide, 4.2", "snake", []string{"_links", "ETag", "007"}}))
	g.Expect([]any{kinds.Bool("strict"), kinds.Int("limit"), kinds.Statuses("statuses").String(), kinds.Duration("within"),
		kinds.Pattern("shape").String(), kinds.Schema("schema").Required, kinds.Grade("coerced"), kinds.IsSet("styles")}).
		To(Equal([]any{true, 1000, "400, 422 or 5xx", 500 * time.Millisecond, `^v\d+$`, []string{"code"}, Off, false}))
	for status, want := range map[int]bool{400: true, 401: false, 499: false, 500: true, 599: true, 600: false} {
		g.Expect(kinds.Statuses("statuses").Has(status)).To(Equal(want), "%d", status)
	}

	rule := func(id string, fields Fields) OmegaMatcher {
		return And(HaveField("ID", id), PointTo(MatchFields(IgnoreExtras, fields)))
	}
	g.Expect(p.Rules).To(HaveExactElements(
		rule("request-id", Fields{"Level": Equal(Warn), "Source": Equal("House"), "On": HaveField("Empty()", true)}),
		rule("trace-id", Fields{"Level": Equal(Fail), "Doc": HavePrefix("Errors"), "On": HaveField("String()", "4xx"),
			"Methods": ConsistOf("GET", "POST"), "Paths": ConsistOf("/books/**"), "Tags": ConsistOf("public"), "Path": Equal("traceId"),
			"Type": Equal("string"), "Matches": HaveField("String()", "^[0-9a-f]+$"), "Optional": BeTrue(), "HasEquals": BeFalse()}),
		rule("no-banner", Fields{"Level": Equal(Warn), "Header": Equal("X-Powered-By"), "Absent": BeTrue()}),
		rule("no-cursor", Fields{"HasEquals": BeTrue(), "Equals": BeNil()}),
		rule("is-object", Fields{"Schema": HaveField("Types", ConsistOf("object"))}),
	))
}

func TestLevels(t *testing.T) {
	for _, test := range []struct {
		text, id string
		level    Level
		setBy    string
	}{
		{"", "gzip/offered", Warn, "http"},
		{"", "gzip/extra", Off, ""},
		{"", "no/such", Off, ""},
		{"checks: {gzip/offered: false}", "gzip/offered", Off, "p.yaml"},
		{"checks: {gzip: off}", "gzip/vary", Off, "p.yaml"},
		{"checks: {gzip: fail}", "gzip/vary", Fail, "p.yaml"},
		{"checks: {gzip: fail}", "gzip/extra", Off, ""},
		{"checks: {gzip/vary: fail, gzip: off}", "gzip/vary", Fail, "p.yaml"},
		{"checks: {gzip/vary: {strict: true}}", "gzip/vary", Warn, "p.yaml"},
		{"checks: {gzip/vary: {source: x}}", "gzip/vary", Warn, "http"},
		{"checks: {gzip: {strict: true}}", "gzip/vary", Warn, "p.yaml"},
		{"checks: {gzip: {strict: true}}", "gzip/offered", Warn, "http"},
		{"checks: {custom: off}", "gzip/offered", Warn, "http"},
		{"extends: house", "custom/request-id", Fail, "house"},
		{"extends: house\nchecks: {custom: off}", "custom/request-id", Off, "p.yaml"},
		{"rules: {id: custom/a, path: a, type: null}", "custom/a", Fail, "p.yaml"},
	} {
		t.Run(test.text+" "+test.id, func(t *testing.T) {
			g := NewWithT(t)
			p, err := loadText(t, test.text)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(p.Setting(test.id)).To(And(HaveField("Level", test.level), HaveField("SetBy", test.setBy)))
		})
	}
}

const unsetting = `extends: house
envelope: {code: null}
checks:
  gzip/vary: {strict: null, source: null}
  body/key-case: {allow: []}`

func TestNullUnsets(t *testing.T) {
	g := NewWithT(t)
	p, err := loadText(t, unsetting)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(p.Envelope).To(Equal(Envelope{Data: "data"}))
	g.Expect(p.Setting("gzip/vary").IsSet("strict")).To(BeFalse())
	g.Expect(p.Setting("gzip/vary").Source).To(BeEmpty())
	g.Expect(p.Setting("body/key-case").IsSet("allow")).To(BeTrue())
	g.Expect(p.Setting("body/key-case").Texts("allow")).To(BeEmpty())
}

func TestSettingsWithoutEffect(t *testing.T) {
	g := NewWithT(t)
	p, err := loadText(t, "checks:\n  test: warn\n  body/key-case: {case: snake}")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(p.Notices).To(ConsistOf(HavePrefix("p.yaml:2: every check of test is off"), HavePrefix("p.yaml:3: body/key-case is off")))
}

func TestExtends(t *testing.T) {
	inFolder(t, map[string]string{
		"team/house.yaml": "extends: ../http",
		"http":            "extends: house\nchecks: {gzip/extra: fail}",
		"a.yaml":          "extends: team/b.yaml",
		"team/b.yaml":     "\nextends: ../a.yaml",
		"child.yaml":      "extends: parent.yaml\nrule: 1",
		"parent.yaml":     "check: 1",
	})
	g := NewWithT(t)
	load := func(name string) (*Profile, error) { return testLibrary().load(name, testCatalogue()) }
	p, err := load("team/house.yaml")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect([]string{p.Name, p.Description, p.Envelope.Data, p.Setting("gzip/extra").SetBy}).To(Equal([]string{"house.yaml", "", "data", "./http"}))
	for _, name := range []string{"", "http"} {
		g.Expect(load(name)).To(HaveField("Description", "The default."))
	}
	for name, want := range map[string]string{
		"a.yaml":     "b.yaml:2: extends goes in a circle: a.yaml -> b.yaml -> a.yaml",
		"child.yaml": `parent.yaml:1: unknown key "check"; did you mean "checks"?` + "\n" + `child.yaml:2: unknown key "rule"`,
		"hause":      `unknown profile "hause": there is no file "hause", and the built-in profiles are http, house; did you mean "house"?`,
		"child":      `did you mean "child.yaml"?`,
		"team":       `unknown profile "team"`,
	} {
		g.Expect(load(name)).Error().To(MatchError(ContainSubstring(want)))
	}
}

func TestBuiltin(t *testing.T) {
	g := NewWithT(t)
	g.Expect(testLibrary().summaries()).To(Equal([]Summary{{"http", "The default."}, {"house", "A house style."}}))
	g.Expect(Builtin()).To(HaveEach(HaveField("Description", Not(BeEmpty()))))
}

// Each of these has exactly one mistake.
var mistakes = map[string]string{
	"version: 2\nnovelty: 1":             "1: version 2 is newer",
	"\nextends: hous":                    `2: unknown profile "hous"`,
	"extends: p.yaml":                    "1: extends goes in a circle",
	"extends: [house]":                   "extends must be text",
	"gzip/vary: off":                     "it belongs under checks",
	"checks: [gzip]":                     "checks must be a map",
	"checks:\n gzip/ofered: off":         `2: unknown check "gzip/ofered"; did you mean "gzip/offered"?`,
	"checks:\n gzip/something: off":      "use gzip/extra, gzip/offered or gzip/vary",
	"checks:\n gizp: off":                `unknown check or family "gizp"; did you mean "gzip"?`,
	"checks:\n key-case: off":            `did you mean "body/key-case"?`,
	"checks:\n custom/none: off":         "needs a rule of that id",
	"checks:\n gzip/vary: wran":          `the level of gzip/vary must be off, warn or fail, not "wran"; did you mean "warn"?`,
	"checks:\n gzip/vary:\n gzip: off":   "2: the level of gzip/vary must be off, warn or fail, not empty",
	"checks:\n gzip: true":               "the level of gzip must be off, warn or fail",
	"checks:\n gzip/vary:\n  strikt: no": `3: gzip/vary has no parameter "strikt"; did you mean "strict"?`,
	"checks:\n gzip: {limit: 1}":         `gzip has no parameter "limit"; use level, source or strict`,
	"checks:\n body: {case: snak}":       `case must be camel or snake, not "snak"; did you mean "snake"?`,
	"checks:\n body: {case+: snake}":     "write case without the +",
	"checks:\n test: {styles+: [pages]}": `did you mean "page"?`,
	"checks:\n test: {limit: many}":      "limit must be a whole number",
	"checks:\n test: {within: 5}":        "within must be a duration with a unit",
	"checks:\n test: {statuses: [40]}":   "statuses must be a status, a class or a list of them",
	"checks:\n test: {shape: '(?=a)'}":   "shape is not a regular expression",
	"checks:\n test: {shape: [a-z]}":     "shape must be a regular expression in single quotes",
	"checks:\n test: {schema: a.json}":   "schema must be a JSON Schema",
	"checks:\n test: {coerced: error}":   "coerced must be off, warn or fail",
	"envelope: {item: a}":                `did you mean "items"?`,
	"envelope: {data: $.data}":           "data must be a gjson path",
	"envelope: {code: code}":             "code needs success",
	"envelope: {success: 0}":             "success needs code",

	"rules:\n- trace-id":                                                   "2: a rule must be a map",
	"rules:\n- {path: a}":                                                  "2: the rule has no id",
	"rules:\n- {id: a b, path: a}":                                         "id must be made of letters",
	"rules:\n- {id: a, type: string}":                                      "2: the rule has no subject",
	"rules:\n- {id: a, haeder: A}":                                         `did you mean "header"?`,
	"rules:\n- {id: a, path: a, header: A}":                                "both path and header",
	"rules:\n- {id: a, path: /books}":                                      `did you mean "paths"?`,
	"rules:\n- {id: a, header: 'A: b'}":                                    "header must be a name alone",
	"rules:\n- {id: a, path: a, type: int}":                                "type must be string, integer",
	"rules:\n- {id: a, path: a, method: gte}":                              `did you mean "GET"?`,
	"rules:\n- {id: a, path: a, optional: true}":                           "passes always",
	"rules:\n- {id: a, path: a, absent: on, equals: 1}":                    "an absent subject has no value",
	"rules:\n- {id: a, schema: {type: strng}}":                             "schema is not a usable JSON Schema",
	"rules:\n- id: a\n  schema:\n    requires: [a]":                        `4: unknown schema keyword "requires"; did you mean "required"?`,
	"rules: {id: a, schema: {allOf: [{properties: {b: {tpye: string}}}]}}": `did you mean "type"?`,
	"rules: {id: a, schema: {type: null}}":                                 `the type null is written "null"`,
	"rules: {id: a, schema: {required: code}}":                             "required must be a list of names",
	"rules:\n- {id: a, path: a}\n- {id: a, path: b}":                       `3: the rule "a" is already on line 2`,
}

func TestMistakes(t *testing.T) {
	for text, want := range mistakes {
		t.Run(strings.ReplaceAll(text, "\n", " "), func(t *testing.T) {
			_, err := loadText(t, text)
			NewWithT(t).Expect(err).To(MatchError(And(MatchRegexp(`^p\.yaml:\d+: .*$`), ContainSubstring(want))))
		})
	}
}
