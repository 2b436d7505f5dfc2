package yamlfile

import (
	"bytes"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"
)

// maxWeight bounds a tree once its aliases are expanded. A node weighs
// nodeWeight plus the length of its text.
const (
	maxWeight  = 32 << 20
	nodeWeight = 128
)

// parseYAML returns nil, having recorded why, if text cannot be used.
func (f *File) parseYAML(text []byte) *Node {
	root := &Node{}
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return root
		} else if err != nil {
			f.explainSyntax(err, text)
			return nil
		}
		c := converter{file: f}
		n := c.node(document.Content[0], 0)
		switch {
		case c.stopped:
			return nil
		case root.IsNull():
			root = n
		case !n.IsNull():
			f.Errorf(document.Line, "a second document starts here; remove the --- line")
			return root
		}
	}
}

type converter struct {
	file    *File
	weight  int
	stopped bool
}

func (c *converter) node(y *yaml.Node, depth int) *Node {
	n := &Node{Line: y.Line}
	if !c.admit(y, depth) {
		return n
	}
	if y.Style&yaml.TaggedStyle != 0 && y.Tag != "!!str" {
		c.file.Errorf(y.Line, "YAML tags are not supported; quote a value that starts with !")
	}
	switch y.Kind {
	case yaml.AliasNode:
		return c.node(y.Alias, depth)
	case yaml.SequenceNode:
		n.Kind = List
		for _, item := range y.Content {
			n.Items = append(n.Items, c.node(item, depth+1))
		}
	case yaml.MappingNode:
		n.Kind, n.Entries = Map, c.entries(y, depth+1)
	default:
		n.Text = y.Value
		if y.Tag != "!!null" {
			n.Kind, n.Quoted = Scalar, y.Style != 0
		}
	}
	return n
}

func (c *converter) admit(y *yaml.Node, depth int) bool {
	c.weight += nodeWeight + len(y.Value)
	switch {
	case c.stopped:
	case depth > maxDepth:
		c.file.tooDeep(y.Line)
	case c.weight > maxWeight:
		c.file.Errorf(y.Line, "the file holds too many values once its aliases are expanded; use fewer aliases")
	default:
		return true
	}
	c.stopped = true
	return false
}

func (f *File) tooDeep(line int) {
	f.Errorf(line, "values are nested more than %d deep, or an alias contains itself", maxDepth)
}

func (c *converter) entries(y *yaml.Node, depth int) []Entry {
	var own, merged []Entry
	for i := 0; i+1 < len(y.Content) && !c.stopped; i += 2 {
		key, value := c.node(y.Content[i], depth), c.node(y.Content[i+1], depth)
		switch {
		case y.Content[i].Tag == "!!merge":
			merged = append(merged, c.merged(value)...)
		case key.Kind == List || key.Kind == Map:
			c.file.Errorf(key.Line, "a key must be text; quote a value that starts with { or [")
		default:
			if value.Kind == Null {
				value.Line = key.Line // The parser puts an empty value at the next token.
			}
			own = append(own, Entry{Key: key.Text, Line: key.Line, Value: value})
		}
	}
	return withDefaults(c.file.distinct(own), merged)
}

// merged returns the entries that a `<<` key brings in.
func (c *converter) merged(value *Node) []Entry {
	var entries []Entry
	for _, source := range value.AsList() {
		if source.Kind != Map {
			c.file.Errorf(source.Line, "<< takes a map, such as *name, or a list of maps")
		}
		entries = append(entries, source.Entries...)
	}
	return entries
}

func withDefaults(entries, defaults []Entry) []Entry {
	taken := map[string]bool{}
	var all []Entry
	for _, e := range append(entries, defaults...) {
		if !taken[e.Key] {
			taken[e.Key] = true
			all = append(all, e)
		}
	}
	return all
}
