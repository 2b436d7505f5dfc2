package envelope

import (
	"slices"
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestUnwrap(t *testing.T) {
	for _, tt := range []struct{ data, body, want string }{
		{"", `{"id":1,"name":"x"}`, `{"id":1,"name":"x"}`},
		{"", `{"code":0,"data":{"id":1},"msg":""}`, `{"id":1}`},
		{"", `{"result":7,"status":200}`, `7`},
		{"", `{"user":{"id":1}}`, `{"id":1}`},
		{"", `{"data":{"a":1},"id":1}`, `{"data":{"a":1},"id":1}`},
		{"", `{"name":"x","status":"open"}`, `{"name":"x","status":"open"}`},
		{"out.0", `{"id":9,"out":[{"id":9007199254740993}]}`, `{"id":9007199254740993}`},
	} {
		body, _ := schema.Decode([]byte(tt.body))
		if got := string(schema.Encode(Envelope{Data: tt.data}.Unwrap(body))); got != tt.want {
			t.Errorf("%s gives %s, want %s", tt.body, got, tt.want)
		}
	}
}

func TestAmongAgreesWithField(t *testing.T) {
	names := []string{"uuid", "bookid", "id", "name", "id"}
	for _, text := range []string{
		`{}`, `[1]`, `{"ID":1,"book_id":2}`, `{"id":null}`, `{"metadata":{"Name":"x"},"uuid":1}`, `{"attributes":{"bookId":1},"author":{"id":2}}`,
	} {
		record, _ := schema.Decode([]byte(text))
		want := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			_, found := Field(record, name)
			return !found
		})
		if got := Among(record, names); !slices.Equal(got, want) {
			t.Errorf("%s has %v, not %v", text, want, got)
		}
	}
}
