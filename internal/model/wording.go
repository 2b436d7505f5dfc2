package model

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file guesses from an operation's words what it does. A wrong guess must
// cost a skip, which the config can lift, and never a write.

var (
	readWords   = words.NewSet("search query list count find lookup filter batchget")
	fetchWords  = words.NewSet("get gets list lists retrieve retrieves fetch fetches read reads show shows return returns")
	createWords = words.NewSet("create creates add adds new")
	upsertWords = words.NewSet("upsert upserts orupdate orupdates orcreate orcreates orreplace orreplaces updatecreate createupdate")
	attachWords = words.NewSet("assign assigns attach attaches link links associate associates existing")
	batchWords  = words.NewSet("batch bulk")
	wholeWords  = words.NewSet("all replace sync")
	// destroyWords are verbs wherever they stand in a path.
	destroyWords = words.NewSet("delete deletes remove removes destroy destroys purge purges flush flushes wipe erase truncate")
	// harmfulWords change data even where a service takes them by GET.
	harmfulWords = words.NewSet(`delete deletes remove removes destroy destroys purge purges flush flushes wipe erase truncate
		drop clear clears reset resets rebuild reindex reload restart reboot cancel cancels disable disables deactivate kill
		terminate stop trigger unsubscribe invalidate evict approve reject activate enable execute migrate rollback restore
		merge send sends resend revoke revokes`)
	// changeWords do too, but are also nouns: a change, an import.
	changeWords = words.NewSet(`start move change sync import refresh pause resume lock unlock mark confirm accept publish
		create add save update set register upsert insert archive unarchive toggle close reopen complete increment decrement
		like unlike vote upvote downvote follow unfollow subscribe ban unban suspend`)
	updateWords = words.NewSet("update updates set sets replace replaces edit edits modify modifies")
	// displaceWords take a distinction from whichever sibling has it.
	displaceWords = words.NewSet("default primary")
	// liveWords put a nested record into effect on its parent.
	liveWords = words.NewSet("activate apply merge promote restore deploy")
)

// Harmful reports a name, such as that of a flag, that asks for something to be destroyed.
func Harmful(name string) bool { return harmfulWords.Starts(name) }

// harmfulRead spots GET /cache/flush, GET /deleteUser and GET /users/delete/{id},
// but not GET /stops/{id}, GET /cancel_fees or GET /imports.
func harmfulRead(op *Operation) bool {
	if fetches(op) {
		return false
	}
	literals := slices.DeleteFunc(outline(op), variable.MatchString)
	if slices.ContainsFunc(literals, destroyWords.Starts) || harmfulWords.Starts(op.Summary) && len(words.Split(op.Summary)) > 1 {
		return true
	}
	if len(literals) == 0 {
		return false
	}
	last := literals[len(literals)-1]
	// A noun that has records has other methods too, or a list.
	if op.Route.IsItem() && len(op.Route.Operations) > 1 {
		return false
	}
	verb := func(set words.Set) bool {
		return !words.Plural(last) && (set.Starts(last) || set.Ends(last) && len(words.Split(last)) <= 2)
	}
	saysSo := changeWords.Starts(cmp.Or(op.Summary, op.ID))
	saysNothing := op.Summary == "" && op.Success().JSON() == nil
	return verb(harmfulWords) || verb(changeWords) && (saysSo || saysNothing)
}

// fetches reports a summary that begins by saying that the operation only reads.
// One that a generator made from the path, "Get Cache Flush", says nothing.
func fetches(op *Operation) bool {
	return fetchWords.Starts(op.Summary) && len(words.Split(op.Summary)) > 1 && !harmfulWords.Ends(op.Summary)
}

func saysWrite(text string) bool {
	return createWords.Starts(text) || updateWords.Starts(text) || changeWords.Starts(text) || harmfulWords.Starts(text)
}

// readsByPost spots /books/search and /searchBooks, but not /wish-list or a saved search.
func readsByPost(op *Operation) bool {
	last := op.Route.Last()
	if op.Documents("201") || saysWrite(op.ID) || saysWrite(op.Summary) && !readWords.In(firstWords(op.Summary, 3)) ||
		createWords.Starts(op.Summary) || harmfulWords.In(last) || changeWords.In(last) {
		return false
	}
	return readWords.Has(last) || readWords.Starts(last) && (readWords.Starts(op.ID) || readWords.Starts(op.Summary)) &&
		op.Success().JSON() != nil && op.Route.Operation(http.MethodGet) == nil
}

// saysOtherThanCreate spots a POST on a collection that is described as a deletion, an update or a read.
func saysOtherThanCreate(op *Operation) bool {
	return !op.Documents("201") && !createWords.In(op.ID+" "+op.Summary) && !op.MayUpsert() &&
		(destroyWords.Starts(op.ID) || destroyWords.Starts(op.Summary) || updateWords.Starts(op.Summary) || fetches(op))
}

// attaches spots a POST that puts existing records under a parent. Deleting
// what it answers with would not undo that, but destroy them.
func attaches(op *Operation) bool {
	if attachWords.In(firstWords(op.Summary, 3)) || attachWords.Starts(op.ID) {
		return true
	}
	media := op.Body.JSON()
	if media == nil {
		return op.Body == nil
	}
	flat := media.Schema.Flat()
	return len(flat.Properties) > 0 && !slices.ContainsFunc(flat.Properties, func(p schema.Property) bool { return !IsID(p.Name) })
}

// MayUpsert reports a create that is documented to update a record that exists.
func (o *Operation) MayUpsert() bool {
	return upsertWords.In(o.ID+" "+o.Summary) || o.Documents("200") && o.Documents("201")
}

// Displaces reports a write to one record that changes its siblings or its
// parent too: making it the default, or putting a version into effect.
func (o *Operation) Displaces() bool {
	r := o.Route.Resource
	return r != nil && (displaceWords.In(o.Route.Last()) || r.Parent != nil && liveWords.Has(o.Route.Last()))
}

func firstWords(text string, n int) string {
	parts := words.Split(text)
	return strings.Join(parts[:min(n, len(parts))], " ")
}
