package source

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
)

// The limits that keep a small file from costing unbounded time or memory.
const (
	// maxDepth bounds nesting, counted through aliases.
	maxDepth = 500
	// maxAliased bounds the values that YAML aliases add when expanded.
	maxAliased = 2_000_000
	// bytesPerValue of a long text count as one more of those values.
	bytesPerValue = 128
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
	return &Error{Line: line, Limit: true, Err: fmt.Errorf("nested more than %d levels deep", maxDepth)}
}

// Options say how to parse.
type Options struct {
	// File is copied to every node.
	File      uint16
	MaxValues int

	// strict is set for a File. What a spec gets away with, such as a repeated
	// key, is recorded in it as a mistake. Errors then quote no text, since
	// that may be a password.
	strict *File
	// comments keeps the comments of YAML on the nodes.
	comments bool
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

// ParseTree reads UTF-8 text with LF line ends. Its errors are of type *Error.
func ParseTree(text []byte, options Options) (*Tree, error) {
	a := &assembler{Options: options, interned: map[string]string{}}
	isJSON := jsonStart.Match(text[:min(len(text), 1<<16)])
	parse, separators := parseYAML, []string{",", ":", "- ", "-\n", "? "}
	if isJSON {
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
	if err != nil && isJSON && a.strict != nil {
		// People mix the two by hand, as in {"insecure": yes}, which is valid YAML.
		if asYAML, yamlErr := parseYAML(a, text); yamlErr == nil {
			root, err = asYAML, nil
		}
	}
	if err != nil {
		return nil, blameMergeConflict(err, text)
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

// refuse records a mistake in a strict file. In a spec it does nothing.
func (a *assembler) refuse(line int, format string, args ...any) {
	if a.strict != nil {
		a.strict.Errorf(int32(line), format, args...)
	}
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

// unique copies members. A repeated key takes the place of the earlier one. In
// a strict file it is a mistake instead, whose message ends with advice.
func (a *assembler) unique(members []Node, advice string) []Node {
	object := Node{Kind: Object, Children: make([]Node, 0, len(members))}
	find := object.Get
	var index map[string]*Node
	if len(members) > 16 {
		index = make(map[string]*Node, len(members))
		find = func(key string) *Node { return index[key] }
	}
	for _, member := range members {
		switch earlier := find(member.Key); {
		case earlier == nil:
			object.Children = append(object.Children, member)
			if index != nil {
				index[member.Key] = &object.Children[len(object.Children)-1]
			}
		case a.strict != nil:
			a.refuse(int(member.Line), "the key %.80q is already on line %d; keep one of them%s", member.Key, earlier.Line, advice)
		default:
			*earlier = member
			a.duplicates = append(a.duplicates, member)
		}
	}
	return object.Children
}
