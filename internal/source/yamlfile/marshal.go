package yamlfile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"
)

// Marshal writes n as YAML that Parse reads back to the same values.
func Marshal(n *Node) ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	if err := encoder.Encode(n.toYAML()); err != nil {
		return nil, err
	}
	err := encoder.Close()
	return out.Bytes(), err
}

func (n *Node) toYAML() *yaml.Node {
	switch {
	case n.IsNull():
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}
	case n.Kind == List:
		list := &yaml.Node{Kind: yaml.SequenceNode}
		for _, item := range n.Items {
			list.Content = append(list.Content, item.toYAML())
		}
		if !slices.ContainsFunc(n.Items, func(item *Node) bool { return item.Kind == List || item.Kind == Map }) {
			list.Style = yaml.FlowStyle
		}
		return list
	case n.Kind == Map:
		members := &yaml.Node{Kind: yaml.MappingNode}
		for _, e := range n.Entries {
			key := stringToYAML(e.Key)
			key.HeadComment = e.Comment
			members.Content = append(members.Content, key, e.Value.toYAML())
		}
		return members
	case n.JSON() == n.Text:
		return stringToYAML(n.Text)
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: n.Text}
}

func stringToYAML(text string) *yaml.Node {
	y := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	unprintable := strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
	if unprintable || text == "<<" || plainValue(text) != text {
		y.Style = yaml.DoubleQuotedStyle
	}
	return y
}
