package tree

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"go.yaml.in/yaml/v3"
)

// yamlConverter turns the parser's nodes into ours. An alias shares the
// children of its anchor, so expansion is counted but never carried out.
type yamlConverter struct {
	*assembler
	// anchors holds the anchored values that are complete.
	anchors map[*yaml.Node]anchored
	aliased int
	// deepest is the depth reached inside the anchored value being converted.
	deepest int
}

type anchored struct {
	node         Node
	size, height int
}

func parseYAML(a *assembler, text []byte) (Node, error) {
	text = parsable(text)
	root, err := firstDocument(text)
	if err != nil {
		if mended := mend(text); !bytes.Equal(mended, text) {
			root, err = firstDocument(mended)
		}
	}
	if err != nil {
		return Node{}, yamlError(err, text)
	}
	c := &yamlConverter{assembler: a, anchors: map[*yaml.Node]anchored{}}
	return c.value(root, 0)
}

// firstDocument returns the first that is not empty, or else null.
func firstDocument(text []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return &yaml.Node{Kind: yaml.ScalarNode}, nil
		} else if err != nil {
			return nil, err
		}
		if len(document.Content) > 0 && document.Content[0].Tag != "!!null" {
			return document.Content[0], nil
		}
	}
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

// parsable evens out where the parser, which follows YAML 1.1, refuses a 1.2
// directive and the odd characters of pasted prose, or takes them for line ends.
func parsable(text []byte) []byte {
	text = bytes.Map(func(r rune) rune {
		control := r < ' ' && r != '\t' && r != '\n' || r >= 0x7f && r <= 0x9f
		if control || r == '\u2028' || r == '\u2029' || r == '\ufffe' || r == '\uffff' {
			return ' '
		}
		return r
	}, text)
	if at := bytes.Index(text, []byte("%YAML 1.2")); at == 0 || at > 0 && text[at-1] == '\n' {
		copy(text[at:], "%YAML 1.1")
	}
	return text
}

var yamlMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)

func yamlError(err error, text []byte) error {
	parts := yamlMessage.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(parts[1])
	message := parts[2]
	if strings.Contains(message, "max depth") {
		return tooDeep(line)
	}
	switch {
	case bytes.HasPrefix(bytes.TrimSpace(text), []byte("```")):
		message += "; remove the Markdown code fence"
	case strings.Contains(message, "character") && bytes.Contains(text, []byte("\n\t")):
		message += "; indent with spaces, not tabs"
	case bytes.Contains(text, []byte(":\u00a0")) || bytes.Contains(text, []byte("\n\u00a0")):
		message += "; replace the no-break spaces (U+00A0) with plain ones"
	}
	return &Error{Line: line, Err: fmt.Errorf("not valid YAML: %s", message)}
}

func (c *yamlConverter) value(y *yaml.Node, depth int) (Node, error) {
	if y.Kind == yaml.AliasNode {
		return c.alias(y, depth)
	}
	if y.Anchor == "" {
		return c.convert(y, depth)
	}
	before, outer := c.values+c.aliased, c.deepest
	c.deepest = depth
	n, err := c.convert(y, depth)
	c.anchors[y] = anchored{node: n, size: c.values + c.aliased - before, height: c.deepest - depth}
	c.deepest = max(c.deepest, outer)
	return n, err
}

func (c *yamlConverter) alias(y *yaml.Node, depth int) (Node, error) {
	target, complete := c.anchors[y.Alias]
	if !complete {
		return Node{}, &Error{Line: y.Line, Err: fmt.Errorf("the alias *%s is inside its own anchor; use $ref for recursion", y.Value)}
	}
	if c.aliased += target.size; c.aliased > MaxAliased {
		return Node{}, &Error{Line: y.Line, Limit: true, Err: fmt.Errorf("YAML aliases expand to more than %d values; use $ref instead", MaxAliased)}
	}
	return target.node, c.reach(depth+target.height, y.Line)
}

func (c *yamlConverter) reach(depth, line int) error {
	if c.deepest = max(c.deepest, depth); depth > MaxDepth {
		return tooDeep(line)
	}
	return nil
}

func (c *yamlConverter) convert(y *yaml.Node, depth int) (Node, error) {
	n := Node{Line: int32(y.Line), File: c.File}
	if err := c.count(y.Line); err != nil {
		return n, err
	}
	if y.Kind == yaml.ScalarNode {
		n.Kind, n.Text = scalarKind(y), y.Value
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
	return n, err
}

// scalarKind follows the core schema of YAML 1.2, as OpenAPI recommends:
// dates, `no` and `12:30` are strings.
func scalarKind(y *yaml.Node) Kind {
	if tagged := y.Style&yaml.TaggedStyle != 0; tagged && y.Tag == "!!str" || !tagged && y.Style != 0 {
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
		if items[i], err = c.value(item, depth); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (c *yamlConverter) members(y *yaml.Node, depth int) ([]Node, error) {
	own := make([]Node, 0, len(y.Content)/2)
	var inherited []Node
	for i := 0; i+1 < len(y.Content); i += 2 {
		key, err := c.value(y.Content[i], depth)
		if err != nil {
			return nil, err
		}
		member, err := c.value(y.Content[i+1], depth)
		if err != nil {
			return nil, err
		}
		if y.Content[i].Tag != "!!merge" {
			member.Key, member.Line = key.Text, int32(y.Content[i].Line)
			own = append(own, member)
			continue
		}
		for source := range member.Items {
			for m := range source.Members {
				inherited = append(inherited, *m)
			}
		}
	}
	return merge(c.unique(own), inherited), nil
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
