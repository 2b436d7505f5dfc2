package validity

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/source"
)

// judge asks kin-openapi about one object at a time.
type judge struct {
	ctx     context.Context
	version Version
	// known remembers the answers. Without their prose and inner objects, most objects of a spec are alike.
	known map[question][]complaint
}

type question struct {
	kind *kind
	data string
}

func newJudge(ctx context.Context, v Version) *judge {
	return &judge{ctx: withOptions(ctx, v), version: v, known: map[question][]complaint{}}
}

// object returns what is wrong with a node itself, apart from the objects inside it.
func (j *judge) object(n *source.Node, k *kind) (complaints []complaint, err error) {
	if k.validate == nil {
		return nil, nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it panicked: %v", cause)
		}
	}()
	members := outline(n, k)
	q := question{k, string(encode(members))}
	complaints, known := j.known[q]
	if !known {
		complaints = j.complaints(members, k)
		j.known[q] = complaints
	}
	return complaints, nil
}

// complaints validates an object again and again. kin-openapi stops at the first mistake, so each is mended to bring out the next.
func (j *judge) complaints(members object, k *kind) (all []complaint) {
	switch isSchema := k == grammars()[j.version].schema; {
	case isSchema && j.version == Swagger2:
		all = translateSwaggerSchema(members)
	case isSchema && j.version == OpenAPI31:
		// These are no keywords of JSON Schema, so they may hold anything.
		delete(members, "nullable")
		delete(members, "allowEmptyValue")
	}
	mended := map[string]bool{}
	for {
		err := k.validate(j.ctx, encode(members))
		if err == nil {
			return all
		}
		var found []complaint
		if errors.Is(err, errWrongType) {
			found = j.wrongTypes(members, k)
		} else {
			found = explain(err, members, k)
		}
		// A complaint about a member that was mended is about the mending.
		found = slices.DeleteFunc(found, func(c complaint) bool { return mended[c.field] })
		if len(found) == 0 {
			return all
		}
		for _, c := range found {
			if c.message != "" {
				all = append(all, c)
			}
			if c.final || c.field == "" {
				return all
			}
			mended[c.field] = true
			mend(members, c, k)
		}
	}
}

func mend(members object, c complaint, k *kind) {
	delete(members, c.field)
	if c.mended != nil {
		members[c.field] = c.mended
	} else if valid, ok := k.standIn[c.field]; ok {
		members[c.field] = valid
	}
	if len(members) == 0 && k.others != nil {
		maps.Copy(members, k.standIn)
	}
}

// samples are a value of each type that a member may have to hold, the more general first.
var samples = []struct {
	noun  string
	value any
}{
	{"a string", "x"}, {"a number", 0.5}, {"a whole number that is not negative", 1}, {"true or false", true},
	{"a list", []any{"x", 1}}, {"a list of strings", []any{"x"}}, {"a list of objects whose members are lists of strings", []any{}},
	{"an object", object{"x": 1}}, {"an object whose members are strings", object{"x": "x"}}, {"an object", object{}},
}

// wrongTypes finds the members that cannot be decoded, and what each should be, by trying them alone.
func (j *judge) wrongTypes(members object, k *kind) (found []complaint) {
	decodes := func(key string, value any) bool {
		return !errors.Is(k.validate(j.ctx, encode(object{key: value})), errWrongType)
	}
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if decodes(key, members[key]) {
			continue
		}
		c := complaint{field: key, message: fmt.Sprintf("%q cannot be %s", key, describeValue(members[key]))}
		for _, sample := range samples {
			if decodes(key, sample.value) {
				c.message = fmt.Sprintf("%q should be %s, not %s", key, sample.noun, describeValue(members[key]))
				break
			}
		}
		if key == "required" && members[key] == true {
			c.message += "; a required property is named in the list of the object that has it"
		}
		found = append(found, c)
	}
	return found
}

func describeValue(value any) string {
	switch value.(type) {
	case string:
		return fmt.Sprintf("the string %.40q", value)
	case float64:
		return fmt.Sprintf("the number %v", value)
	}
	return fmt.Sprintf("%.60s", encode(value))
}

func encode(value any) []byte {
	// The values come from JSON or YAML, and their numbers are finite.
	data, _ := json.Marshal(value)
	return data
}

// outline returns an object's own members. Stand-ins take the place of the objects inside it, and of prose and examples.
func outline(n *source.Node, k *kind) object {
	members := make(object, len(n.Children))
	for member := range n.Members {
		f, nested := k.field(member.Key)
		switch key := member.Key; {
		case isExtension(key), key == "$ref" && member.Is(source.String), member.Absent() && (!nested || f.optional):
		case nested:
			members[key] = standIn(member, f)
		case key == "example", member.Is(source.String) && (key == "description" || key == "summary" || key == "title"):
			members[key] = "x"
		default:
			const depth = 3
			members[key] = shallow(member, depth)
		}
	}
	return members
}

// standIn keeps what the outer object's rules ask about a member: whether it holds none, one or several.
func standIn(n *source.Node, f field) any {
	valid := f.kind.standIn
	if valid == nil {
		valid = object{}
	}
	switch f.shape {
	case list:
		return []any{valid}
	case named:
		entries := object{}
		for i := range min(len(n.Children), 2) {
			entries[strconv.Itoa(i)] = valid
		}
		return entries
	}
	return valid
}

// shallow is a node's value down to some depth, below which lists and objects are empty.
func shallow(n *source.Node, depth int) any {
	children := n.Children
	if depth == 0 {
		children = nil
	}
	switch n.Kind {
	case source.Array:
		items := make([]any, len(children))
		for i := range children {
			items[i] = shallow(&children[i], depth-1)
		}
		return items
	case source.Object:
		members := make(object, len(children))
		for i := range children {
			members[children[i].Key] = shallow(&children[i], depth-1)
		}
		return members
	case source.Number:
		// JSON Schema counts 1.0 as an integer and sets no upper limit, unlike kin-openapi's types.
		const largest = 1 << 53
		text, _ := n.Number()
		number, _ := text.Float64()
		return max(-largest, min(number, largest))
	}
	return n.Value()
}
