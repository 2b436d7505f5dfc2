package tree

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

// The limits that keep a small file from costing unbounded time or memory.
const (
	// MaxDepth bounds nesting, counted through aliases.
	MaxDepth = 500
	// MaxAliased bounds the values that YAML aliases add when expanded.
	MaxAliased = 2_000_000
)

// ErrTooManyValues is the cause when a text holds more than Options.MaxValues.
var ErrTooManyValues = errors.New("too many values")

// Error is a reason why a text has no tree.
type Error struct {
	// Line is 0 when unknown.
	Line int
	Err  error
	// Limit is set when the text may be well-formed, but is past a limit.
	Limit bool
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

func tooDeep(line int) error {
	return &Error{Line: line, Limit: true, Err: fmt.Errorf("nested more than %d levels deep", MaxDepth)}
}

// Options say how to parse.
type Options struct {
	// File is copied to every node.
	File      uint16
	MaxValues int
}

// Tree is a parsed text. It shares no memory with the text.
type Tree struct {
	Root *Node
	// Values counts the nodes.
	Values int
	// Duplicates are the members that replaced an earlier one of the same key.
	Duplicates []Node
}

// jsonStart tells JSON from YAML's flow style, whose first key has no double quotes.
var jsonStart = regexp.MustCompile(`^\s*(//|/\*|[{\[]\s*(["{\[}\]/]|$))`)

// Parse reads UTF-8 text with LF line ends. Its errors are of type *Error.
func Parse(text []byte, options Options) (*Tree, error) {
	a := &assembler{Options: options, interned: map[string]string{}}
	parse, separators := parseYAML, []string{",", ":", "- ", "-\n", "? "}
	if jsonStart.Match(text[:min(len(text), 1<<16)]) {
		parse, separators = parseJSON, []string{","}
	}
	// An estimate refuses a huge text before any memory is spent on it.
	estimate := 0
	for _, separator := range separators {
		estimate += bytes.Count(text, []byte(separator))
	}
	if estimate > options.MaxValues {
		return nil, &Error{Limit: true, Err: ErrTooManyValues}
	}
	root, err := parse(a, text)
	if err != nil {
		return nil, err
	}
	return &Tree{Root: &root, Values: a.values, Duplicates: a.duplicates}, nil
}

// assembler holds what both notations need to make nodes.
type assembler struct {
	Options
	values     int
	interned   map[string]string
	duplicates []Node
}

func (a *assembler) count(line int) error {
	if a.values++; a.values > a.MaxValues {
		return &Error{Line: line, Limit: true, Err: ErrTooManyValues}
	}
	return nil
}

// intern keeps one copy of the keys, types and references that a spec repeats.
func (a *assembler) intern(text []byte) string {
	if len(text) > 80 {
		return string(text)
	}
	s, ok := a.interned[string(text)]
	if !ok {
		s = string(text)
		a.interned[s] = s
	}
	return s
}

// unique copies members. Of those with one key, the last takes the place of the first.
func (a *assembler) unique(members []Node) []Node {
	object := Node{Kind: Object, Children: make([]Node, 0, len(members))}
	find := object.Get
	var index map[string]*Node
	if len(members) > 16 {
		index = make(map[string]*Node, len(members))
		find = func(key string) *Node { return index[key] }
	}
	for _, member := range members {
		if earlier := find(member.Key); earlier != nil {
			*earlier = member
			a.duplicates = append(a.duplicates, member)
			continue
		}
		object.Children = append(object.Children, member)
		if index != nil {
			index[member.Key] = &object.Children[len(object.Children)-1]
		}
	}
	return object.Children
}
