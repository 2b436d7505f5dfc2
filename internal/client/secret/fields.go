package secret

import "reflect"

// MaskFields masks every string that can be reached from a value through exported fields, pointers and slices,
// apart from fields tagged `mask:"-"`. So a field that is added to a report is masked without further thought.
func MaskFields[T any](v *Vault, value *T) {
	// A large report repeats few texts very often.
	masked := map[string]string{}
	var walk func(reflect.Value)
	walk = func(part reflect.Value) {
		switch part.Kind() {
		case reflect.String:
			text := part.String()
			if _, ok := masked[text]; !ok {
				masked[text] = v.Mask(text)
			}
			if masked[text] != text {
				part.SetString(masked[text])
			}
		case reflect.Pointer:
			walk(part.Elem())
		case reflect.Slice:
			for i := range part.Len() {
				walk(part.Index(i))
			}
		case reflect.Struct:
			for i := range part.NumField() {
				if field := part.Field(i); field.CanSet() && !field.IsZero() && part.Type().Field(i).Tag.Get("mask") != "-" {
					walk(field)
				}
			}
		}
	}
	walk(reflect.ValueOf(value))
}
