package generate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func find(t *testing.T, changes []generate.Change, key string) generate.Change {
	t.Helper()
	at := slices.IndexFunc(changes, func(c generate.Change) bool { return c.Key == key })
	if at < 0 {
		t.Fatalf("no %q among %q", key, keys(changes))
	}
	return changes[at]
}

func keys(changes []generate.Change) []string {
	var out []string
	for _, c := range changes {
		out = append(out, c.Key)
	}
	return out
}

func TestInvalidMeansInvalidOnTheWire(t *testing.T) {
	const form = "application/x-www-form-urlencoded"
	tests := []struct {
		name, members string
		want          []string
	}{
		{"any text is a string", query(`{type: string, minLength: 1}`), []string{"query p left out"}},
		{"only a word is no boolean", query(`{type: boolean, default: true}`), []string{"query p is a word, not a boolean"}},
		{"a union with text", query(`{anyOf: [{type: integer, maximum: 5}, {type: string}], default: 1}`), nil},
		{"an empty list is no list", query(`{type: array, minItems: 1, items: {type: string}}`), []string{"query p left out"}},
		{"unknown query parameters", query(`{default: {}, additionalProperties: false, properties: {a: {type: string}}}`), nil},
		{"no null in a form", bodyOf(form, `{required: [a, box], properties: {a: {type: string}, box: {type: boolean}}}`),
			[]string{"body.a left out", "body.box is a word, not a boolean"}},
		{"an optional form without fields", "requestBody: {content: {" + form + ": {schema: {required: [a]}}}}", nil},
		{"another branch fits", jsonBody(`{anyOf: [{required: [a]}, {maxProperties: 0}]}`), nil},
		{"a merge patch removes with null", bodyOf("application/merge-patch+json", `{properties: {a: {type: array}}}`),
			[]string{"body.a is an object, not an array"}},
		{"a defect", jsonBody(`{type: string, pattern: '(', maxLength: 3}`), nil},
		{"readOnly", jsonBody(`{properties: {a: {readOnly: true, properties: {b: {type: integer}}}}}`), nil},
		{"huge sizes", query(`{type: string, maxLength: 2147483647, default: a}`), nil},
		{"dependentRequired", jsonBody(`{properties: {a: {}, b: {}}, dependentRequired: {a: [b]}}`), []string{"body.b left out, though a needs it"}},
		{"bounds of a number", query(`{type: number, exclusiveMinimum: 0, maximum: 1.5, default: 1}`),
			[]string{"query p is a word, not a number", "query p is 0 (exclusiveMinimum 0)", "query p is 2 (maximum 1.5)"}},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			var got []string
			for _, c := range generate.New(1, token).Changes(operation(t, tt.members), generate.Options{}) {
				if !c.Kind.Valid() && !c.Lawful {
					got = append(got, c.Where+" "+c.What)
				}
			}
			NewWithT(t).Expect(got).To(ConsistOf(tt.want))
		})
	}
}

func TestApplyAndControl(t *testing.T) {
	gen, op := generate.New(1, token), book(t)
	changes := gen.Changes(op, generate.Options{})
	for key, want := range map[string]string{
		"body.title missing required":              `^{"authorId":7}$`,
		"body.title constraint maxLength":          `"title":"\w{51}"`,
		"body.title boundary minLength":            `"title":"\w\w"`,
		"body.title non-ascii type":                `"title":"\w+é`,
		"body.title wrong-type type string":        `"title":\d{10}}`,
		"body.authorId wrong-type type integer":    `"authorId":"7"`,
		"body.authorId bad-format format":          `"authorId":2147483648`,
		"body.pages overflow type":                 `"pages":\d{20},`,
		"body.note null-value type":                `"note":null`,
		`body.genre enum-value enum "poetry"`:      `^{"authorId":7,"genre":"poetry","title":"Dune"}$`,
		"body.contact.email missing required":      `"contact":{}`,
		"body.contact.email bad-format format":     `"email":"not-valid-\w+"`,
		"body.tags constraint maxItems":            `"tags":\["\w+","\w+","\w+"\]`,
		"body.tags constraint uniqueItems":         `"tags":\["\w+","\w+"\]`,
		"body.tags[0] constraint pattern":          `"tags":\["\w+!"\]`,
		"body extra-property additionalProperties": `"unexpected":`,
	} {
		g, c := NewWithT(t), find(t, changes, key)
		in, err := gen.Apply(op, generate.Options{Salt: "other"}, c)
		g.Expect(schema.Encode(in.Body), err).To(MatchRegexp(want), key)
		g.Expect(c.Position.Line).To(BeNumerically(">", 0), key)
		if violations := in.Media.Schema.Validate(in.Body, schema.Request); !c.Kind.Valid() && c.Kind != generate.Overflow {
			g.Expect(violations).To(ConsistOf(HaveField("Keyword", c.Keyword)), key)
		}
		control, err := gen.Control(op, generate.Options{Salt: "other"}, c)
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(control.Media.Schema.Validate(control.Body, schema.Request)).To(BeEmpty(), key)
	}
	NewWithT(t).Expect(gen.Apply(op, generate.Options{}, generate.Change{})).Error().To(MatchError(generate.ErrNotApplicable))
}

