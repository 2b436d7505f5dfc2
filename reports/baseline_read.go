package reports

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/textfile"
	"github.com/apiconform/apiconform/internal/words"
)

// newestBaseline is the version of a file in which an entry has several findings. Others are written as version 1, which every release reads.
const newestBaseline = 2

// ReadBaseline loads a baseline file. If there is none at path, the error
// matches fs.ErrNotExist.
func ReadBaseline(path string) (*Baseline, error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot read the baseline: %w; --update-baseline writes one", textfile.OpenError(path, err))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the baseline: %w", textfile.OpenError(path, err))
	}
	if b := parseInPieces(path, data); b != nil {
		return b, nil
	}
	return parseBaseline(path, data)
}

func parseBaseline(path string, data []byte) (*Baseline, error) {
	file, err := source.ParseWithComments(path, data)
	switch {
	case errors.Is(err, source.ErrNoMap):
		return nil, fmt.Errorf(`%s is not a baseline, which has the keys "version" and "findings"; --update-baseline writes one`, path)
	case err != nil:
		return nil, err
	case file.Root.Get("summary") != nil:
		return nil, fmt.Errorf("%s is a report or a plan, not a baseline; --update-baseline writes one", path)
	case !file.Supports(newestBaseline):
		return nil, file.Err()
	}
	b := &Baseline{document: file.Root, notice: strings.Join(file.Notices, "; ")}
	reader := baselineReader{file}
	reader.knowsKeys(file.Root, "version", "findings")
	for n := range reader.list(file.Root.Get("findings"), `a list, each entry starting with "- check:"`) {
		b.entries = append(b.entries, reader.entry(n)...)
	}
	if err := file.Err(); err != nil {
		return nil, err
	}
	if list := file.Root.Get("findings"); list != nil {
		list.Children = nil // The entries have what they need of them.
	}
	return b, nil
}

// baselineReader records the mistakes of a baseline file.
type baselineReader struct{ *source.File }

// knowsKeys reports whether a map has no other keys than these.
func (r baselineReader) knowsKeys(n *source.Node, keys ...string) bool {
	known := true
	for member := range n.Members {
		if !slices.Contains(keys, member.Key) {
			r.Unknown(member, "key", keys)
			known = false
		}
	}
	return known
}

// list yields the items of a member that must be a list, if it is there.
func (r baselineReader) list(member *source.Node, wanted string) iter.Seq[*source.Node] {
	if !member.Absent() && member.Kind != source.Array {
		r.Want(member, member.Key, wanted)
		member = nil
	}
	return member.Items
}

// lines yields the members of a member that must be a map, if it is there.
func (r baselineReader) lines(member *source.Node, wanted string) iter.Seq[*source.Node] {
	if !member.Absent() && member.Kind != source.Object {
		r.Want(member, member.Key, wanted)
	}
	return member.Members
}

// baselineField ties a key of the file to its place in an entry.
type baselineField struct {
	key      string
	value    *string
	required bool
}

// fields takes the key of the entry's list, if it has one.
func (e *baselineItem) fields(listKey string) []baselineField {
	return []baselineField{
		{"check", &e.Check, true},
		{"operation", &e.Operation, listKey == "" && !e.wide()},
		{"operations", &e.Operations, false},
		{"cause", &e.Cause, listKey == "" && e.Kind == ""},
		{"kind", &e.Kind, listKey == membersKey},
		{"level", (*string)(&e.Level), false},
		{"impact", (*string)(&e.impact), false},
		{"message", &e.Message, false},
		{"reason", &e.Reason, false},
		{"expires", &e.Expires, false},
	}
}

// exclusiveKeys say in different ways what an entry is about.
var exclusiveKeys = [][]string{{"operation", "operations", causesKey, membersKey}, {"cause", "kind", causesKey}, {"operation", "kind"}, {"cause", membersKey}}

