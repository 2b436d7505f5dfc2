package wire_test

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/apiconform/apiconform/internal/request/wire"
)

func TestAReceivedMultipartBodyIsWhatAParserFinds(t *testing.T) {
	op := operation(t, "/x", `requestBody: {content: {multipart/form-data: {schema: {properties: {`+
		`n: {type: integer}, list: `+list+`, object: `+object+`, file: {type: string, format: binary}}}}}}`)
	media := op.Body.Content[0]
	names := rapid.SampledFrom([]string{"n", "list", "object", "file", "other", "", "a b", `a"b`, `a\b`, "a;b", "a%22", "é", "a\r\n"})
	members := rapid.OneOf(rapid.String().AsAny(), rapid.SampledFrom([]any{
		nil, true, "", "7", "\r\n", "\r\n--", "--apiconform-boundary-7d41c9e2", value(t, `7`), value(t, `[]`), value(t, `[1,"a"]`), value(t, `{"a":1}`),
	}))
	bodies := rapid.MapOfN(names, members, 0, 3)
	for seed := range 2000 {
		body := bodies.Example(seed)
		got, err := wire.ReceivedBody(media, body)
		var parsed wire.Input
		msg, wantErr := wire.Encode(op, wire.Input{Media: media, Body: body})
		if wantErr == nil {
			parsed, wantErr = wire.Decode(op, media, msg)
		}
		if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, parsed.Body) {
			t.Fatalf("%q is received as %q (%v), but parsed as %q (%v)", body, got, err, parsed.Body, wantErr)
		}
	}
}
