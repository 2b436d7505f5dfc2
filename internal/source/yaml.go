package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"unicode/utf16"

	"go.yaml.in/yaml/v3"
)

// yamlConverter turns the parser's nodes into ours. An alias shares the
// children of its anchor, so expansion is counted but never carried out.
type yamlConverter struct {
	*assembler
	// anchors holds the anchored values that are complete.
	anchors map[*yaml.Node]anchored
	// size is that of the values so far, as if aliases were expanded. Of that,
	// aliased is what the aliases added.
	size, aliased int
	// item is the entry of a list that was begun last.
	item *yaml.Node
	// deepest is the depth reached inside the anchored value being converted.
	deepest int
}

type anchored struct {
	node         Node
	size, height int
}

func parseYAML(a *assembler, text []byte) (Node, error) {
	// The parser follows YAML 1.1, and refuses the directive of 1.2.
	if at := bytes.Index(text, []byte("%YAML 1.2")); at == 0 || at > 0 && text[at-1] == '\n' {
		text = bytes.Replace(text, []byte("%YAML 1.2"), []byte("%YAML 1.1"), 1)
	}
	if a.strict == nil {
		// A spec's prose may change a little. A password in a config must not.
		text = bytes.Map(blankOutControl, text)
	}
	document, err := a.firstDocument(text)
	if err != nil {
		if mended := mend(text); !bytes.Equal(mended, text) {
			document, err = a.firstDocument(mended)
		}
	}
	if err != nil {
		return Node{}, yamlError(err, text)
	}
	if document == nil {
		return Node{}, nil
	}
	c := &yamlConverter{assembler: a, anchors: map[*yaml.Node]anchored{}}
	root, err := c.value(document.Content[0], 0)
	c.keepComments(&root, document, document.Content[0])
	return root, err
}

// firstDocument returns the first that is not empty, or else nil.
func (a *assembler) firstDocument(text []byte) (first *yaml.Node, err error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for first == nil || a.strict != nil {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return first, nil
		case err != nil:
			return nil, err
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
		case first == nil:
			first = &document
		default:
			a.refuse(document.Line, "a second YAML document starts here; join the two, and remove the --- line")
			return first, nil
		}
	}
	return first, nil
}

var (
	surrogatePair = regexp.MustCompile(`\\u[dD][89abAB][[:xdigit:]]{2}\\u[dD][c-fC-F][[:xdigit:]]{2}`)
	tabbedBlank   = regexp.MustCompile(`(?m)^ *\t[ \t]*$`)
)

// mend rewrites what other parsers take and this one refuses: an emoji escaped
// as in JSON, and a tab on a blank line. It could alter a pattern, so it is
// only for a text that has failed.
func mend(text []byte) []byte {
	return surrogatePair.ReplaceAllFunc(tabbedBlank.ReplaceAll(text, nil), func(pair []byte) []byte {
		high, _ := strconv.ParseUint(string(pair[2:6]), 16, 16)
		low, _ := strconv.ParseUint(string(pair[8:]), 16, 16)
		return []byte(string(utf16.DecodeRune(rune(high), rune(low))))
	})
}

// isControl recognises the invisible characters of pasted prose. The parser
// refuses them, or takes them for line ends.
func isControl(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' || r >= 0x7f && r <= 0x9f ||
		r == '\u2028' || r == '\u2029' || r == '\ufffe' || r == '\uffff'
}

func blankOutControl(r rune) rune {
	if isControl(r) {
		return ' '
	}
	return r
}

func (c *yamlConverter) value(y *yaml.Node, depth int) (Node, error) {
	if y.Kind == yaml.AliasNode {
		return c.alias(y, depth)
	}
	if y.Anchor == "" {
		return c.convert(y, depth)
	}
	before, outer := c.size, c.deepest
	c.deepest = depth
	n, err := c.convert(y, depth)
	c.anchors[y] = anchored{node: n, size: c.size - before, height: c.deepest - depth}
	c.deepest = max(c.deepest, outer)
	return n, err
}

func (c *yamlConverter) alias(y *yaml.Node, depth int) (Node, error) {
	target, complete := c.anchors[y.Alias]
	if !complete {
		return Node{}, &Error{Line: y.Line, Err: fmt.Errorf("the alias *%s is inside its own anchor; a spec can use $ref for recursion", y.Value)}
	}
	c.size += target.size
	if c.aliased += target.size; c.aliased > maxAliased {
		return Node{}, &Error{Line: y.Line, Limit: true, Err: fmt.Errorf("YAML aliases expand to more than %d values; use fewer, or in a spec $ref", maxAliased)}
	}
	return target.node, c.reach(depth+target.height, y.Line)
}

