package lifecycle

import (
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestAlike(t *testing.T) {
	t.Parallel()
	for _, row := range []struct {
		name, sent, stored string
		want               bool
	}{
		{"case and spacing", `" Ann  Lee "`, `"ann-lee"`, true},
		{"accents", `"Zoë"`, `"Zoe"`, true},
		{"markup", `"a long enough text"`, `"<p>a long enough text</p>"`, true},
		{"masked", `"4111111111111111"`, `"****-1111"`, true},
		{"another text", `"Ann"`, `"Bob"`, false},
		{"a word inside another", `"active"`, `"inactive"`, false},
		{"cut short", `"a long enough text"`, `"a long"`, false},
		{"emptied", `"Ann"`, `""`, false},
		{"a number in quotes", `12.5`, `"12.50"`, true},
		{"rounded", `12.345`, `12.35`, true},
		{"single precision", `0.1`, `0.10000000149011612`, true},
		{"off by one", `12`, `13`, false},
		{"off by a cent", `12.34`, `12.35`, false},
		{"a boolean as a bit", `true`, `1`, true},
		{"a boolean turned", `false`, `true`, false},
		{"a zero left out", `0`, `null`, true},
		{"a number lost", `7`, `null`, false},
		{"a default for null", `null`, `"draft"`, true},
		{"another zone", `"2001-02-03T04:05:06Z"`, `"2001-02-03T12:05:06.000+08:00"`, true},
		{"a date as a time", `"2001-02-03"`, `"2001-02-03 00:00:00"`, true},
		{"a time as a timestamp", `"2001-09-09T01:46:40Z"`, `1000000000000`, true},
		{"a long number is not any time", `1234567890`, `4`, false},
		{"another year", `"2001-02-03T04:05:06Z"`, `"2002-02-03T04:05:06Z"`, false},
		{"a set in another order", `["a","b","a"]`, `["B","A"]`, true},
		{"an item lost", `["a","b"]`, `["a"]`, false},
		{"an id expanded", `7`, `{"id":7,"name":"Ann"}`, true},
		{"rows that got ids", `[{"id":1,"text":"a"}]`, `[{"id":90,"text":"a","rank":1}]`, true},
		{"a part of a row encoded anew", `[{"a":"first text","b":"second text","e":"third text"}]`, `[{"a":"first text","b":"second text","e":"i2HqzD"}]`, true},
		{"a part of a row emptied", `[{"a":"first text","b":"second text","e":"third text"}]`, `[{"a":"first text","b":"second text","e":""}]`, false},
		{"half of a row changed", `[{"a":"first text","e":"third text"}]`, `[{"a":"first text","e":"i2HqzD"}]`, false},
		{"a row changed", `[{"text":"a"}]`, `[{"text":"b"}]`, false},
	} {
		sent, errSent := schema.Decode([]byte(row.sent))
		stored, errStored := schema.Decode([]byte(row.stored))
		if got := alike(sent, stored); got != row.want || errSent != nil || errStored != nil {
			t.Errorf("%s: alike(%s, %s) is %v (%v, %v)", row.name, row.sent, row.stored, got, errSent, errStored)
		}
	}
}
