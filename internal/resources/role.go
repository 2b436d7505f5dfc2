package resources

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// Role is what an operation does to the service's data.
type Role int

// The roles.
const (
	// Read changes nothing: a safe method, a search by POST, or what the config calls read-only.
	Read Role = iota
	// Create adds a record to a collection.
	Create
	// Update and Delete act on what the path's last id names, or on a part of it.
	Update
	Delete
	// Action is any other write to one record, or to the service where the path has no id.
	Action
	// BatchCreate adds several records; Batch changes or deletes those that its body names.
	BatchCreate
	Batch
	// Bulk is a PUT, PATCH or DELETE on a whole collection.
	Bulk
)

var (
	readWords   = words.NewSet("search query list count find lookup filter batchget")
	createWords = words.NewSet("create creates add adds new")
	upsertWords = words.NewSet("upsert upserts orupdate orupdates orcreate orcreates orreplace orreplaces")
	batchWords  = words.NewSet("batch bulk")
	// harmfulWords are verbs that change data even where a service takes them by GET.
	harmfulWords = words.NewSet(`delete remove destroy drop purge flush wipe erase truncate clear reset rebuild reindex
		reload restart reboot cancel disable deactivate kill terminate stop trigger unsubscribe invalidate evict
		approve reject activate enable execute migrate rollback send resend`)
	writeWords = words.NewSet(`create creates add adds save saves update updates delete deletes remove removes set sets
		register registers upsert insert inserts store stores`)
	sessionWords = words.NewSet("logout logsout logoff signout signsout signoff shutdown shutsdown poweroff")
	secretWords  = words.NewSet("password passwords passwd pwd")
	tokenWords   = words.NewSet("token tokens apikey apikeys credential credentials")
	revokeWords  = words.NewSet("revoke revokes revocation invalidate rotate regenerate")
	loginWords   = words.NewSet("session sessions auth login")
	haltWords    = words.NewSet("quit halt exit restart reboot")
	selfWords    = words.NewSet("me self account profile")
)

// SafeMethod reports the methods that RFC 9110, 9.2.1 calls safe, and QUERY.
func SafeMethod(method string) bool {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace, "QUERY":
		return true
	}
	return false
}

// Safe reports whether the operation's method is a safe one.
func (o *Operation) Safe() bool { return SafeMethod(o.Method) }

// firstRole judges by method and wording alone. Creates and batches are found later.
func (g *Graph) firstRole(op *Operation) Role {
	switch {
	case op.Config.ReadOnly:
		return Read
	case op.Safe() && harmfulRead(op):
		return Action
	case op.Safe(), op.Method == http.MethodPost && readsByPost(op):
		return Read
	case op.Method == http.MethodPut, op.Method == http.MethodPatch:
		return Update
	case op.Method == http.MethodDelete:
		return Delete
	}
	return Action
}

// harmfulRead spots GET /cache/flush, GET /deleteUser and GET /users/delete/{id},
// but not GET /stops/{id} or GET /trigger/{id}, which are nouns with records.
func harmfulRead(op *Operation) bool {
	if op.Route.IsItem() {
		r := op.Route.Resource
		segment := r.collection[strings.LastIndex(r.collection, "/")+1:]
		return harmfulVerb(segment) && len(op.Route.Operations) == 1 && !fetches(op)
	}
	return harmfulVerb(op.Route.Last()) && !fetches(op)
}

func harmfulVerb(segment string) bool {
	return harmfulWords.Starts(segment) || harmfulWords.Ends(segment) ||
		writeWords.Starts(segment) && !words.Plural(segment) && !strings.HasPrefix(words.Fold(segment), "store")
}

var fetchWords = words.NewSet("get gets list lists retrieve retrieves fetch fetches read reads show shows return returns")

// fetches reports a summary that begins by saying that the operation only reads.
func fetches(op *Operation) bool {
	return fetchWords.Starts(op.Summary) && len(words.Split(op.Summary)) > 1 && !harmfulWords.Ends(op.Summary)
}

