package spec

import (
	"sort"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// oneLine locates the values of a minified file, where a line tells nothing.
type oneLine struct {
	root *source.Node
	line int32
}

// indexOneLine is nil for a file of several lines. Otherwise it overwrites the
// Line of each node with its rank in the text, from which pointer finds the way
// to it. That takes no memory, and holds for copies of nodes too.
func indexOneLine(root *source.Node) *oneLine {
	for n := root; len(n.Children) > 0; {
		if n = &n.Children[len(n.Children)-1]; n.Line != root.Line {
			return nil
		}
	}
	o := &oneLine{root: root, line: root.Line}
	rank(root, root.Line)
	return o
}

// rank numbers n and the nodes within it, and returns the next number.
func rank(n *source.Node, next int32) int32 {
	n.Line = next
	next++
	for i := range n.Children {
		next = rank(&n.Children[i], next)
	}
	return next
}

var tokenEscaper = strings.NewReplacer("~", "~0", "/", "~1")

// pointer returns the JSON pointer (RFC 6901) to a node. It is empty for the
// root, and for a node that is not in the tree, such as that of a repeated key.
func (o *oneLine) pointer(target *source.Node) string {
	pointer := make([]byte, 0, 256)
	for n := o.root; n.Line != target.Line; {
		i := sort.Search(len(n.Children), func(i int) bool { return n.Children[i].Line > target.Line }) - 1
		if i < 0 {
			return ""
		}
		token := n.Children[i].Key
		if n.Is(source.Array) {
			token = strconv.Itoa(i)
		}
		pointer = append(append(pointer, '/'), tokenEscaper.Replace(token)...)
		n = &n.Children[i]
	}
	return string(pointer)
}
