package reports

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
	"github.com/apiconform/apiconform/internal/source/textfile"
	"go.yaml.in/yaml/v3"
)

const baselineVersion = 1

// ReadBaseline loads a baseline file. If there is none at path, the error
// matches fs.ErrNotExist.
func ReadBaseline(path string) (*Baseline, error) {
	text, notice, err := textfile.Read(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the baseline: %w; --update-baseline writes one", err)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", err)
	}
	b, err := baselineReader{path}.read(text)
	if err != nil {
		return nil, err
	}
	b.notice = notice
	return b, nil
}

type baselineReader struct{ path string }

func (br baselineReader) errorAt(n *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", br.path, n.Line, fmt.Sprintf(format, args...))
}

func (br baselineReader) read(text []byte) (*Baseline, error) {
	document, err := br.parse(text)
	if err != nil {
		return nil, err
	}
	if document == nil {
		return &Baseline{}, nil
	}
	root := document.Content[0]
	if err := br.checkRoot(root); err != nil {
		return nil, err
	}
	b := &Baseline{document: document}
	list := valueOf(root, "findings")
	if list == nil || isNull(list) {
		return b, nil
	}
	if list.Kind != yaml.SequenceNode {
		return nil, br.errorAt(list, `findings must be a list, each entry starting with "- check:"`)
	}
	for _, node := range list.Content {
		entry, err := br.entry(node)
		if err != nil {
			return nil, err
		}
		b.entries = append(b.entries, entry)
	}
	return b, nil
}

// parse returns nil for a file with nothing in it.
func (br baselineReader) parse(text []byte) (*yaml.Node, error) {
	var first *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF):
			return first, nil
		case err != nil && bytes.Contains(text, []byte("\n<<<<<<< ")):
			return nil, fmt.Errorf("%s holds a merge conflict; keep the entries of both sides and remove the marks", br.path)
		case err != nil:
			return nil, fmt.Errorf("%s is not valid YAML: %s", br.path, strings.TrimPrefix(err.Error(), "yaml: "))
		case len(document.Content) == 0 || isNull(document.Content[0]):
		case first != nil:
			return nil, br.errorAt(&document, `a second YAML document starts here; put every entry under one "findings"`)
		default:
			first = &document
		}
	}
}

func (br baselineReader) checkRoot(root *yaml.Node) error {
	if root.Kind != yaml.MappingNode {
		return br.errorAt(root, `this is not a baseline, which has the keys "version" and "findings"; --update-baseline writes one`)
	}
	if valueOf(root, "summary") != nil {
		return fmt.Errorf("%s is a report or a plan, not a baseline; --update-baseline writes one", br.path)
	}
	// The version comes first: a later one may well have other keys.
	if node := valueOf(root, "version"); node != nil {
		version, err := strconv.Atoi(node.Value)
		if err != nil || version < 1 || node.Kind != yaml.ScalarNode {
			return br.errorAt(node, "version must be %d", baselineVersion)
		}
		if version > baselineVersion {
			return br.errorAt(node, "this is a version %d baseline, and this release reads up to version %d; upgrade apiconform", version, baselineVersion)
		}
	}
	return br.checkKeys(root, "version", "findings")
}

func (br baselineReader) checkKeys(mapping *yaml.Node, known ...string) error {
	seen := map[string]bool{}
	for pair := range slices.Chunk(mapping.Content, 2) {
		key := pair[0]
		if key.Kind != yaml.ScalarNode || !slices.Contains(known, key.Value) {
			return br.errorAt(key, "unknown key %q; %s", clip(key.Value, 80), suggestKey(key.Value, known))
		}
		if seen[key.Value] {
			return br.errorAt(key, `%q is given twice; is the "-" of a further entry missing?`, key.Value)
		}
		seen[key.Value] = true
	}
	return nil
}

func suggestKey(typed string, known []string) string {
	for _, key := range known {
		if levenshtein.ComputeDistance(strings.ToLower(clip(typed, 80)), key) <= 2 {
			return fmt.Sprintf("did you mean %q?", key)
		}
	}
	return "the keys here are " + strings.Join(known, ", ")
}

// baselineField ties a key of the file to its place in an entry.
type baselineField struct {
	key      string
	value    *string
	required bool
}

func (e *BaselineEntry) fields() []baselineField {
	return []baselineField{
		{"check", &e.Check, true},
		{"operation", &e.Operation, true},
		{"cause", &e.Cause, true},
		{"level", (*string)(&e.Level), false},
		{"message", &e.Message, false},
		{"reason", &e.Reason, false},
		{"expires", &e.Expires, false},
	}
}

func (br baselineReader) entry(node *yaml.Node) (*baselineItem, error) {
	if node.Kind != yaml.MappingNode {
		return nil, br.errorAt(node, "an entry must have the keys check, operation and cause")
	}
	e := &baselineItem{node: node}
	var keys []string
	for _, field := range e.fields() {
		keys = append(keys, field.key)
	}
	if err := br.checkKeys(node, append(keys, "omitted")...); err != nil {
		return nil, err
	}
	for _, field := range e.fields() {
		if err := br.field(node, field); err != nil {
			return nil, err
		}
	}
	if e.Level == "" {
		e.Level = Fail
	}
	if e.Level != Fail && e.Level != Warn {
		return nil, br.errorAt(valueOf(node, "level"), "level must be fail or warn, not %q", e.Level)
	}
	if _, err := time.Parse(time.DateOnly, e.Expires); err != nil && e.Expires != "" {
		return nil, br.errorAt(valueOf(node, "expires"), "expires must be a date such as 2027-03-31, not %q", e.Expires)
	}
	var err error
	e.omitted, err = br.omitted(valueOf(node, "omitted"))
	return e, err
}

func (br baselineReader) field(entry *yaml.Node, field baselineField) (err error) {
	node := valueOf(entry, field.key)
	switch {
	case node != nil && !isNull(node):
		*field.value, err = br.text(node, field.key)
	case field.required:
		err = br.errorAt(entry, "this entry has no %s; an entry names one finding by check, operation and cause", field.key)
	}
	return err
}

func (br baselineReader) omitted(list *yaml.Node) (reasons []string, err error) {
	if list == nil || isNull(list) {
		return nil, nil
	}
	if list.Kind != yaml.SequenceNode {
		return nil, br.errorAt(list, "omitted must be a list")
	}
	for _, node := range list.Content {
		reason, err := br.text(node, "each line of omitted")
		if err != nil {
			return nil, err
		}
		reasons = append(reasons, reason)
	}
	return reasons, nil
}

// text follows an alias, so that many entries can share a reason.
func (br baselineReader) text(node *yaml.Node, what string) (string, error) {
	target := node
	if node.Alias != nil {
		target = node.Alias
	}
	if target.Kind != yaml.ScalarNode {
		return "", br.errorAt(node, "%s must be text; put it in quotes", what)
	}
	return target.Value, nil
}

// valueOf is nil if the mapping lacks the key.
func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	if pair := pairOf(mapping, key); pair != nil {
		return pair[1]
	}
	return nil
}

func pairOf(mapping *yaml.Node, key string) []*yaml.Node {
	for pair := range slices.Chunk(mapping.Content, 2) {
		if pair[0].Value == key {
			return pair
		}
	}
	return nil
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.ShortTag() == "!!null" }
