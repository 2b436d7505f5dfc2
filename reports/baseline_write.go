package reports

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	"github.com/apiconform/apiconform/internal/output/inert"
	"go.yaml.in/yaml/v3"
)

const baselineIntroduction = `# Findings that do not fail the gate. "apiconform run --update-baseline" keeps
# this list current. An entry may be given a "reason" and a last day, as in
# "expires: 2027-03-31"; an update keeps those, and comments.`

// WriteFile writes the baseline as YAML, sorted by check, operation and cause.
// The file is replaced in one step.
func (b *Baseline) WriteFile(path string) error { return atomicfile.Write(path, b.write) }

func (b *Baseline) write(w io.Writer) error {
	old := b.document
	if old == nil {
		old = &yaml.Node{HeadComment: baselineIntroduction, Content: []*yaml.Node{{}}}
	}
	list := &yaml.Node{Kind: yaml.SequenceNode}
	byKey := func(a, b *baselineItem) int { return compareEntries(a.BaselineEntry, b.BaselineEntry) }
	for _, e := range slices.SortedStableFunc(slices.Values(b.entries), byKey) {
		list.Content = append(list.Content, e.yaml())
	}
	root := rebuild(old.Content[0])
	root.set("version", &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.Itoa(baselineVersion)})
	root.set("findings", list)

	encoder := yaml.NewEncoder(w)
	encoder.SetIndent(2)
	document := &yaml.Node{Kind: yaml.DocumentNode, Content: []*yaml.Node{root.node}, HeadComment: old.HeadComment, FootComment: old.FootComment}
	if err := encoder.Encode(document); err != nil {
		return err
	}
	return encoder.Close()
}

func (e *baselineItem) yaml() *yaml.Node {
	entry := rebuild(e.node)
	for _, field := range e.fields() {
		if field.required || *field.value != "" {
			entry.set(field.key, textNode(*field.value))
		}
	}
	if date := valueOf(entry.node, "expires"); date != nil {
		date.Tag = "" // A date needs no quotes.
	}
	if len(e.omitted) > 0 {
		list := &yaml.Node{Kind: yaml.SequenceNode}
		for _, reason := range e.omitted {
			list.Content = append(list.Content, textNode(reason))
		}
		entry.set("omitted", list)
	}
	entry.keepStrayComments()
	return entry.node
}

func textNode(s string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: s}
	if inert.Line(s) != s {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

// rebuilt is a mapping that is written afresh, with the comments of the one
// that was read. Reusing that one would not do: sorting could put an alias
// before its anchor, and a file in flow style would stay on one line.
type rebuilt struct{ node, old *yaml.Node }

func rebuild(old *yaml.Node) rebuilt {
	if old == nil {
		old = &yaml.Node{}
	}
	head := joinComments(old.HeadComment, old.LineComment)
	return rebuilt{&yaml.Node{Kind: yaml.MappingNode, HeadComment: head, FootComment: old.FootComment}, old}
}

func (m rebuilt) set(key string, value *yaml.Node) {
	name := textNode(key)
	if pair := pairOf(m.old, key); pair != nil {
		name.HeadComment = joinComments(pair[0].HeadComment, pair[1].HeadComment)
		name.FootComment = joinComments(pair[0].FootComment, pair[1].FootComment)
		line := strings.TrimSpace(pair[0].LineComment + " " + pair[1].LineComment)
		if len(value.Content) > 0 {
			name.LineComment = line
		} else {
			value.LineComment = line
		}
	}
	m.node.Content = append(m.node.Content, name, value)
}

// keepStrayComments moves the comments of keys that are not written again,
// and those inside a list, above the entry.
func (m rebuilt) keepStrayComments() {
	for pair := range slices.Chunk(m.old.Content, 2) {
		stray := pair[1].Content
		if valueOf(m.node, pair[0].Value) == nil {
			stray = slices.Concat(pair, stray)
		}
		for _, n := range stray {
			m.node.HeadComment = joinComments(m.node.HeadComment, n.HeadComment, n.LineComment, n.FootComment)
		}
	}
}

func joinComments(comments ...string) string {
	return strings.Join(slices.DeleteFunc(comments, func(c string) bool { return c == "" }), "\n")
}