func TestMarks(t *testing.T) {
	g := NewWithT(t)
	gen, op := generate.New(1, token), book(t)
	opts := generate.Options{Unique: true, Value: pin("title", token), Omit: func(slot generate.Slot) bool { return slot.Name == "tags" }}
	changes := gen.Changes(op, opts)
	for _, c := range changes {
		g.Expect(c.Pinned).To(Equal(c.Where == "body.title"), c.Key)
		g.Expect(c.Pinned && c.Kind.Valid()).To(BeFalse(), c.Key)
		g.Expect(c.Optional).To(Equal(!slices.Contains([]string{"body", "body.title", "body.authorId"}, c.Where)), c.Key)
		g.Expect(c.Key).NotTo(Or(HavePrefix("body.tags"), HavePrefix("body.id "), HavePrefix("body.authorId boundary")))
	}
	g.Expect(keys(generate.New(2, "zzzzzz").Changes(op, opts))).To(Equal(keys(changes)))
	g.Expect(find(t, changes, "body.pages overflow type").Lawful).To(BeFalse())
	g.Expect(find(t, gen.Changes(operation(t, query(`{type: integer}`)), opts), "query p overflow type").Lawful).To(BeTrue())

	boundary := find(t, gen.Changes(op, generate.Options{}), "body.title boundary maxLength")
	g.Expect(gen.Apply(op, opts, boundary)).Error().To(MatchError(generate.ErrNotApplicable))
}

func TestPack(t *testing.T) {
	g := NewWithT(t)
	gen := generate.New(1, token)
	var packed [][]string
	for _, op := range []string{`{$ref: '#/c/Book'}`, `{$ref: '#/c/Pet'}`} {
		op := operation(t, jsonBody(op))
		for _, pack := range generate.Pack(gen.Changes(op, generate.Options{})) {
			g.Expect(gen.Apply(op, generate.Options{}, pack...)).Error().NotTo(HaveOccurred())
			packed = append(packed, keys(pack))
		}
	}
	g.Expect(packed).To(ContainElements(
		[]string{"body.title boundary minLength", "body.authorId boundary minimum", "body.pages boundary minimum"},
		[]string{`body.genre enum-value enum "poetry"`, `body.binding enum-value enum "hard"`},
		[]string{"body(Cat) branch discriminator"},
		[]string{"body(Dog) branch discriminator"},
	))
}

func TestHugeSchemasAreSampledEvenly(t *testing.T) {
	var properties []string
	for i := range 100 {
		properties = append(properties, fmt.Sprintf("p%d: {type: integer, minimum: 1, maximum: 9}", i))
	}
	op := operation(t, jsonBody("{properties: {"+strings.Join(properties, ", ")+"}}"))
	slots, keywords, valid := map[string]int{}, map[string]int{}, 0
	changes := generate.New(1, token).Changes(op, generate.Options{})
	for _, c := range changes {
		if c.Kind.Valid() {
			valid++
		} else {
			slots[c.Where]++
			keywords[c.Keyword]++
		}
	}
	g := NewWithT(t)
	g.Expect([]int{valid, len(changes) - valid, len(slots)}).To(Equal([]int{60, 150, 100}))
	g.Expect(keywords).To(HaveEach(BeNumerically(">", 20)))
}

func BenchmarkChanges(b *testing.B) {
	gen, op := generate.New(1, token), book(b)
	for b.Loop() {
		gen.Changes(op, generate.Options{Unique: true})
	}
}
