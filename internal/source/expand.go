package source

import (
	"regexp"
	"strings"
)

// reference matches the escape "$${", a variable with an optional default, or a stray "${".
var reference = regexp.MustCompile(`\$\$\{|\$\{(?:([A-Za-z_][A-Za-z0-9_]*)(:-[^}]*)?\})?`)

// Expand replaces ${NAME} and ${NAME:-default} in all values, and returns the
// variables that it used. What a variable holds is never parsed or expanded.
func (f *File) Expand(lookup func(name string) (string, bool)) map[string]string {
	x := expander{file: f, lookup: lookup, used: map[string]string{}}
	x.walk(f.Root)
	return x.used
}

type expander struct {
	file   *File
	lookup func(name string) (string, bool)
	used   map[string]string
}

func (x expander) walk(n *Node) {
	for i := range n.Children {
		x.walk(&n.Children[i])
	}
	// An alias shares the nodes of its anchor, which must be expanded only once.
	if strings.Contains(n.Text, "${") && n.noted().written == "" {
		n.notes = &notes{written: n.Text}
		n.Text = reference.ReplaceAllStringFunc(n.Text, func(match string) string { return x.replace(n, match) })
	}
}

func (x expander) replace(n *Node, match string) string {
	if match == "$${" {
		return "${"
	}
	parts := reference.FindStringSubmatch(match)
	name := parts[1]
	fallback, hasFallback := strings.CutPrefix(parts[2], ":-")
	if name == "" || strings.Contains(fallback, "${") {
		n.notes.failed = true
		x.file.Errorf(n.Line, "a variable reads ${NAME} or ${NAME:-default}; write $${ for a literal ${")
		return ""
	}
	value, set := x.lookup(name)
	switch {
	case value != "":
		x.used[name] = value
		return value
	case hasFallback:
		return fallback
	case set:
		x.file.Noticef(n.Line, "the environment variable %s is empty", name)
	default:
		n.notes.failed = true
		x.file.Errorf(n.Line, "the environment variable %s is not set; set it, or give a default as in ${%[1]s:-value}", name)
	}
	return ""
}

// IsBlank reports whether n is null, or consists of variables that came to nothing.
func (n *Node) IsBlank() bool {
	return n.Absent() || n.noted().written != "" && n.Text == "" && !n.Failed()
}

// Failed reports whether a variable in n could not be expanded, which is already on record.
func (n *Node) Failed() bool { return n.noted().failed }