// readsByPost spots /books/search and /searchBooks, but not /wish-list or a saved search.
func readsByPost(op *Operation) bool {
	last := op.Route.Last()
	if op.Documents("201") || writeWords.Starts(op.ID) || writeWords.Starts(op.Summary) || harmfulWords.In(last) || writeWords.In(last) {
		return false
	}
	if readWords.Has(last) {
		return true
	}
	return readWords.Starts(last) && (readWords.Starts(op.ID) || readWords.Starts(op.Summary)) && op.Success().JSON() != nil &&
		op.Route.Operation(http.MethodGet) == nil
}

// saysOtherThanCreate spots a POST on a collection that is described as a deletion or the like.
func saysOtherThanCreate(op *Operation) bool {
	return !op.Documents("201") && !createWords.In(op.ID+" "+op.Summary) &&
		(harmfulWords.Starts(op.ID) || harmfulWords.Starts(op.Summary))
}

// MayUpsert reports a create that is documented to update a record that exists.
func (o *Operation) MayUpsert() bool {
	return upsertWords.In(o.ID+" "+o.Summary) || o.Documents("200") && o.Documents("201")
}

func batchRole(op *Operation, verb string) Role {
	if op.Method == http.MethodPost && (createWords.In(verb) || op.Documents("201")) {
		return BatchCreate
	}
	return Batch
}

// Removes reports whether a success means that the records it names are gone.
func (o *Operation) Removes() bool {
	if o.Role == Batch {
		verb := strings.Join(o.Route.Tail, " ")
		return o.Method == http.MethodDelete || strings.Contains(words.Fold(verb), "delete")
	}
	return o.Role == Delete && o.Route.Resource != nil && (o.Route.IsItem() || o.Route.Resource.Delete == o)
}

// settle decides the roles that depend on whether a route is a collection.
func settle(route *Route) {
	get, post := route.Operation(http.MethodGet), route.Operation(http.MethodPost)
	batch := slices.ContainsFunc(route.Operations, func(op *Operation) bool { return op.Role == Batch || op.Role == BatchCreate })
	if route.IsItem() || batch {
		return
	}
	many := words.Plural(route.Last()) && (get == nil || !describesBody(get))
	if get != nil && get.List != nil || many && post != nil && post.Role != Read || many && get == nil && post == nil {
		route.Collection = true
	}
	for _, op := range route.Operations {
		switch {
		case op.Role == Action && op == post && (route.Collection || op.Documents("201") && words.Plural(route.Last())):
			op.Role = Create
		case (op.Role == Update || op.Role == Delete) && route.Collection:
			op.Role = Bulk
		}
	}
}

// sensitive spots operations that could lock the run, or everyone, out.
func sensitive(op *Operation) bool {
	path := variable.ReplaceAllString(op.Path, "")
	named := path + " / " + op.ID
	said := named + " / " + op.Summary
	top := op.Route.Resource == nil
	switch {
	case sessionWords.In(named), sessionWords.In(firstWords(op.Summary, 2)), secretWords.In(path):
		return true
	case top && haltWords.Has(op.Route.Last()):
		return true
	case revokeWords.In(said) && (tokenWords.In(said) || top && revokeWords.In(op.Route.Last())):
		return !op.Safe() || revokeWords.In(path)
	case op.Safe():
		return false
	case secretWords.In(op.ID), secretWords.In(firstWords(op.Summary, 4)):
		return true
	case op.Method == http.MethodDelete:
		return tokenWords.In(path) || top && (loginWords.In(path) || selfWords.Has(op.Route.Last()))
	}
	return top && op.Method != http.MethodPost && takesPassword(op)
}

func firstWords(text string, n int) string {
	parts := words.Split(text)
	return strings.Join(parts[:min(n, len(parts))], " ")
}

func takesPassword(op *Operation) bool {
	media := op.Body.JSON()
	if media == nil {
		return false
	}
	for _, p := range media.Schema.Flat().Properties {
		if secretWords.In(p.Name) {
			return true
		}
	}
	return false
}

// Harmful reports a name, such as that of a flag, that asks for something to be destroyed.
func Harmful(name string) bool { return harmfulWords.Starts(name) }
