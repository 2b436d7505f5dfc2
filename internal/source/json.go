package source

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"unicode/utf8"
)

// jsonParser reads JSON and the liberties that hand-edited files take with it:
// comments, trailing commas, and raw tabs or line breaks in strings.
type jsonParser struct {
	*assembler
	text []byte
	at   int
	line int
	// open holds the children of all the collections that are not yet closed.
	open []Node
}

func parseJSON(a *assembler, text []byte) (Node, error) {
	p := &jsonParser{assembler: a, text: text, line: 1}
	root, err := p.value(0)
	if err == nil && p.peek() != 0 {
		err = p.expected("the end of the file")
	}
	return root, err
}

// peek skips space and comments, and returns the next byte, or 0 at the end.
func (p *jsonParser) peek() byte {
	for p.at < len(p.text) {
		switch c := p.text[p.at]; c {
		case '\n':
			p.line++
			p.at++
		case ' ', '\t':
			p.at++
		default:
			if c != '/' || !p.skipComment("//", "\n") && !p.skipComment("/*", "*/") {
				return c
			}
		}
	}
	return 0
}

func (p *jsonParser) skipComment(start, end string) bool {
	rest, found := bytes.CutPrefix(p.text[p.at:], []byte(start))
	if found {
		_, rest, _ = bytes.Cut(rest, []byte(end))
		p.advance(len(p.text) - len(rest))
	}
	return found
}

func (p *jsonParser) advance(to int) {
	p.line += bytes.Count(p.text[p.at:to], []byte("\n"))
	p.at = to
}

func (p *jsonParser) expected(what string) error {
	if p.at >= len(p.text) {
		return p.invalid("it ends where %s should follow, so it may be cut off", what)
	}
	if p.strict != nil {
		return p.invalid("expected %s", what)
	}
	found, _, _ := bytes.Cut(p.text[p.at:min(len(p.text), p.at+20*utf8.UTFMax)], []byte("\n"))
	return p.invalid("expected %s, found %.20q", what, found)
}

func (p *jsonParser) invalid(format string, args ...any) error {
	return &Error{Line: p.line, Err: fmt.Errorf("not valid JSON: "+format, args...)}
}

func (p *jsonParser) value(depth int) (Node, error) {
	next := p.peek()
	n := Node{Line: int32(p.line), File: p.File}
	err := p.count(p.line)
	if err != nil {
		return n, err
	}
	switch next {
	case '{':
		n.Kind = Object
		n.Children, err = p.children('}', depth+1)
	case '[':
		n.Kind = Array
		n.Children, err = p.children(']', depth+1)
	case '"':
		n.Kind, n.Quoted = String, true
		n.Text, err = p.quoted()
	default:
		n.Kind, n.Text, err = p.literal()
	}
	return n, err
}

func (p *jsonParser) children(closer byte, depth int) ([]Node, error) {
	if depth > maxDepth {
		return nil, tooDeep(p.line)
	}
	read, keep := p.value, slices.Clone[[]Node]
	if closer == '}' {
		read, keep = p.member, func(members []Node) []Node { return p.unique(members, "") }
	}
	first := len(p.open)
	for p.at++; p.peek() != closer; {
		child, err := read(depth)
		if err != nil {
			return nil, err
		}
		p.open = append(p.open, child)
		if next := p.peek(); next == ',' {
			p.at++
		} else if next != closer {
			return nil, p.expected("a comma or " + string(closer))
		}
	}
	p.at++
	children := keep(p.open[first:])
	p.open = p.open[:first]
	return children, nil
}

func (p *jsonParser) member(depth int) (Node, error) {
	if p.peek() != '"' {
		return Node{}, p.expected("a key in double quotes")
	}
	line := p.line
	key, err := p.quoted()
	if err != nil {
		return Node{}, err
	}
	if p.peek() != ':' {
		return Node{}, p.expected("a colon")
	}
	p.at++
	n, err := p.value(depth)
	n.Key, n.Line = key, int32(line)
	return n, err
}

func (p *jsonParser) quoted() (string, error) {
	start, escaped := p.at, false
	for end := start + 1; end < len(p.text); end++ {
		switch p.text[end] {
		case '\\':
			escaped = true
			end++
		case '"':
			p.advance(end + 1)
			if escaped {
				return p.unescape(p.text[start:p.at])
			}
			return p.intern(p.text[start+1 : end]), nil
		}
	}
	return "", p.invalid("a string has no closing quote, so the file may be cut off")
}

func (p *jsonParser) unescape(quoted []byte) (string, error) {
	if slices.ContainsFunc(quoted, func(c byte) bool { return c < ' ' }) {
		for c := range byte(' ') {
			quoted = bytes.ReplaceAll(quoted, []byte{c}, fmt.Appendf(nil, `\u%04x`, c))
		}
	}
	var s string
	if err := json.Unmarshal(quoted, &s); err != nil {
		return "", p.invalid("%w; write a backslash as two", err)
	}
	return s, nil
}

func (p *jsonParser) literal() (Kind, string, error) {
	word := p.text[p.at:]
	if end := bytes.IndexAny(word, ",]} \t\n/"); end >= 0 {
		word = word[:end]
	}
	kind := Number
	switch string(word) {
	case "null":
		kind = Null
	case "true", "false":
		kind = Bool
	case "Infinity", "-Infinity", "NaN": // as Python writes them
		kind = String
	default:
		if len(word) == 0 || word[0] > '9' || !json.Valid(word) {
			return Null, "", p.expected("a value")
		}
	}
	p.at += len(word)
	return kind, p.intern(word), nil
}
