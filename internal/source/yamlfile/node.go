package yamlfile

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Kind is the shape of a node.
type Kind int

// The kinds of node.
const (
	Null Kind = iota
	Scalar
	List
	Map
)

// Node is a value, with aliases and merge keys resolved.
type Node struct {
	Kind Kind
	Line int
	// Text is a scalar as it was written: 007 and 1.10 keep their zeros.
	Text string
	// Quoted is set for a scalar that is a string, whatever it looks like.
	Quoted  bool
	Items   []*Node
	Entries []Entry

	// written is the text before variables were expanded, if there were any.
	written string
	// failed is set once a variable could not be expanded.
	failed bool
}

// Entry is a member of a map.
type Entry struct {
	Key   string
	Line  int
	Value *Node
	// Comment is written above the entry by Marshal.
	Comment string
}

// NewMap returns a map of the entries.
func NewMap(entries ...Entry) *Node { return &Node{Kind: Map, Entries: entries} }

// NewText returns a string, or null for the empty one.
func NewText(text string) *Node {
	if text == "" {
		return &Node{}
	}
	return &Node{Kind: Scalar, Text: text, Quoted: true}
}

// IsNull reports whether n is absent or has no value.
func (n *Node) IsNull() bool { return n == nil || n.Kind == Null }

// Get returns the value of a key, or nil. n may be nil.
func (n *Node) Get(key string) *Node { return n.Entry(key).Value }

// Entry returns the entry of a key, or the zero Entry. n may be nil.
func (n *Node) Entry(key string) Entry {
	if n == nil {
		return Entry{}
	}
	if i := slices.IndexFunc(n.Entries, func(e Entry) bool { return e.Key == key }); i >= 0 {
		return n.Entries[i]
	}
	return Entry{}
}

// AsList returns the items of a list. Any other value is a list of one.
func (n *Node) AsList() []*Node {
	switch {
	case n.IsNull():
		return nil
	case n.Kind == List:
		return n.Items
	}
	return []*Node{n}
}

// Describe names the value for a message. It never shows what a variable holds.
func (n *Node) Describe() string {
	switch {
	case n.IsNull():
		return "empty"
	case n.Kind == List:
		return "a list"
	case n.Kind == Map:
		return "a map"
	case n.written != "":
		return "the value of " + n.written
	case !n.Quoted && jsonNumber.MatchString(n.Text):
		return n.Text
	}
	return strconv.Quote(n.Text)
}

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`)

// JSON returns n as nil, bool, json.Number, string, []any or map[string]any.
// Only what JSON writes as a number is one: 007, +49 and dates are strings.
func (n *Node) JSON() any {
	switch {
	case n.IsNull():
		return nil
	case n.Kind == List:
		items := make([]any, len(n.Items))
		for i, item := range n.Items {
			items[i] = item.JSON()
		}
		return items
	case n.Kind == Map:
		members := make(map[string]any, len(n.Entries))
		for _, e := range n.Entries {
			members[e.Key] = e.Value.JSON()
		}
		return members
	case n.Quoted:
		return n.Text
	}
	return plainValue(n.Text)
}

func plainValue(text string) any {
	switch {
	case jsonNumber.MatchString(text):
		return json.Number(text)
	case strings.EqualFold(text, "true"):
		return true
	case strings.EqualFold(text, "false"):
		return false
	}
	return text
}

// distinct drops the entries that repeat a key, and records them as mistakes.
func (f *File) distinct(entries []Entry) []Entry {
	lines := make(map[string]int, len(entries))
	return slices.DeleteFunc(entries, func(e Entry) bool {
		first, repeated := lines[e.Key]
		if repeated {
			f.Errorf(e.Line, "the key %q is already on line %d; keep one of them", e.Key, first)
			return true
		}
		lines[e.Key] = e.Line
		return false
	})
}
