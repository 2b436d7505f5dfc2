package reports

import (
	"cmp"
	"slices"
)

// Impact is what a finding costs the team. Reports put the costliest first.
type Impact string

// The impacts, the costliest first.
const (
	// Harm is data that a request destroyed or changed, though it should not have.
	Harm Impact = "harm"
	// Crash is a 5xx or a dropped connection, whichever check met it.
	Crash Impact = "crash"
	// OpenDoor is access or a secret that a caller should not have got.
	OpenDoor Impact = "open-door"
	// WrongData is an answer that looks right, and has wrong or missing data.
	WrongData Impact = "wrong-data"
	// BrokenContract is a departure from the spec or the guideline.
	BrokenContract Impact = "contract"
	// Manners is a departure from HTTP or from a style that few clients notice.
	Manners Impact = "manners"
)

var impacts = []Impact{Harm, Crash, OpenDoor, WrongData, BrokenContract, Manners}

func costlierFirst(a, b Impact) int {
	return cmp.Compare(slices.Index(impacts, a), slices.Index(impacts, b))
}

// mayBeShared reports whether one entry of a baseline may excuse such findings on operations that it does not name.
// A new crash, open door or wrong answer must always fail the gate.
func (i Impact) mayBeShared() bool { return costlierFirst(i, BrokenContract) >= 0 }

// impact makes up for one that is missing, or that this release does not know.
func (f *Finding) impact() Impact {
	switch {
	case slices.Contains(impacts, f.Impact):
		return f.Impact
	case f.Exchange != nil && f.Exchange.Status >= 500:
		return Crash
	}
	return BrokenContract
}
