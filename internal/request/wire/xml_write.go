package wire

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// unnamedRoot is the root element of a schema that gives it no name.
const unnamedRoot = "root"

// xmlOf is the schema's XML object, or else the zero one.
func xmlOf(s *schema.Schema) schema.XML { return *cmp.Or(s.Flat().XML, &schema.XML{}) }

// rootProperty returns the property that stands for the root element, where a schema has no name for the root and only that one property.
func rootProperty(s *schema.Schema) (schema.Property, bool) {
	flat := s.Flat()
	if flat.Name != "" || xmlOf(s).Name != "" || len(flat.Properties) != 1 || flat.Properties[0].Schema.Kind() != schema.Object {
		return schema.Property{}, false
	}
	return flat.Properties[0], true
}

// writeXML writes an object or an array as the schema's XML objects say.
func writeXML(s *schema.Schema, v any) ([]byte, error) {
	name := cmp.Or(s.Flat().Name, unnamedRoot)
	if root, ok := rootProperty(s); ok {
		if object, _ := v.(map[string]any); len(object) == 1 && object[root.Name] != nil {
			name, s, v = root.Name, root.Schema, object[root.Name]
		}
	}
	w := xmlWriter{bytes.NewBufferString(xml.Header)}
	err := w.element(name, s, v)
	return w.Bytes(), err
}

type xmlWriter struct{ *bytes.Buffer }

var xmlName = regexp.MustCompile(`^[\pL_][\pL\pN_.:-]*$`)

// qualified returns the name that a value goes by, with its prefix.
func qualified(name string, x schema.XML) (string, error) {
	if name = cmp.Or(x.Name, name); x.Prefix != "" {
		name = x.Prefix + ":" + name
	}
	if !xmlName.MatchString(name) {
		return "", fmt.Errorf("%q cannot be a name in XML; give the schema an xml.name", name)
	}
	return name, nil
}

// element writes one value. An array's element is the wrapper of its items.
func (w xmlWriter) element(name string, s *schema.Schema, v any) error {
	s = s.For(v, schema.Request)
	x := xmlOf(s)
	tag, err := qualified(name, x)
	if err != nil {
		return err
	}
	object, isObject := v.(map[string]any)
	w.WriteString("<" + tag)
	if err := w.attributes(s, object); err != nil {
		return err
	}
	w.WriteByte('>')
	switch items, isArray := v.([]any); {
	case isArray:
		err = w.items(cmp.Or(x.Name, name), s, items)
	case isObject:
		err = w.members(s, object)
	default:
		w.text(v)
	}
	w.WriteString("</" + tag + ">")
	return err
}

// attributes declares each namespace where it is used.
func (w xmlWriter) attributes(s *schema.Schema, object map[string]any) error {
	declared := map[string]bool{}
	declare := func(x schema.XML) {
		if name, err := qualified(x.Prefix, schema.XML{Prefix: "xmlns"}); x.Namespace != "" && !declared[x.Prefix] && err == nil {
			if declared[x.Prefix] = true; x.Prefix == "" {
				name = "xmlns"
			}
			w.attribute(name, x.Namespace)
		}
	}
	declare(xmlOf(s))
	for _, member := range memberOrder(s, object) {
		x := xmlOf(s.Member(member))
		if !x.Attribute {
			continue
		}
		name, err := qualified(member, x)
		if err != nil {
			return err
		}
		if x.Prefix != "" {
			declare(x)
		}
		w.attribute(name, object[member])
	}
	return nil
}

func (w xmlWriter) attribute(name string, v any) {
	w.WriteString(" " + name + `="`)
	w.text(v)
	w.WriteByte('"')
}

func (w xmlWriter) text(v any) {
	_ = xml.EscapeText(w, []byte(Text(v))) // A buffer takes all that is written to it.
}

func (w xmlWriter) members(s *schema.Schema, object map[string]any) error {
	for _, name := range memberOrder(s, object) {
		var err error
		member := s.Member(name)
		switch items, isArray := object[name].([]any); {
		case xmlOf(member).Attribute:
		case xmlOf(member).Text:
			w.text(object[name])
		case isArray && !xmlOf(member).Wrapped:
			err = w.items(name, member, items)
		default:
			err = w.element(name, member, object[name])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w xmlWriter) items(name string, s *schema.Schema, items []any) error {
	for i, item := range items {
		if name == unnamedRoot {
			name = cmp.Or(s.Item(i).Flat().Name, name)
		}
		if err := w.element(name, s.Item(i), item); err != nil {
			return err
		}
	}
	return nil
}

// memberOrder follows the spec, since a service with an XML Schema wants its elements in sequence. XML has no null.
func memberOrder(s *schema.Schema, object map[string]any) []string {
	var names []string
	for _, p := range s.Flat().Properties {
		names = append(names, p.Name)
	}
	names = append(names, slices.DeleteFunc(schema.Names(object), func(name string) bool { return s.Property(name) != nil })...)
	return slices.DeleteFunc(names, func(name string) bool { return object[name] == nil })
}
