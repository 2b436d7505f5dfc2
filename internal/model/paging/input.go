package paging

import (
	"encoding/json"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// inputDepth is how many objects deep an input may lie.
const inputDepth = 3

// Input is one value that a request to a list can carry: a parameter, or a
// property of an object parameter or of the body.
type Input struct {
	// Name is the parameter's or the property's, as the spec has it.
	Name string
	// Leaf and Holder split the name as it travels: "size" and "page" for
	// page[size], however the spec spells that. Holder may be empty.
	Leaf, Holder string
	// Param is nil for a property of the body.
	Param    *spec.Parameter
	Schema   *schema.Schema
	Required bool

	// Path leads from the parameter's value, or from the body, to the input.
	Path  []string
	media *spec.Media
}

// Inputs lists an operation's inputs, but for those in its path, in the order of the spec.
func Inputs(op *spec.Operation) []*Input {
	var inputs []*Input
	for _, p := range op.Parameters {
		if p.In == spec.InPath || p.Fixed {
			continue
		}
		in := &Input{Name: p.Name, Param: p, Schema: p.Schema, Required: p.Required}
		in.Leaf, in.Holder = splitName(p.Name)
		inputs = in.expand(inputs)
	}
	if media := bodyMedia(op); media != nil && media.Schema.Kind() == schema.Object {
		inputs = (&Input{Schema: media.Schema, Required: true, media: media}).expand(inputs)
	}
	return inputs
}

// WholeBody is the input of a body that is no object, such as a list of ids. It has no name.
func WholeBody(media *spec.Media) *Input {
	return &Input{Schema: media.Schema, Required: true, media: media}
}

func bodyMedia(op *spec.Operation) *spec.Media {
	if media := op.Body.Data(); media != nil || op.Body == nil {
		return media
	}
	if media := op.Body.Content[0]; wire.Supports(media) {
		return media
	}
	return nil
}

func splitName(name string) (leaf, holder string) {
	name = strings.TrimSuffix(strings.TrimSuffix(name, "[]"), "]")
	if i := strings.LastIndexAny(name, "[."); i > 0 {
		return name[i+1:], name[:i]
	}
	return name, ""
}

// expand appends the input, or its properties if it is an object.
func (k *Input) expand(inputs []*Input) []*Input {
	properties := k.Schema.Flat().Properties
	if len(properties) == 0 && k.Name != "" {
		return append(inputs, k)
	}
	if len(k.Path) == inputDepth-1 && k.Param != nil || len(k.Path) == inputDepth {
		return inputs
	}
	for _, p := range properties {
		inner := &Input{
			Name: p.Name, Leaf: p.Name, Holder: k.Leaf, Param: k.Param, Schema: p.Schema,
			Required: k.Required && k.Schema.Requires(p.Name, schema.Request),
			Path:     append(slices.Clone(k.Path), p.Name), media: k.media,
		}
		if len(k.Path) == 0 && k.Param != nil && k.Param.Style == "form" && k.Param.Explode && k.Param.MediaType == "" {
			inner.Holder = ""
		}
		inputs = inner.expand(inputs)
	}
	return inputs
}

// String names the input for a reader: "limit", "page.size".
func (k *Input) String() string {
	if k.Param != nil && len(k.Path) > 0 && k.Holder != "" {
		return k.Param.Name + "." + strings.Join(k.Path, ".")
	}
	if k.Param != nil {
		return k.Name
	}
	return strings.Join(k.Path, ".")
}

// queryKey is the input's key in a query string, or "" where it has none of its own.
func (k *Input) queryKey() string {
	switch {
	case k.Param == nil || k.Param.In != spec.InQuery:
		return ""
	case len(k.Path) == 0 || k.Holder == "":
		return k.Name
	}
	return k.Param.Name + "[" + strings.Join(k.Path, "][") + "]"
}

// Set puts a value into a request; nil takes a property out. It changes no object that the request shares with another.
func (k *Input) Set(in *wire.Input, value any) {
	if k.Param == nil {
		if in.Media == nil {
			in.Media = k.media
		}
		in.Body = with(in.Body, k.Path, value)
		return
	}
	if in.Params == nil {
		in.Params = map[*spec.Parameter]any{}
	}
	in.Params[k.Param] = with(in.Params[k.Param], k.Path, value)
}

func with(root any, path []string, value any) any {
	if len(path) == 0 {
		return value
	}
	old, _ := root.(map[string]any)
	object := make(map[string]any, len(old)+1)
	maps.Copy(object, old)
	if object[path[0]] = with(old[path[0]], path[1:], value); object[path[0]] == nil {
		delete(object, path[0])
	}
	return object
}

// Value returns what a request has for the input, or nil.
func (k *Input) Value(in wire.Input) any {
	value := in.Body
	if k.Param != nil {
		value = in.Params[k.Param]
	}
	for _, name := range k.Path {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return value
}

// Number writes n in the input's type.
func (k *Input) Number(n int) any {
	if k.Schema.Kind() == schema.String {
		return strconv.Itoa(n)
	}
	return json.Number(strconv.Itoa(n))
}

// Default returns the documented default, where it is a whole number.
func (k *Input) Default() (int, bool) { return Whole(k.Schema.Flat().Default) }

// Minimum returns the lowest documented value.
func (k *Input) Minimum() (int, bool) {
	s := k.Schema.Flat()
	if choices := k.choices(); len(choices) > 0 {
		return choices[0], true
	}
	if n, ok := Whole(s.ExclusiveMinimum); ok {
		return n + 1, true
	}
	return Whole(s.Minimum)
}

// Maximum returns the highest documented value. The limit of a 32-bit type counts as none.
func (k *Input) Maximum() (int, bool) {
	s := k.Schema.Flat()
	if choices := k.choices(); len(choices) > 0 {
		return choices[len(choices)-1], true
	}
	if n, ok := Whole(s.ExclusiveMaximum); ok {
		return n - 1, true
	}
	return Whole(s.Maximum)
}

// Fit returns the allowed value that is nearest to n, from below if there is a choice.
func (k *Input) Fit(n int) int {
	if choices := k.choices(); len(choices) > 0 {
		above, _ := slices.BinarySearch(choices, n+1)
		return choices[max(above-1, 0)]
	}
	if highest, ok := k.Maximum(); ok {
		n = min(n, highest)
	}
	if lowest, ok := k.Minimum(); ok {
		n = max(n, lowest)
	}
	if step, ok := Whole(k.Schema.Flat().MultipleOf); ok && step > 0 && n%step != 0 {
		n = max(n-n%step, step)
	}
	return n
}

func (k *Input) choices() []int {
	var choices []int
	for _, value := range k.Schema.Flat().Enum {
		if n, ok := Whole(value); ok {
			choices = append(choices, n)
		}
	}
	slices.Sort(choices)
	return choices
}

// Whole reads a JSON number, or a string of digits, that lies within the limits of a 32-bit integer.
func Whole(value any) (int, bool) {
	text := ""
	switch v := value.(type) {
	case json.Number:
		text = string(v)
	case string:
		text = v
	}
	if text == "" {
		return 0, false
	}
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || n != math.Trunc(n) || math.Abs(n) >= math.MaxInt32 {
		return 0, false
	}
	return int(n), true
}
