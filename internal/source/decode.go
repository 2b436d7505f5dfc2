package source

import (
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/words"
)

// Decode fills two structs from the root, each key going to the field that has
// it as its yaml tag. A field keeps its value if its key is absent or blank.
func Decode[A, B any](f *File, a *A, b *B) {
	f.decodeStruct(f.Root, "", reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem())
}

func (f *File) decodeStruct(n *Node, name string, targets ...reflect.Value) {
	var keys []string
	var fields []reflect.Value
	for _, target := range targets {
		for field, value := range target.Fields() {
			if key := keyOf(field); key != "" {
				keys, fields = append(keys, key), append(fields, value)
			}
		}
	}
	for e := range f.Members(n, name) {
		if i := slices.Index(keys, e.Key); i < 0 {
			f.unknownKey(e, keys, fields)
		} else if !e.IsBlank() {
			f.decode(e, e.Key, fields[i])
		}
	}
}

func keyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
	if key == "-" || !field.IsExported() {
		return ""
	}
	return key
}

// unknownKey points to the section that has the key, if one does: that is a slip of indentation.
func (f *File) unknownKey(e *Node, keys []string, fields []reflect.Value) {
	var sections []string
	for i, field := range fields {
		if hasKey(field.Type(), e.Key) {
			sections = append(sections, keys[i])
		}
	}
	if len(sections) == 0 {
		f.Unknown(e, "key", keys)
		return
	}
	f.Errorf(e.Line, "unknown key %q; it belongs under %s", e.Key, words.Either(sections))
}

func hasKey(t reflect.Type, key string) bool {
	switch t.Kind() {
	case reflect.Pointer, reflect.Map:
		return hasKey(t.Elem(), key)
	case reflect.Struct:
		for field := range t.Fields() {
			if key != "" && keyOf(field) == key {
				return true
			}
		}
	}
	return false
}

func (f *File) decode(n *Node, name string, v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		f.decode(n, name, v.Elem())
	case reflect.Struct:
		f.decodeStruct(n, name, v)
	case reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for e := range f.Members(n, name) {
			element := reflect.New(v.Type().Elem()).Elem()
			f.decode(e, e.Key, element)
			v.SetMapIndex(reflect.ValueOf(e.Key), element)
		}
	case reflect.Slice:
		f.decodeList(n, name, v)
	case reflect.Interface:
		if value := n.Literal(); value != nil {
			v.Set(reflect.ValueOf(value))
		}
	default:
		f.decodeScalar(n, name, v)
	}
}

func (f *File) decodeList(n *Node, name string, v reflect.Value) {
	items := slices.Collect(n.Items)
	v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	for i, item := range items {
		if item.Absent() {
			f.Errorf(item.Line, "an entry of %s is empty; remove it", name)
			continue
		}
		f.decode(item, "an entry of "+name, v.Index(i))
	}
}

func (f *File) decodeScalar(n *Node, name string, v reflect.Value) {
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		value, _ := f.Duration(n, name)
		v.SetInt(int64(value))
	case v.CanInt():
		value, _ := f.Int(n, name)
		v.SetInt(value)
	case v.CanFloat():
		value, _ := f.float(n, name)
		v.SetFloat(value)
	case v.Kind() == reflect.Bool:
		value, _ := f.Bool(n, name)
		v.SetBool(value)
	case v.Kind() == reflect.String:
		value, _ := f.Text(n, name)
		v.SetString(value)
	default:
		f.Errorf(n.Line, "%s cannot be set from a file", name)
	}
}
