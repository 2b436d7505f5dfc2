package guard

// evidence is what is known about one record that the answer to a create names.
type evidence struct {
	// likeliest is set for the first of the records that the answer may name.
	likeliest bool
	// marked is set where the create carried a value unique to it. Without one, the new record cannot be told from older ones by its data.
	marked bool

	// What the answer shows.
	// echoed: it holds the unique value. contradicted: it has another in that place.
	echoed, contradicted bool
	// announced: the status says that something was made. deferred: it is a 202, whose id may be that of a job.
	announced, deferred bool

	// What the ledger shows.
	// repeated: it has this record. shadowed: it has another record by this id.
	repeated, shadowed bool
	// old: the record was there before the run wrote. young: it was not, whoever made it.
	old, young bool
	// trusted: ids from this part of the answer have led to the right record before, and at once.
	trusted bool
	// revisited: ids from this part of the answer have been right, and this one is or was that of a record of the run's.
	revisited bool
	// searchable: the list can tell which record it is.
	searchable bool
	// sharedID: a service that ignores the parent in a path could take this id for that of another parent's record.
	sharedID bool

	stored storedRecord
}

// storedRecord is what a read of the record showed.
type storedRecord int

const (
	notReadYet storedRecord = iota
	// unreadable: the spec has no read, or the run may not send it.
	unreadable
	notFound
	holdsMark
	ofAnotherCreate
	// predating: it says that it was created before the run.
	predating
	// holdsOtherValue: it has another value in the place of the unique one.
	holdsOtherValue
	// justCreated: it says that it was created this moment.
	justCreated
	// silent: it says nothing either way.
	silent
)

// ownership is whose record it is.
type ownership int

const (
	// unrelated: nothing shows that the create made it.
	unrelated ownership = iota
	// mustRead: the evidence does not suffice without reading the record.
	mustRead
	own
	// ownUnconfirmed: it seems new, but cannot be read where it should be.
	ownUnconfirmed
	// ownAltered: it seems new, but holds other values than those sent.
	ownAltered
	// ownEarlier: an earlier create of the run made it.
	ownEarlier
	// ownOvertaken: the create went to an earlier record of the run's, which another request has since overwritten or deleted.
	ownOvertaken
	someoneElses
)

// ownershipOf decides whether a request of the run's made a record. Neither an id nor a 201 shows
// that: a create may answer with a record that existed, and the wrong member may be taken for the id.
func ownershipOf(e evidence) ownership {
	vouched := e.echoed || e.announced || e.young
	switch {
	case e.repeated && e.likeliest:
		return ownEarlier
	case e.old:
		return someoneElses
	case e.trusted && (e.echoed || e.announced && e.young):
		return own
	case e.contradicted:
		return someoneElses
	case e.revisited && e.likeliest && (e.stored == notFound || e.stored == ofAnotherCreate):
		return ownOvertaken
	}
	switch e.stored {
	case notReadYet:
		return mustRead
	case holdsMark:
		return own
	case unreadable:
		if e.likeliest && vouched && (e.trusted || !e.searchable) {
			return own
		}
	case notFound:
		if e.likeliest && vouched && (e.echoed || !e.deferred) {
			return ownUnconfirmed
		}
	case predating:
		if !e.shadowed {
			return someoneElses
		}
	case holdsOtherValue:
		switch {
		case e.shadowed:
		case e.echoed && e.likeliest && e.young && !e.sharedID:
			return ownAltered
		default:
			return someoneElses
		}
	case justCreated, silent:
		if !e.shadowed && (vouched || e.stored == justCreated) {
			return own
		}
	case ofAnotherCreate:
	}
	return unrelated
}
