// Package source is the one reader of YAML and JSON.
//
// ParseTree turns text into a compact tree of nodes, which keeps the order of
// members, the text of numbers and the line of every value. Specs use that
// tree as it is. File adds what configs, profiles and baselines need: strict
// types, environment variables, and a list of all mistakes with their lines.
package source

import (
	"encoding/json"
	"math/big"
	"regexp"
	"strings"
)

// Kind is the JSON type of a node.
type Kind uint8

// The kinds of nodes.
const (
	Null Kind = iota
	Bool
	Number
	String
	Array
	Object
)

// Node is a value. Its methods accept a nil receiver, which stands for an
// absent value, and give a zero result on a node of the wrong kind.
type Node struct {
	// Key is the name under which the node stands in an object.
	Key string
	// Text is a scalar as written, without quotes and escapes.
	Text     string
	Children []Node
	// Line is that of the key, for a member of an object.
	Line int32
	// File is the number given to ParseTree.
	File uint16
	Kind Kind
	// Quoted is set for a scalar that is a string, whatever it looks like.
	Quoted bool
	// notes is nil on most nodes, which keeps a large tree small.
	notes *notes
}

type notes struct {
	comments Comments
	// written is the text before variables were expanded, if there were any.
	written string
	// failed is set if a variable could not be expanded.
	failed bool
}

func (n *Node) noted() notes {
	if n == nil || n.notes == nil {
		return notes{}
	}
	return *n.notes
}

// Is reports whether the node is present and of that kind.
func (n *Node) Is(kind Kind) bool { return n != nil && n.Kind == kind }

// IsScalar reports whether the node is a boolean, a number or a string.
func (n *Node) IsScalar() bool { return !n.Absent() && n.Kind < Array }

// Absent reports whether the node is missing or null.
func (n *Node) Absent() bool { return n == nil || n.Kind == Null }

// Identity is equal for a YAML anchor and its aliases, and else differs from
// node to node.
func (n *Node) Identity() Identity {
	if len(n.Children) == 0 {
		return Identity{node: n}
	}
	return Identity{firstChild: &n.Children[0]}
}

// Identity tells nodes apart as the key of a map.
type Identity struct{ node, firstChild *Node }

// Get returns a member of an object, in time linear in their number.
func (n *Node) Get(key string) *Node {
	if !n.Is(Object) {
		return nil
	}
	for i := range n.Children {
		if n.Children[i].Key == key {
			return &n.Children[i]
		}
	}
	return nil
}

// Members yields the members of an object.
func (n *Node) Members(yield func(*Node) bool) {
	if n.Is(Object) {
		n.each(yield)
	}
}

// Items yields the items of an array. Any other value but null counts as a
// list of one, because authors leave the brackets off.
func (n *Node) Items(yield func(*Node) bool) {
	if n.Is(Array) {
		n.each(yield)
	} else if !n.Absent() {
		yield(n)
	}
}

func (n *Node) each(yield func(*Node) bool) {
	for i := range n.Children {
		if !yield(&n.Children[i]) {
			return
		}
	}
}

// String returns the text of any scalar but null, so that `version: 1.10` is "1.10".
func (n *Node) String() string {
	if n.Absent() {
		return ""
	}
	return n.Text
}

// Strings returns the text of the scalars among Items.
func (n *Node) Strings() []string {
	var texts []string
	for item := range n.Items {
		if item.IsScalar() {
			texts = append(texts, item.Text)
		}
	}
	return texts
}

// Flag reads a boolean, also when quoted or spelled as in YAML 1.1.
func (n *Node) Flag() (value, ok bool) {
	switch strings.ToLower(n.String()) {
	case "true", "yes", "on":
		return true, true
	case "false", "no", "off":
		return false, true
	}
	return false, false
}

// True reports whether the node is a flag that is set.
func (n *Node) True() bool {
	value, _ := n.Flag()
	return value
}

var (
	jsonNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$`)
	// YAML 1.2.2, 10.3.2, without infinities and NaN, which JSON lacks.
	yamlDecimal = regexp.MustCompile(`^(?:\+|(-))?(?:([0-9]+)(?:\.([0-9]*))?|\.([0-9]+))([eE][-+]?[0-9]+)?$`)
	yamlRadix   = regexp.MustCompile(`^(0x[0-9a-fA-F]{1,64}|0o[0-7]{1,64})$`)
)

// Number reads a number in JSON's notation, also when it is quoted or
// grouped with underscores as in YAML 1.1.
func (n *Node) Number() (json.Number, bool) {
	return parseNumber(strings.ReplaceAll(n.String(), "_", ""))
}

func parseNumber(text string) (json.Number, bool) {
	if text == "" || !strings.Contains("+-.0123456789", text[:1]) {
		return "", false
	}
	if jsonNumber.MatchString(text) {
		return json.Number(text), true
	}
	if yamlRadix.MatchString(text) {
		value, ok := new(big.Int).SetString(text, 0)
		return json.Number(value.String()), ok
	}
	parts := yamlDecimal.FindStringSubmatch(text)
	if parts == nil {
		return "", false
	}
	sign, whole, fraction, exponent := parts[1], strings.TrimLeft(parts[2], "0"), parts[3]+parts[4], parts[5]
	if whole == "" {
		whole = "0"
	}
	if fraction != "" {
		fraction = "." + fraction
	}
	return json.Number(sign + whole + fraction + exponent), true
}

// Value returns the node as a JSON value, with numbers as json.Number. Scalars
// are read as YAML 1.2 says, so 007 and 0x7 are the number 7.
func (n *Node) Value() any {
	return n.toJSON(func(scalar *Node) any {
		switch scalar.Kind {
		case Bool:
			return scalar.True()
		case Number:
			number, _ := scalar.Number()
			return number
		}
		return scalar.Text
	})
}

// Literal is like Value, but never rewrites a scalar. Only what JSON writes as
// a number is one, so a PIN 007 and a phone number +49 stay strings.
func (n *Node) Literal() any {
	return n.toJSON(func(scalar *Node) any {
		switch {
		case scalar.Quoted:
		case jsonNumber.MatchString(scalar.Text):
			return json.Number(scalar.Text)
		case strings.EqualFold(scalar.Text, "true"), strings.EqualFold(scalar.Text, "false"):
			return scalar.True()
		}
		return scalar.Text
	})
}

func (n *Node) toJSON(read func(scalar *Node) any) any {
	switch {
	case n.Absent():
		return nil
	case n.Kind == Array:
		items := make([]any, len(n.Children))
		for i := range n.Children {
			items[i] = n.Children[i].toJSON(read)
		}
		return items
	case n.Kind == Object:
		members := make(map[string]any, len(n.Children))
		for member := range n.Members {
			members[member.Key] = member.toJSON(read)
		}
		return members
	}
	return read(n)
}
