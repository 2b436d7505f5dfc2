package reports

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// The keys under which an entry lists its findings, one to a line.
const (
	causesKey  = "causes"
	membersKey = "members"
)

// placeSeparator stands between the operation and the cause in the line of a member.
const placeSeparator = ", "

// mostItems bounds an entry, since the file is read and written an entry at a time to save memory.
const mostItems = 5000

// lineComments are those of one finding in a list.
type lineComments struct {
	// key are those of the cause that it is listed under, and own those of its line.
	key, own source.Comments
}

// entryGroup is what the file shows as one entry.
type entryGroup []*baselineItem

// groupEntries joins the items that have a like message and all else in common, but for their operations, causes and members.
// So a new finding never comes under a reason, a date or a comment that was written for others.
func groupEntries(items []*baselineItem) (groups []entryGroup) {
	type key struct {
		check, kind, gist, reason, expires string
		level                              Outcome
		node                               *source.Node
	}
	places, texts := map[key]int{}, gists{}
	for _, e := range slices.SortedStableFunc(slices.Values(items), compareItems) {
		k := key{e.Check, e.Kind, texts.of(e.Message), e.Reason, e.Expires, e.Level, e.node}
		if i, ok := places[k]; ok && !e.wide() && len(groups[i]) < mostItems {
			groups[i] = append(groups[i], e)
			continue
		}
		if !e.wide() {
			places[k] = len(groups)
		}
		groups = append(groups, entryGroup{e})
	}
	return groups
}

func compareItems(a, b *baselineItem) int { return compareEntries(a.BaselineEntry, b.BaselineEntry) }

// listKey is the key of the group's list, or empty for an entry that needs none.
func (g entryGroup) listKey() string {
	switch {
	case g[0].Member != "":
		return membersKey
	case len(g) > 1 || g[0].comments != nil:
		return causesKey
	}
	return ""
}

// commonMessage is that of most items. Those that were read have one message, which a new item therefore seldom changes.
func (g entryGroup) commonMessage() string {
	counts, common := map[string]int{}, g[0].Message
	for _, e := range g {
		if counts[e.Message]++; counts[e.Message] > counts[common] {
			common = e.Message
		}
	}
	return common
}

// list has each cause with its operations, or each member with the answer that shows its fault.
func (g entryGroup) list() *source.Node {
	lines, comments := map[string][]source.Node{}, map[string][]source.Comments{}
	for _, e := range g {
		key, text := e.Cause, e.Operation
		if e.Member != "" {
			key, text = e.Member, e.Operation+placeSeparator+e.Cause
		}
		noted := *cmp.Or(e.comments, &lineComments{})
		lines[key] = append(lines[key], source.NewText(text).With(noted.own))
		if noted.key != (source.Comments{}) && !slices.Contains(comments[key], noted.key) {
			comments[key] = append(comments[key], noted.key)
		}
	}
	list := source.NewMap()
	for _, key := range slices.Sorted(maps.Keys(lines)) {
		line := textOrList(lines[key]).As(key)
		noted := line.Comments()
		for _, more := range comments[key] {
			if noted == (source.Comments{}) {
				noted = more
			} else {
				noted = noted.Adopt(more)
			}
		}
		list.Children = append(list.Children, line.With(noted))
	}
	return list
}

func textOrList(texts []source.Node) *source.Node {
	if len(texts) == 1 {
		return &texts[0]
	}
	return &source.Node{Kind: source.Array, Children: texts}
}

// omissions has, by operation, what all its items left untried. To forget an omission is safe: the item is then not called fixed while it holds.
func (g entryGroup) omissions() *source.Node {
	shared := map[string][]string{}
	for _, e := range g {
		reasons, seen := shared[e.Operation]
		if !seen {
			reasons = slices.Clone(e.omitted)
		}
		shared[e.Operation] = slices.DeleteFunc(reasons, func(reason string) bool { return !e.foresaw([]string{reason}) })
	}
	list := source.NewMap()
	for _, operation := range slices.Sorted(maps.Keys(shared)) {
		if reasons := shared[operation]; len(reasons) > 0 {
			list.Children = append(list.Children, textOrList(source.NewTexts(reasons).Children).As(operation))
		}
	}
	return list
}

// listed reads an entry's causes or members into one item for each line. head has what they have in common.
func (r baselineReader) listed(entry, list *source.Node, head *baselineItem) (items []*baselineItem) {
	omitted := map[string][]string{}
	for operation := range r.lines(entry.Get("omitted"), "a map from operations to what they left untried") {
		for reason := range operation.Items {
			text, _ := r.Text(reason, "each line of omitted")
			omitted[operation.Key] = append(omitted[operation.Key], text)
		}
	}
	wanted := map[string]string{causesKey: "a map from each cause to its operations", membersKey: `a map from each member to "operation, cause"`}
	for key := range r.lines(list, wanted[list.Key]) {
		if key.Absent() {
			r.Errorf(key.Line, "%.80s has no operation; give one, or delete the line", key.Key)
		}
		for line := range key.Items {
			e := *head
			text, _ := r.Text(line, "each line of "+list.Key)
			if e.Operation, e.Cause = text, key.Key; list.Key == membersKey {
				var complete bool
				e.Member = key.Key
				if e.Operation, e.Cause, complete = strings.Cut(text, placeSeparator); !complete || e.Member == "" {
					r.Want(line, "the line of a member", `an operation and a cause, as in "Book.price: GET /books, 200 $[*].price type"`)
				}
			}
			noted := lineComments{own: line.Comments()}
			if line != key {
				noted.key = key.Comments()
			}
			if e.omitted = omitted[e.Operation]; noted != (lineComments{}) {
				e.comments = &noted
			}
			items = append(items, &e)
		}
	}
	return items
}