// unambiguous reports whether an entry says in only one way what it is about.
func (r baselineReader) unambiguous(n *source.Node) bool {
	for _, keys := range exclusiveKeys {
		given := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return n.Get(key).Absent() })
		if len(given) > 1 {
			r.Errorf(n.Get(given[0]).Line, "this entry has both %s and %s; keep one of them", given[0], given[1])
			return false
		}
	}
	if member := n.Get("operations"); member.Is(source.Array) {
		r.Errorf(member.Line, `operations must be one glob; to list single operations, write "causes:", below it the cause, and below that the list`)
		return false
	}
	return true
}

// withoutList returns the entry without the lines of its causes or members, if what is left has comments. Else it returns nil.
func withoutList(n *source.Node) *source.Node {
	head := *n
	head.Children = slices.Clone(n.Children)
	for member := range head.Members {
		if member.Key == causesKey || member.Key == membersKey {
			member.Children = nil
		}
	}
	if !hasComments(&head) {
		return nil
	}
	return &head
}

func (r baselineReader) entry(n *source.Node) []*baselineItem {
	if n.Kind != source.Object {
		r.Errorf(n.Line, "an entry must have the keys check, operation and cause")
		return nil
	}
	if !r.unambiguous(n) {
		return nil
	}
	var keys, missing []string
	var listKey string
	for _, key := range []string{causesKey, membersKey} {
		if !n.Get(key).Absent() {
			listKey = key
		}
	}
	e := &baselineItem{node: withoutList(n)}
	e.Operations, e.Kind = n.Get("operations").String(), n.Get("kind").String()
	for _, field := range e.fields(listKey) {
		keys = append(keys, field.key)
		if member := n.Get(field.key); !member.Absent() {
			*field.value, _ = r.Text(member, field.key)
		} else if field.required {
			missing = append(missing, field.key)
		}
	}
	// A mistyped key may be the very one that seems to be missing.
	if r.knowsKeys(n, append(keys, causesKey, membersKey, "found", "except", "omitted")...) && missing != nil {
		r.Errorf(n.Line, "this entry has no %s; an entry has a check, and with it an operation and a cause, or causes, or a kind and members", words.Either(missing))
	}
	if e.Level == "" {
		e.Level = Fail
	} else {
		r.Choice(n.Get("level"), "level", string(Fail), string(Warn))
	}
	if _, err := time.Parse(time.DateOnly, e.Expires); err != nil && e.Expires != "" {
		r.Want(n.Get("expires"), "expires", "a date such as 2027-03-31")
	}
	r.scope(n, e)
	if listKey != "" {
		return r.listed(n, n.Get(listKey), e)
	}
	e.omitted = r.texts(n, "omitted")
	return []*baselineItem{e}
}

func (r baselineReader) texts(entry *source.Node, key string) (texts []string) {
	for item := range r.list(entry.Get(key), "a list") {
		text, _ := r.Text(item, "each line of "+key)
		texts = append(texts, text)
	}
	return texts
}

// scope reads the keys that only a wide entry has.
func (r baselineReader) scope(n *source.Node, e *baselineItem) {
	if !e.wide() {
		for _, key := range []string{"impact", "found", "except"} {
			if member := n.Get(key); !member.Absent() {
				r.Errorf(member.Line, "%s belongs only in an entry that has operations, a glob", key)
			}
		}
		return
	}
	if !operationGlob.MatchString(e.Operations) {
		r.Want(n.Get("operations"), "operations", `a glob such as "*", /admin or GET /admin/*`)
	}
	if e.impact != "" {
		names := make([]string, len(impacts))
		for i, impact := range impacts {
			names[i] = string(impact)
		}
		r.Choice(n.Get("impact"), "impact", names...)
	}
	if member := n.Get("found"); !member.Absent() {
		found, ok := r.Int(member, "found")
		if e.found = int(found); ok && found < 1 {
			r.Want(member, "found", "1 or more")
		}
	}
	e.except = r.texts(n, "except")
}
