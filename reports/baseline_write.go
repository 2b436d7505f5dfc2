package reports

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
	"github.com/apiconform/apiconform/internal/source"
)

const baselineIntroduction = `# Findings that do not fail the gate. "apiconform run --update-baseline" keeps
# this list current. An entry may be given a "reason" and a last day, as in
# "expires: 2027-03-31"; an update keeps those, and comments.`

// WriteFile writes the baseline as YAML, sorted by check.
// The file is replaced in one step.
func (b *Baseline) WriteFile(path string) error { return atomicfile.Write(path, b.write) }

// write encodes one entry at a time, since the YAML encoder holds all that it
// is given in memory, many times over.
func (b *Baseline) write(w io.Writer) error {
	groups := groupEntries(b.entries)
	before, after, err := b.frame(groups)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	out.WriteString(before)
	for _, g := range groups {
		text, err := source.Marshal(&source.Node{Kind: source.Array, Children: []source.Node{g.toNode()}})
		if err != nil {
			return err
		}
		out.WriteString(indentEntry(string(text)))
	}
	out.WriteString(after)
	return out.Flush()
}

// frame returns the text before and after the entries.
func (b *Baseline) frame(groups []entryGroup) (before, after string, err error) {
	list := &source.Node{Kind: source.Array}
	if len(b.entries) > 0 {
		list.Children = []source.Node{*source.NewMap()} // Marks the place of the entries.
	}
	comments := b.document.Comments()
	if b.document == nil || len(b.document.Children) == 0 && comments == (source.Comments{}) {
		comments.Above = baselineIntroduction
	}
	version := 1
	if slices.ContainsFunc(groups, func(g entryGroup) bool { return g[0].wide() || g.listKey() != "" }) {
		version = newestBaseline
	}
	root := source.NewMap(
		replacing(b.document, "version", source.NewPlain(strconv.Itoa(version))),
		replacing(b.document, "findings", list),
	).With(comments)
	text, err := source.Marshal(&root)
	before, after, found := strings.Cut(string(text), "\n  - {}\n")
	if found {
		before += "\n"
	}
	return before, after, err
}

// indentEntry also sets a closing comment apart, so that it stays with its entry.
func indentEntry(text string) string {
	lines := strings.Split(strings.TrimRight(text, "\n"), "\n")
	if strings.HasPrefix(strings.TrimSpace(lines[len(lines)-1]), "#") {
		lines = append(lines, "")
	}
	for i, line := range lines {
		if line != "" {
			lines[i] = "  " + line
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

func (g entryGroup) toNode() source.Node {
	e, listKey, entry := *g[0], g.listKey(), source.NewMap()
	if listKey != "" {
		e.Operation, e.Cause, e.omitted, e.Message = "", "", nil, g.commonMessage()
	}
	for _, field := range e.fields(listKey) {
		value := source.NewText(*field.value)
		if field.key == "expires" {
			value = source.NewPlain(*field.value)
		}
		if field.required || *field.value != "" {
			entry.Children = append(entry.Children, replacing(e.node, field.key, value))
		}
	}
	if e.found > 0 {
		entry.Children = append(entry.Children, replacing(e.node, "found", source.NewPlain(strconv.Itoa(e.found))))
	}
	if len(e.except) > 0 {
		entry.Children = append(entry.Children, replacing(e.node, "except", source.NewTexts(e.except)))
	}
	if len(e.omitted) > 0 {
		entry.Children = append(entry.Children, replacing(e.node, "omitted", source.NewTexts(e.omitted)))
	}
	if listKey != "" {
		entry.Children = append(entry.Children, replacing(e.node, listKey, g.list()))
		if omitted := g.omissions(); len(omitted.Children) > 0 {
			entry.Children = append(entry.Children, replacing(e.node, "omitted", omitted))
		}
	}
	// The comments of keys that are not written again, and those inside except and omitted, move above the entry.
	comments := e.node.Comments()
	for old := range e.node.Members {
		if entry.Get(old.Key) == nil {
			comments = comments.Adopt(old.Comments())
		}
		comments = adoptInner(comments, old)
	}
	return entry.With(comments)
}

func adoptInner(comments source.Comments, n *source.Node) source.Comments {
	for i := range n.Children {
		comments = adoptInner(comments.Adopt(n.Children[i].Comments()), &n.Children[i])
	}
	return comments
}

// replacing returns value as the member key, with the comments that this member had in old.
func replacing(old *source.Node, key string, value *source.Node) source.Node {
	return value.As(key).With(old.Get(key).Comments())
}
