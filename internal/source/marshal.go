package source

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

// Comments are the YAML comments around a node.
type Comments struct{ Above, Beside, Below string }

// Comments returns those of n, which may be nil.
func (n *Node) Comments() Comments { return n.noted().comments }

// With returns a copy of n that has these comments in place of its own.
func (n Node) With(comments Comments) Node {
	n.notes = nil
	if comments != (Comments{}) {
		n.notes = &notes{comments: comments}
	}
	return n
}

// Adopt returns c with all the lines of other added above.
func (c Comments) Adopt(other Comments) Comments {
	c.Above = joinComments("\n", c.Above, other.Above, other.Beside, other.Below)
	return c
}

func joinComments(separator string, comments ...string) string {
	return strings.Join(slices.DeleteFunc(comments, func(c string) bool { return c == "" }), separator)
}

// As returns a copy of n as the member key of a map. Nil gives null.
func (n *Node) As(key string) Node {
	member := *cmp.Or(n, &Node{})
	member.Key = key
	return member
}

// NewMap returns a map of the members.
func NewMap(members ...Node) *Node { return &Node{Kind: Object, Children: members} }

// NewText returns a string.
func NewText(text string) *Node { return &Node{Kind: String, Text: text, Quoted: true} }

// NewPlain returns a scalar that is written without quotes, such as a number or a date.
func NewPlain(text string) *Node { return &Node{Kind: String, Text: text} }

// NewTexts returns a list of strings.
func NewTexts(texts []string) *Node {
	list := &Node{Kind: Array}
	for _, text := range texts {
		list.Children = append(list.Children, *NewText(text))
	}
	return list
}

// Marshal writes n as YAML that Parse reads back to the same literal values.
func Marshal(n *Node) ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	document := &yaml.Node{Kind: yaml.DocumentNode, Content: []*yaml.Node{n.toYAML()}}
	n.commentOn(document)
	if err := encoder.Encode(document); err != nil {
		return nil, err
	}
	err := encoder.Close()
	return out.Bytes(), err
}

// commentOn puts n's comments around a value that has no key to stand beside.
func (n *Node) commentOn(y *yaml.Node) {
	comments := n.Comments()
	y.HeadComment, y.FootComment = joinComments("\n", comments.Above, comments.Beside), comments.Below
}

func (n *Node) toYAML() *yaml.Node {
	switch n.Kind {
	case Null:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}
	case Array:
		list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
		for item := range n.Items {
			y := item.toYAML()
			item.commentOn(y)
			list.Content = append(list.Content, y)
			// Only a list of single words stays on one line.
			if item.Kind >= Array || strings.Contains(item.Text, " ") {
				list.Style = 0
			}
		}
		return list
	case Object:
		members := &yaml.Node{Kind: yaml.MappingNode}
		for member := range n.Members {
			key, value, comments := NewText(member.Key).toYAML(), member.toYAML(), member.Comments()
			key.HeadComment, key.FootComment = comments.Above, comments.Below
			if len(value.Content) > 0 && value.Style != yaml.FlowStyle {
				key.LineComment = comments.Beside
			} else {
				value.LineComment = comments.Beside
			}
			members.Content = append(members.Content, key, value)
		}
		return members
	}
	y := &yaml.Node{Kind: yaml.ScalarNode, Value: n.Text}
	if n.Quoted {
		y.Tag = "!!str"
	}
	unprintable := strings.ContainsFunc(n.Text, func(r rune) bool { return !unicode.IsPrint(r) })
	if unprintable || n.Text == "<<" || n.Quoted && NewPlain(n.Text).Literal() != n.Text {
		y.Style = yaml.DoubleQuotedStyle
	}
	return y
}
