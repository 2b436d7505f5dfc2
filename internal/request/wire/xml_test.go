package wire_test

import (
	"encoding/xml"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

func xmlBody(t testing.TB, described string) (*spec.Operation, *spec.Media) {
	t.Helper()
	op := operation(t, "/x", "requestBody: {content: {application/xml: {schema: "+described+"}}}")
	return op, op.Body.Content[0]
}

func crate(properties string) string {
	return "{type: object, xml: {name: crate}, properties: {" + properties + "}}"
}

func TestXMLThereAndBack(t *testing.T) {
	const texts = "type: array, items: {type: string"
	for _, tt := range []struct{ schema, value, want string }{
		{crate("z: {type: integer}, a: {type: string}"), `{"a":"5 < é","z":9007199254740993}`, `<crate><z>9007199254740993</z><a>5 &lt; é</a></crate>`},
		{crate("id: {type: integer, xml: {attribute: true}}, on: {type: boolean, xml: {name: On}}"), `{"id":7,"on":true}`, `<crate id="7"><On>true</On></crate>`},
		{crate("tags: {" + texts + "}}"), `{"tags":["a"]}`, `<crate><tags>a</tags></crate>`},
		{crate("tags: {xml: {name: unused}, " + texts + ", xml: {name: tag}}}"), `{"tags":["a","b"]}`, `<crate><tag>a</tag><tag>b</tag></crate>`},
		{crate("tags: {xml: {name: all, wrapped: true}, " + texts + ", xml: {name: tag}}}"), `{"tags":["a"]}`, `<crate><all><tag>a</tag></all></crate>`},
		{crate("tags: {xml: {wrapped: true}, " + texts + "}}"), `{"tags":[]}`, `<crate><tags></tags></crate>`},
		{crate("lids: {type: array, items: " + object + "}"), `{"lids":[{"a":1}]}`, `<crate><lids><a>1</a></lids></crate>`},
		{crate("unit: {type: string, xml: {attribute: true}}, n: {type: number, xml: {nodeType: text}}"), `{"unit":"\"","n":1.5}`, `<crate unit="&#34;">1.5</crate>`},
		{"{type: object, xml: {name: c, prefix: p, namespace: 'urn:p'}, properties: {a: {type: string, xml: {namespace: 'urn:a'}}}}", `{"a":"1"}`,
			`<p:c xmlns:p="urn:p"><a xmlns="urn:a">1</a></p:c>`},
		{"{type: array, xml: {name: all}, items: " + crate("a: {type: integer}") + "}", `[{"a":1}]`, `<all><crate><a>1</a></crate></all>`},
		{"{type: object, properties: {order: " + object + "}}", `{"order":{"a":1}}`, `<order><a>1</a></order>`},
		{crate("n: {type: integer}"), `{"n":"word","more":"1"}`, `<crate><n>word</n><more>1</more></crate>`},
	} {
		t.Run(tt.want, func(t *testing.T) {
			g := NewWithT(t)
			op, media := xmlBody(t, tt.schema)
			message, err := wire.Encode(op, wire.Input{Media: media, Body: value(t, tt.value)})
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(string(message.Body)).To(Equal(xml.Header + tt.want))
			g.Expect(wire.ReadXML(message.Body, media.Schema)).To(Equal(value(t, tt.value)))
		})
	}
}

func TestXMLIsReadAsLibrariesWriteIt(t *testing.T) {
	_, media := xmlBody(t, crate(`id: {type: integer}, on: {type: boolean}, at: {type: [string, 'null'], format: date}, name: {type: string},
		tags: {type: array, items: {type: string}}, lids: {type: array, items: `+object+`}`))
	for document, want := range map[string]string{
		"\uFEFF<Other xmlns='urn:x' id='3'>\n <on> 1 </on><name><![CDATA[<a>]]></name></Other>": `{"id":3,"on":true,"name":"<a>"}`,
		`<c><id/><at/><name/></c>`: `{"at":null,"name":""}`,
		`<c xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><at i:nil="true"/><name i:nil="true"/></c>`: `{"at":null}`,
		`<c><tags><tags>a</tags><tags>b</tags></tags><lids><lid><a>1</a></lid></lids></c>`:                  `{"tags":["a","b"],"lids":[{"a":1}]}`,
		`<c><id>1</id><id>2</id><x><y>1</y></x></c>`:                                                        `{"id":["1","2"],"x":{"y":"1"}}`,
		"<?xml version='1.0' encoding='ISO-8859-1'?><!-- Latin-1 --><c><name>caf\xe9</name></c>":            `{"name":"café"}`,
	} {
		NewWithT(t).Expect(wire.ReadXML([]byte(document), media.Schema)).To(Equal(value(t, want)), document)
	}
}

func TestBrokenXMLGivesWhatCameBeforeTheFlaw(t *testing.T) {
	g := NewWithT(t)
	_, media := xmlBody(t, object)
	for _, document := range []string{`<c><a>1</a>`, `<c><a>1</a></c> more`, `<c><a>1</a></c><c/>`, `<c><a>1</a>&unknown;</c>`} {
		read, err := wire.ReadXML([]byte(document), media.Schema)
		g.Expect(err).To(HaveOccurred(), document)
		g.Expect(read).To(Equal(value(t, `{"a":1}`)))
	}
	_, err := wire.ReadXML([]byte(strings.Repeat("<a>", 5000)), nil)
	g.Expect(err).To(MatchError(ContainSubstring("nested more than 1000 deep")))
}

func TestPatchedMembers(t *testing.T) {
	g := NewWithT(t)
	members, isPatch := wire.PatchedMembers(value(t, `[{"op":"test","path":"/id","value":1}, {"op":"Replace","path":"/owner/a~1b","value":2},
		{"op":"add","path":"/tags/-","value":"x"}, {"op":"remove","path":"/note"}]`))
	g.Expect(isPatch).To(BeTrue())
	g.Expect(members).To(Equal(value(t, `{"owner":{"a/b":2},"tags":["x"],"note":null}`)))
	_, isPatch = wire.PatchedMembers(value(t, `[{"path":"/files/a","name":"a"}, {"op":"gt","value":3}]`))
	g.Expect(isPatch).To(BeFalse())
}