func (c *yamlConverter) reach(depth, line int) error {
	if c.deepest = max(c.deepest, depth); depth > maxDepth {
		return tooDeep(line)
	}
	return nil
}

func (c *yamlConverter) convert(y *yaml.Node, depth int) (Node, error) {
	n := Node{Line: int32(y.Line), File: c.File}
	if err := c.count(y.Line); err != nil {
		return n, err
	}
	c.size += 1 + len(y.Value)/bytesPerValue
	if y.Style&yaml.TaggedStyle != 0 && !standardTag.MatchString(y.Tag) {
		c.refuse(y.Line, "YAML tags are not supported; quote a value that starts with !")
	}
	if y.Kind == yaml.ScalarNode {
		n.Kind, n.Text, n.Quoted = scalarKind(y), y.Value, isQuoted(y)
		return n, nil
	}
	err := c.reach(depth+1, y.Line)
	switch {
	case err != nil:
	case y.Kind == yaml.MappingNode:
		n.Kind = Object
		n.Children, err = c.members(y, depth+1)
	default:
		n.Kind = Array
		n.Children, err = c.items(y, depth+1)
	}
	y.Content = nil // The parser's nodes are large, so they are freed on the way.
	return n, err
}

var standardTag = regexp.MustCompile(`^!!(str|int|float|bool|null|timestamp|seq|map|merge)$`)

// isQuoted also holds for a block scalar, and for one with the tag !!str.
func isQuoted(y *yaml.Node) bool {
	if y.Style&yaml.TaggedStyle != 0 {
		return y.Tag == "!!str"
	}
	return y.Style != 0
}

// scalarKind follows the core schema of YAML 1.2, as OpenAPI recommends:
// dates, `no` and `12:30` are strings.
func scalarKind(y *yaml.Node) Kind {
	if isQuoted(y) {
		return String
	}
	switch y.Value {
	case "", "~", "null", "Null", "NULL":
		return Null
	case "true", "True", "TRUE", "false", "False", "FALSE":
		return Bool
	}
	if _, ok := parseNumber(y.Value); ok {
		return Number
	}
	return String
}

func (c *yamlConverter) items(y *yaml.Node, depth int) (items []Node, err error) {
	items = make([]Node, len(y.Content))
	for i, item := range y.Content {
		c.item = item
		if items[i], err = c.value(item, depth); err != nil {
			return nil, err
		}
		c.keepComments(&items[i], item)
	}
	return items, nil
}

func (c *yamlConverter) members(y *yaml.Node, depth int) ([]Node, error) {
	own := make([]Node, 0, len(y.Content)/2)
	var inherited []Node
	advice := ""
	if y == c.item {
		advice = `, or put a "-" before it if it starts another entry`
	}
	for i := 0; i+1 < len(y.Content); i += 2 {
		key, err := c.value(y.Content[i], depth)
		if err != nil {
			return nil, err
		}
		member, err := c.value(y.Content[i+1], depth)
		if err != nil {
			return nil, err
		}
		member.Key, member.Line = key.Text, int32(y.Content[i].Line)
		c.keepComments(&member, y.Content[i], y.Content[i+1])
		switch {
		case y.Content[i].Tag == "!!merge":
			inherited = append(inherited, c.inherit(&member)...)
		case key.Kind >= Array:
			c.refuse(y.Content[i].Line, "a key must be text; quote a value that starts with { or [")
		default:
			own = append(own, member)
		}
	}
	return merge(c.unique(own, advice), inherited), nil
}

// inherit returns the members that the value of a `<<` key brings in.
func (c *yamlConverter) inherit(value *Node) []Node {
	var members []Node
	for parent := range value.Items {
		if parent.Kind != Object {
			c.refuse(int(value.Line), "<< takes a map, such as *name, or a list of maps")
			continue
		}
		members = append(members, parent.Children...)
	}
	return members
}

// keepComments gives n the comments of the parser's nodes that it was made from.
func (c *yamlConverter) keepComments(n *Node, from ...*yaml.Node) {
	if !c.comments {
		return
	}
	var all Comments
	for _, y := range from {
		all.Above = joinComments("\n", all.Above, y.HeadComment)
		all.Beside = joinComments(" ", all.Beside, y.LineComment)
		all.Below = joinComments("\n", all.Below, y.FootComment)
	}
	*n = n.With(all)
}

// merge adds the members that `<<` brings. Own members win, then the earliest.
func merge(own, inherited []Node) []Node {
	if len(inherited) == 0 {
		return own
	}
	taken := make(map[string]bool, len(own)+len(inherited))
	for _, member := range own {
		taken[member.Key] = true
	}
	var merged []Node
	for _, member := range inherited {
		if !taken[member.Key] {
			taken[member.Key] = true
			merged = append(merged, member)
		}
	}
	return append(merged, own...)
}
