package lexicon

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

var (
	// verbs ask for a change, and are seldom nouns.
	verbs = words.NewSet(`
		abort accept acknowledge activate add allocate append apply approve assign attach authenticate authorize bind cancel
		confirm connect create deactivate decline delete demote deny deploy deprovision deregister destroy detach disable disconnect
		dismiss enable enroll execute expire extend finalize flush generate ignore initialize initiate insert invalidate migrate modify
		notify pause publish purge reactivate reassign reboot rebuild recalculate recover redeem redeploy refresh regenerate
		reindex reject reload remove rename renew reopen reschedule resend reset resize resolve restart restore retry revert
		revoke rotate send start stop submit subscribe suspend synchronize terminate unarchive unassign unbind unblock undelete
		unfollow uninstall unlink unlock unpublish unregister unsubscribe unsuspend upsert verify withdraw`)
	// readingVerbs ask for an answer, so GET suits them.
	readingVerbs = words.NewSet(`
		analyze calculate compare convert describe detect evaluate exists fetch find get lookup query retrieve search suggest
		translate validate`)
	// either are nouns as readily as verbs.
	either = words.NewSet(`
		archive backup ban block book capture change charge check checkout claim clean clear clone close commit complete copy count
		dispatch download duplicate edit export favorite finish flag follow fork import install invite join launch leave like
		link list lock login logout mark merge move mute open pay pin ping play post preview print process promote push put
		read refund register release render replace reply report request resume return review rollback run save scan
		schedule set share ship sign star switch sync test toggle transfer trigger undo update upgrade upload view void vote watch`)
	// nouns are those that paths often have, and whose ending does not give them away.
	nouns = words.NewSet(`
		account address agenda approval area avatar balance booking camera category channel comment config content cover
		credential customer detail email feed health history icon image info item logo member meeting metadata metric name
		owner password payment photo policy price profile proposal quota rating recording request result role schema setting
		state statistic stats status summary table terminal thumbnail title token topic usage user variable`)
	// verbsLikeNouns end as nouns do.
	verbsLikeNouns = words.NewSet(`
		action advance auction augment balance caption comment commission complement condition decommission decrement
		deprovision document enhance experiment fence function implement increment influence license mention partition
		position provision rebalance reference reposition reprovision sanction segment sequence silence supplement transition`)
	// compounds begin with a verb and are nouns.
	compounds = words.NewSet("addon addons addin addins")
	// attributive verbs often describe the noun after them, as in stop-words and deploy-keys.
	attributive = words.NewSet("cancel connect deploy pause refresh reset restore retry start stop")
	// attributes make a noun of the verb before them, as in start-date.
	attributes = words.NewSet("count date dates history info log logs policy policies progress reason reasons state status time times url")
	manyWords  = words.NewSet("batch bulk")

	crudVerbs = words.NewSet("add create del delete destroy fetch find get insert modify remove retrieve upsert")
	// crudNouns are CRUD verbs only where they stand alone, or before what they act on.
	crudNouns = words.NewSet("edit save update")
	vague     = words.NewSet("objects values types things entities elements items entries resources stuff")
)

// phrase returns the words of a name, without a leading batch or bulk.
func phrase(name string) []string {
	parts := words.Split(name)
	if len(parts) > 1 && manyWords[parts[0]] {
		return parts[1:]
	}
	return parts
}

func leads(name string, vocabulary words.Set) bool {
	parts := phrase(name)
	return len(parts) > 0 && vocabulary[parts[0]] && !compounds.Has(name)
}

// Verb reports whether a name surely asks for a change: "cancel", "send-mail".
// A word that is a noun as well, such as "export", does not count.
func Verb(name string) bool {
	return leads(name, verbs) && (len(phrase(name)) == 1 || !leads(name, attributive) && !attributes.Ends(name))
}

// Reading reports whether a name begins with a verb that asks for an answer: "search", "getUser".
func Reading(name string) bool { return leads(name, readingVerbs) }

// MayBeVerb reports whether a name can be read as a verb, as "archive" can.
func MayBeVerb(name string) bool {
	return Verb(name) || Reading(name) || len(phrase(name)) == 1 && leads(name, either)
}

// Noun reports whether a name is surely a noun: "status", "publication", "payment-state".
func Noun(name string) bool {
	parts := words.Split(name)
	return len(parts) > 0 && !slices.ContainsFunc(parts, func(word string) bool {
		// A very long word is several, run together.
		derived := english(word) && len(word) > 6 && len(word) < 17 && hasSuffix(word, "tion", "sion", "ment", "ity", "ness", "ance", "ence")
		return either[word] || verbsLikeNouns[strings.TrimPrefix(word, "un")] || !nouns[word] && !derived
	})
}

// CRUD reports whether a name says what an HTTP method should: "get-users", "user-delete", "update".
// "updates", "add-ons" and "software-update" do not.
func CRUD(name string) bool {
	parts := phrase(name)
	switch {
	case len(parts) == 0 || compounds.Has(name):
		return false
	case readingVerbs[parts[0]] && crudVerbs[parts[0]]:
		return true
	case crudVerbs[parts[0]] || crudNouns[parts[0]]:
		return !attributes.Ends(name)
	}
	return len(parts) == 2 && crudVerbs[parts[1]] && !qualifiers[parts[0]] && !modifiers[parts[0]]
}

// modifiers make a setting or a question of the verb after them, as in soft-delete.
var modifiers = words.NewSet("allow auto can on post pre soft")

// Vague reports whether a name could stand for any collection: "objects", but not "object-stores".
func Vague(name string) bool { return vague.Has(name) }
