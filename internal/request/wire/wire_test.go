package wire_test

import (
	"cmp"
	"net/http"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	list   = `{type: array, items: {type: integer}}`
	object = `{type: object, properties: {a: {type: integer}, b: {type: string}}}`
)

func operation(t testing.TB, path, members string) *spec.Operation {
	t.Helper()
	text := "openapi: 3.1.0\ninfo: {title: t, version: '1'}\npaths: {'" + path + "': {post: {responses: {}, " + members + "}}}"
	doc, err := spec.Parse(t.Context(), "test.yaml", []byte(text), spec.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return doc.Operations[0]
}

func value(t testing.TB, text string) any {
	t.Helper()
	v, err := schema.Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func withParameter(t testing.TB, parameter string, v any) (*spec.Operation, wire.Input) {
	t.Helper()
	path := "/x"
	if strings.HasPrefix(parameter, "path") {
		path = "/x/{p}"
	}
	op := operation(t, path, "parameters: [{name: p, required: true, in: "+parameter+"}]")
	return op, wire.Input{Params: map[*spec.Parameter]any{op.Parameters[0]: v}}
}

func TestStylesThereAndBack(t *testing.T) {
	tests := []struct{ parameter, value, want string }{
		{`path, schema: {type: string}`, `"a/b c?é%"`, `/x/a%2Fb%20c%3F%C3%A9%25`},
		{`path, schema: {type: integer}`, `9007199254740993`, `/x/9007199254740993`},
		{`path, schema: ` + list, `[1,2]`, `/x/1,2`},
		{`path, schema: ` + object, `{"a":1,"b":"2"}`, `/x/a,1,b,2`},
		{`path, explode: true, schema: ` + object, `{"a":1,"b":"2"}`, `/x/a=1,b=2`},
		{`path, style: label, schema: ` + list, `[1,2]`, `/x/.1,2`},
		{`path, style: label, explode: true, schema: ` + list, `[1,2]`, `/x/.1.2`},
		{`path, style: matrix, schema: ` + list, `[1,2]`, `/x/;p=1,2`},
		{`path, style: matrix, explode: true, schema: ` + list, `[1,2]`, `/x/;p=1;p=2`},
		{`path, style: matrix, explode: true, schema: ` + object, `{"a":1,"b":"2"}`, `/x/;a=1;b=2`},
		{`query, schema: {type: string}`, `"5"`, `p=5`},
		{`query, schema: {type: [string, 'null']}`, `"null"`, `p=null`},
		{`query, schema: {type: string}`, `"a+b&c"`, `p=a%2Bb%26c`},
		{`query, allowReserved: true, schema: {type: string}`, `"a/b&c"`, `p=a/b%26c`},
		{`query, schema: {type: boolean}`, `true`, `p=true`},
		{`query, schema: {anyOf: [{type: string, maxLength: 1}, {type: integer}]}`, `12`, `p=12`},
		{`query, schema: {oneOf: [{type: boolean}, ` + list + `]}`, `[1]`, `p=1`},
		{`query, schema: ` + list, `[1,2]`, `p=1&p=2`},
		{`query, explode: false, schema: {type: array, items: {type: string}}`, `["a,b","c"]`, `p=a%2Cb,c`},
		{`query, style: pipeDelimited, explode: false, schema: ` + list, `[1,2]`, `p=1%7C2`},
		{`query, style: spaceDelimited, explode: false, schema: ` + list, `[1,2]`, `p=1%202`},
		{`query, schema: ` + object, `{"a":1,"b":"2"}`, `a=1&b=2`},
		{`query, schema: {additionalProperties: {type: integer}}`, `{"k":1}`, `k=1`},
		{`query, explode: false, schema: ` + object, `{"a":1,"b":"2"}`, `p=a,1,b,2`},
		{`query, style: deepObject, schema: {properties: {l: ` + list + `, o: ` + object + `}}`, `{"l":[7],"o":{"a":1}}`, `p%5Bl%5D%5B0%5D=7&p%5Bo%5D%5Ba%5D=1`},
		{`query, content: {application/json: {schema: ` + object + `}}`, `{"a":1}`, `p=%7B%22a%22%3A1%7D`},
		{`header, schema: ` + list, `[1,2]`, `1,2`},
		{`header, explode: true, schema: ` + object, `{"a":1,"b":"x y"}`, `a=1,b=x y`},
		{`cookie, schema: {type: string}`, `"a; b=="`, `p=a%3B%20b==`},
		{`cookie, explode: false, schema: ` + list, `[1,2]`, `p=1,2`},
	}
	for _, tt := range tests {
		t.Run(tt.want, func(t *testing.T) {
			g := NewWithT(t)
			op, in := withParameter(t, tt.parameter, value(t, tt.value))
			msg, err := wire.Encode(op, in)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(cmp.Or(msg.Query, msg.Header.Get("p"), msg.Header.Get("Cookie"), msg.Path)).To(Equal(tt.want))
			back, err := wire.Decode(op, nil, msg)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(schema.Encode(back.Params[op.Parameters[0]])).To(BeEquivalentTo(tt.value))
		})
	}
}

func TestRefusesWhatCannotTravel(t *testing.T) {
	for parameter, values := range map[string][]any{
		`path, schema: {}`:               {"", ".", "..", "a/../b", `..\a`, "..;x", "/", " ", nil, []any{}},
		`path, style: label, schema: {}`: {"", "."},
		`header, schema: {}`:             {"a\r\nb: c", "é", " a", "\x00"},
	} {
		for _, v := range values {
			if msg, err := wire.Encode(withParameter(t, parameter, v)); err == nil {
				t.Errorf("%s: %q travels as %v", parameter, v, msg)
			}
		}
	}
}

func TestTemplates(t *testing.T) {
	tests := []struct{ template, path, query string }{
		{"/用户/{p}.json", "/%E7%94%A8%E6%88%B7/a.b.json", ""},
		{"/x/{p}:cancel", "/x/a.b:cancel", ""},
		{"/x/{p}/y/", "/x/a.b/y/", ""},
		{"/x/{p}#variant", "/x/a.b", ""},
		{"/x/{p}?acl", "/x/a.b", "acl"},
	}
	for _, tt := range tests {
		g := NewWithT(t)
		p := &spec.Parameter{Name: "p", In: spec.InPath, Style: "simple", Schema: &schema.Schema{}}
		op := &spec.Operation{Path: tt.template, Parameters: []*spec.Parameter{p}}
		in := wire.Input{Params: map[*spec.Parameter]any{p: "a.b"}}
		msg, err := wire.Encode(op, in)
		g.Expect(msg, err).To(Equal(wire.Message{Path: tt.path, Query: tt.query, Header: http.Header{}}))
		g.Expect(wire.Decode(op, nil, msg)).To(Equal(in))
		g.Expect(wire.Encode(op, wire.Input{})).Error().To(MatchError("path parameter p has no value"))
	}
}

const fields = `{type: object, properties: {f: {type: string, format: binary}, l: ` + list + `, o: ` + object + `, s: {type: string}}}`

func withBody(t testing.TB, content string) (*spec.Operation, *spec.Media) {
	t.Helper()
	op := operation(t, "/x", "requestBody: {content: {"+content+"}}")
	return op, op.Body.Content[0]
}

func TestAdjacentVariablesPartAtAnEnum(t *testing.T) {
	op := operation(t, "/{a}{b}", `parameters: [{name: a, in: path, schema: {}}, {name: b, in: path, schema: {enum: [.json]}}]`)
	in, err := wire.Decode(op, nil, wire.Message{Path: "/x.json"})
	NewWithT(t).Expect(in.Params, err).To(ConsistOf("x", ".json"))
}

func TestBodiesThereAndBack(t *testing.T) {
	tests := []struct{ content, value, contentType, want string }{
		{`'*/*': {schema: ` + object + `}`, `{"a":1}`, "application/json", `{"a":1}`},
		{`application/*+json: {}`, `"x"`, "application/json", `"x"`},
		{`application/vnd.api+json: {}`, `null`, "application/vnd.api+json", `null`},
		{`image/*: {schema: {type: string, format: binary}}`, `"x"`, "image/png", `x`},
		{`text/plain: {schema: {type: integer}}`, `5`, "text/plain", `5`},
		{`application/xml: {}`, `"<a/>"`, "application/xml", `<a/>`},
		{`application/x-www-form-urlencoded: {schema: ` + fields + `}`, `{"l":[1,2],"o":{"a":1},"s":"5","x":"y"}`,
			"application/x-www-form-urlencoded", `l=1&l=2&o=%7B%22a%22%3A1%7D&s=5&x=y`},
		{`application/x-www-form-urlencoded: {schema: ` + fields + `, encoding: {l: {explode: false, style: form}, o: {style: deepObject}}}`,
			`{"l":[1,2],"o":{"a":1}}`, "application/x-www-form-urlencoded", `l=1,2&o%5Ba%5D=1`},
	}
	for _, tt := range tests {
		t.Run(tt.want, func(t *testing.T) {
			g := NewWithT(t)
			op, media := withBody(t, tt.content)
			g.Expect(wire.Supports(media)).To(BeTrue())
			msg, err := wire.Encode(op, wire.Input{Media: media, Body: value(t, tt.value)})
			g.Expect(msg.Body, err).To(BeEquivalentTo(tt.want))
			g.Expect(msg.Header.Get("Content-Type")).To(Equal(tt.contentType))
			back, err := wire.Decode(op, media, msg)
			g.Expect(schema.Encode(back.Body), err).To(BeEquivalentTo(tt.value))
		})
	}
}

func TestMultipartIsReadByNetHTTP(t *testing.T) {
	g := NewWithT(t)
	op, media := withBody(t, `multipart/form-data: {schema: `+fields+`, encoding: {f: {contentType: 'image/png, image/gif'}}}`)
	in := wire.Input{Media: media, Body: value(t, `{"f":"data","l":[1,2],"o":{"a":1},"s":"é\r\n"}`)}
	msg, err := wire.Encode(op, in)
	g.Expect(err).NotTo(HaveOccurred())
	request, err := http.NewRequest(http.MethodPost, "/x", strings.NewReader(string(msg.Body)))
	g.Expect(err).NotTo(HaveOccurred())
	request.Header = msg.Header
	g.Expect(request.ParseMultipartForm(1 << 20)).To(Succeed())
	g.Expect(request.MultipartForm.Value).To(Equal(map[string][]string{"l": {"1", "2"}, "o": {`{"a":1}`}, "s": {"é\r\n"}}))
	g.Expect(request.MultipartForm.File["f"][0].Filename).To(Equal("upload.png"))
	g.Expect(wire.Decode(op, media, msg)).To(Equal(in.Clone()))
}

func TestCSVNeedsAString(t *testing.T) {
	g := NewWithT(t)
	op, media := withBody(t, `text/csv: {schema: `+object+`}`)
	g.Expect(wire.Supports(media)).To(BeFalse())
	g.Expect(wire.Encode(op, wire.Input{Media: media, Body: map[string]any{}})).Error().To(MatchError(ContainSubstring("give the body as a string")))
}

func FuzzDecode(f *testing.F) {
	op := operation(f, "/x/{m}/{l}.json", `parameters: [
		{name: m, in: path, style: matrix, explode: true, schema: `+object+`}, {name: l, in: path, style: label, schema: `+list+`},
		{name: d, in: query, style: deepObject, schema: `+fields+`}, {name: o, in: query, schema: {anyOf: [`+object+`, `+list+`]}},
		{name: h, in: header, schema: `+object+`}, {name: c, in: cookie, schema: `+list+`}],
		requestBody: {content: {application/json: {}, application/x-www-form-urlencoded: {schema: `+fields+`}, multipart/form-data: {schema: `+fields+`}}}`)
	f.Add("/x/;a=1/.1,2.json", "d[l][0]=1&d[o][a]=%zz&a=1&o=2", "a,1;c=2", `{"l":1}`)
	f.Add("/x/a/b.json", "d[=", "", "--b\r\nContent-Disposition: form-data; name=\"l\"\r\n\r\n1\r\n--b--")
	f.Fuzz(func(t *testing.T, path, query, header, body string) {
		msg := wire.Message{Path: path, Query: query, Body: []byte(body)}
		msg.Header = http.Header{"H": {header}, "Cookie": {header}, "Content-Type": {"multipart/form-data; boundary=b"}}
		for _, media := range op.Body.Content {
			in, err := wire.Decode(op, media, msg)
			if err != nil {
				continue
			}
			if again, err := wire.Encode(op, in); err == nil && strings.Count(again.Path, "/") != 3 {
				t.Errorf("%s leaves its route", again.Path)
			}
		}
	})
}
