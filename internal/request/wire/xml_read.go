package wire

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	// maxXMLDepth bounds the nesting of elements.
	maxXMLDepth    = 1000
	schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"
	byteOrderMark  = "\uFEFF"
)

// LooksLikeXML reports a body that begins with a tag.
func LooksLikeXML(data []byte) bool {
	return bytes.HasPrefix(bytes.TrimLeft(data, byteOrderMark+" \t\r\n"), []byte("<"))
}

// ReadXML reads a document into the JSON value that a schema, which may be nil, describes. Members get the names of
// their properties, and texts the types of their schemas where they fit. Elements that the schema lacks keep their names.
//
// It forgives what XML libraries differ in: namespaces, the root's name, an attribute in place of an element, a wrapper
// around a list. With an error for XML that is not well formed, it still returns what came before the flaw.
func ReadXML(data []byte, s *schema.Schema) (any, error) {
	root, err := parseXML(bytes.TrimPrefix(data, []byte(byteOrderMark)))
	if root == nil {
		return nil, err
	}
	if p, ok := rootProperty(s); ok && slices.Contains(namesOf(p), root.name) {
		return map[string]any{p.Name: root.value(p.Schema)}, err
	}
	return root.value(s), err
}

// xmlNode is an element or an attribute.
type xmlNode struct {
	// name has no prefix.
	name string
	text []byte
	// children has the attributes first.
	children        []*xmlNode
	attribute, null bool
}

func parseXML(data []byte) (*xmlNode, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		// The client has converted a body whose header names a charset.
		if utf8.Valid(data) {
			return input, nil
		}
		encoding, err := htmlindex.Get(label)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(input), nil
	}
	document := &xmlNode{}
	err := document.parse(decoder)
	switch {
	case len(document.children) == 0:
		return nil, cmp.Or(err, errors.New("there is no XML element"))
	case len(document.children) > 1 || len(bytes.TrimSpace(document.text)) > 0:
		err = cmp.Or(err, errors.New("there is more beside the root element"))
	}
	return document.children[0], err
}

func (n *xmlNode) parse(decoder *xml.Decoder) error {
	for open := []*xmlNode{n}; len(open) <= maxXMLDepth; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		switch parent := open[len(open)-1]; token := token.(type) {
		case xml.StartElement:
			child := newXMLNode(token)
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text = append(parent.text, token...)
		}
	}
	return fmt.Errorf("elements are nested more than %d deep", maxXMLDepth)
}

func newXMLNode(start xml.StartElement) *xmlNode {
	n := &xmlNode{name: start.Name.Local}
	for _, a := range start.Attr {
		switch {
		case a.Name.Space == schemaInstance:
			n.null = n.null || a.Name.Local == "nil" && (a.Value == "true" || a.Value == "1")
		case a.Name.Space != "xmlns" && a.Name.Local != "xmlns":
			n.children = append(n.children, &xmlNode{name: a.Name.Local, text: []byte(a.Value), attribute: true})
		}
	}
	return n
}

func (n *xmlNode) elements() []*xmlNode {
	return slices.DeleteFunc(slices.Clone(n.children), func(child *xmlNode) bool { return child.attribute })
}

func (n *xmlNode) trimmed() string { return string(bytes.TrimSpace(n.text)) }

func (n *xmlNode) value(s *schema.Schema) any {
	if n.null {
		return nil
	}
	return bestReading(s, func(flat *schema.Schema) []any {
		elements := n.elements()
		onlyText := len(n.children) == 0 && n.trimmed() != ""
		switch kind := flat.Kind(); {
		case kind == schema.Array && !onlyText:
			return []any{itemValues(flat, elements)}
		case kind == schema.Object && (!onlyText || slices.ContainsFunc(flat.Properties, isXMLText)), len(elements) > 0, kind == "" && len(n.children) > 0 && n.trimmed() == "":
			return []any{n.object(flat)}
		case kind == schema.String, kind == "":
			return []any{string(n.text)}
		case kind == schema.Boolean && (n.trimmed() == "0" || n.trimmed() == "1"):
			return []any{n.trimmed() == "1"}
		}
		return scalarReadings(flat, n.trimmed())
	})
}

func isXMLText(p schema.Property) bool { return xmlOf(p.Schema).Text }

func itemValues(s *schema.Schema, nodes []*xmlNode) []any {
	items := make([]any, len(nodes))
	for i, n := range nodes {
		items[i] = n.value(s.Item(i))
	}
	return items
}

// namesOf lists the names that a property may have in XML, the likeliest first.
func namesOf(p schema.Property) []string {
	names := []string{xmlOf(p.Schema).Name, p.Name, xmlOf(p.Schema.Item(0)).Name}
	for i, name := range names {
		names[i] = name[strings.LastIndexByte(name, ':')+1:]
	}
	return names
}

func (n *xmlNode) object(s *schema.Schema) map[string]any {
	byName := map[string][]*xmlNode{}
	for _, child := range n.children {
		byName[child.name] = append(byName[child.name], child)
	}
	object := map[string]any{}
	for _, p := range s.Properties {
		var nodes []*xmlNode
		for _, name := range namesOf(p) {
			if nodes == nil && (name == p.Name || s.Property(name) == nil) {
				nodes = byName[name]
				delete(byName, name)
			}
		}
		if isXMLText(p) && n.trimmed() != "" {
			nodes = []*xmlNode{{text: n.text}}
		}
		// An empty list leaves no trace, unless it is wrapped.
		if len(nodes) > 0 || p.Schema.Kind() == schema.Array && !xmlOf(p.Schema).Wrapped && !p.Schema.Flat().ReadOnly && slices.Contains(s.Required, p.Name) {
			setMember(object, p.Name, p.Schema, nodes)
		}
	}
	for name, nodes := range byName {
		setMember(object, name, s.Member(name), nodes)
	}
	return object
}

func setMember(object map[string]any, name string, s *schema.Schema, nodes []*xmlNode) {
	switch {
	case len(nodes) != 1, s.Kind() == schema.Array && !nodes[0].wraps(s):
		object[name] = itemValues(s, nodes)
	case !nodes[0].standsForNull(s):
		object[name] = nodes[0].value(s)
	case s.Has(schema.Null):
		object[name] = nil
	}
}

// wraps tells the wrapper of a list from its only item.
func (n *xmlNode) wraps(list *schema.Schema) bool {
	if len(n.children) == 0 {
		return n.trimmed() == ""
	}
	elements := n.elements()
	ofItem := func(child *xmlNode) bool {
		return child.name != elements[0].name ||
			slices.ContainsFunc(list.Item(0).Flat().Properties, func(p schema.Property) bool { return slices.Contains(namesOf(p), child.name) })
	}
	described := len(list.Item(0).Flat().Properties) > 0 || list.Item(0).Kind() != schema.Object && list.Item(0).Kind() != "" && list.Item(0).Kind() != schema.Array
	return xmlOf(list).Wrapped || described && len(elements) > 0 && !slices.ContainsFunc(elements, ofItem)
}

// standsForNull reports an empty element where no value is empty. Some libraries write null so.
func (n *xmlNode) standsForNull(s *schema.Schema) bool {
	mayBeEmpty := s.Kind() == schema.Array || s.Kind() == "" || s.Kind() == schema.Object && len(s.Flat().Required) == 0 ||
		s.Kind() == schema.String && s.Flat().Format == "" && len(s.Flat().Enum) == 0
	return n.null || len(n.children) == 0 && n.trimmed() == "" && !mayBeEmpty
}
