package schema_test

import (
	"encoding/json"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestDecodeRefuses(t *testing.T) {
	g := NewWithT(t)
	for _, text := range []string{"", " ", `{"a":`, `{} x`, `{}}`, `1 2`, `NaN`} {
		g.Expect(schema.Decode([]byte(text))).Error().To(HaveOccurred(), text)
	}
	g.Expect(schema.Decode([]byte(strings.Repeat("[", 1_000_000)))).Error().To(MatchError(schema.ErrTooDeep))
	g.Expect(schema.Decode([]byte(`"\"` + strings.Repeat("[", 2000) + `"`))).To(HaveLen(2001))
}

func TestEncodeKeepsNumbersAndMarkup(t *testing.T) {
	got := schema.Encode(value(t, ` {"b": "<&>", "a": [9007199254740993, 1.50]} `))
	NewWithT(t).Expect(string(got)).To(Equal(`{"a":[9007199254740993,1.50],"b":"<&>"}`))
}

func TestEqual(t *testing.T) {
	tests := []struct {
		a, b string
		want bool
	}{
		{`1`, `1.0`, true}, {`100`, `1e2`, true}, {`-0`, `0.0`, true}, {`10e999999998`, `1e999999999`, true},
		{`1`, `-1`, false}, {`1`, `"1"`, false}, {`9007199254740993`, `9007199254740992`, false},
		{`{"a":[0.10]}`, `{"a":[1e-1]}`, true}, {`{"a":null}`, `{}`, false}, {`null`, `[]`, false},
	}
	for _, tt := range tests {
		if got := schema.Equal(value(t, tt.a), value(t, tt.b)); got != tt.want {
			t.Errorf("Equal(%s, %s) = %t", tt.a, tt.b, got)
		}
	}
}

func TestCloneSharesNothing(t *testing.T) {
	original := map[string]any{"a": []any{"x"}}
	schema.Clone(original).(map[string]any)["a"].([]any)[0] = "y"
	NewWithT(t).Expect(original["a"]).To(Equal([]any{"x"}))
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{`{"a":[1,-2.5e-3,"\ud800",null,true]}`, `[1e999999999,0e99999999999999999999]`, `[] x`, `{"\u0061":"\u003c\u0000\u00e9"}`, `"\uD83D\uDE00\\ud"`, ` {"a\n":"\/", "b":{}, "b":[-0.0, false]} `} {
		f.Add([]byte(seed))
	}
	numbers := &schema.Schema{Minimum: "0.5", MultipleOf: "0.1", Format: "int64", UniqueItems: true}
	numbers.Items, numbers.AdditionalProperties = numbers, numbers
	f.Fuzz(func(t *testing.T, data []byte) {
		v, err := schema.Decode(data)
		if err != nil {
			return
		}
		if again, err := schema.Decode(schema.Encode(v)); err != nil || !schema.Equal(v, again) || !json.Valid(data) {
			t.Errorf("%q does not survive encoding: %v", data, err)
		}
		numbers.Validate(v, schema.Response)
	})
}
