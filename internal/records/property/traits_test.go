package property_test

import (
	"fmt"
	"reflect"
	"strings"

	"pgregory.net/rapid"
)

// traits describe a service of gadgets, and what happens to it during a run. The zero value is a plain REST service.
type traits struct {
	// Style is where the key travels: "" (the path), "verb" (a verb before it), "query", "body" or "list" (a list of ids).
	Style string
	// DeleteBy is the method of a delete outside the plain style, and DeleteWord its verb.
	DeleteBy, DeleteWord string
	// Address is what names a gadget: "" (a counted id), "reused", "uuid", "name" or "owner" (owner and name).
	Address string
	// Answer is what a create returns: "" (the record), "id", "location" or "nothing".
	Answer string
	// Lacks is "read" or "list".
	Lacks string
	// Soft is what a deleted gadget does: "flagged" stays in sight, and "stays" ignores the delete.
	Soft string
	// Blocks is what refuses a delete until an action lifts it: "lock", or "running" from the start.
	Blocks string
	// Notes stand under a gadget, and "cascade" with it or "restrict" its delete.
	Notes string
	// Renames and Clones add an action each. Upserts makes a create overwrite the gadget of its name.
	Renames, Clones, Upserts bool
	// Embeds lets a gadget carry labels, which the service creates if it lacks them.
	Embeds bool
	// Unknown adds writes under words that no vocabulary has, by GET too.
	Unknown bool
	// Envelope answers 200 to everything, with the outcome in the body.
	Envelope bool
	// Paged lists five rows at a time, the newest first. Quota is the most gadgets that the run may have.
	Paged bool
	Quota int

	// Outage is "503", "404" (a gateway's), "refused", or "lost": the service does the work, and a gateway answers 502.
	// It begins at request OutageAt, and takes OutageFor requests. If that is 0, it outlasts the run.
	Outage              string
	OutageAt, OutageFor int
	// Writer is what another client does, beside creating and deleting its own gadgets:
	// "adds" nothing more, "mentions" or "copies" the run's names, or "deletes" the run's gadgets.
	Writer string
	// KillAt is the request at which the run dies, after the service has carried it out if KillAfter is set.
	KillAt    int
	KillAfter bool
	// Reseed replaces all data before `clean`, and counts ids from 1 again.
	Reseed bool
	// Misrouted first tries a `clean` without the spec, while a gateway answers 404.
	Misrouted bool

	Writes  string
	Workers int
	Seed    int64
}

// String is a literal for the table of regressions.
func (tr traits) String() string {
	var set []string
	for field, value := range reflect.ValueOf(tr).Fields() {
		if !value.IsZero() {
			set = append(set, fmt.Sprintf("%s: %#v", field.Name, value))
		}
	}
	return "{" + strings.Join(set, ", ") + "}"
}

func (tr traits) byName() bool { return tr.Address == "name" || tr.Address == "owner" }

var anyTraits = rapid.Custom(func(t *rapid.T) traits {
	// rapid favours small numbers. Mixing the bits of a wide one spreads the choices evenly.
	draws := uint64(0)
	below := func(n int) int {
		draws++
		return int((rapid.Uint64().Draw(t, "choice") + draws) * 0x9e3779b97f4a7c15 >> 33 % uint64(n))
	}
	oneOf := func(choices ...string) string { return choices[below(len(choices))] }
	rarely := func() bool { return below(4) == 0 }
	tr := traits{
		Style: oneOf("", "", "verb", "query", "body", "list"), Address: oneOf("", "reused", "uuid", "name", "owner"),
		Answer: oneOf("", "", "id", "location", "nothing"), Lacks: oneOf("", "", "", "", "read", "list"),
		Soft: oneOf("", "", "", "", "", "flagged", "flagged", "stays"), Blocks: oneOf("", "", "", "lock", "running"),
		Notes: oneOf("", "", "cascade", "restrict"), Writer: oneOf("", "", "adds", "mentions", "copies", "deletes"),
		Renames: rarely(), Clones: rarely(), Upserts: rarely(), Embeds: rarely(), Unknown: rarely(), Envelope: rarely(), Paged: rarely(),
		Writes: oneOf("", "", "", "", "", "", "nested", "none"), Workers: 1 + 3*below(2), Seed: int64(1 + below(1000)),
	}
	if tr.Style != "" {
		tr.DeleteBy, tr.DeleteWord = oneOf("DELETE", "POST", "GET"), oneOf("delete", "del", "remove", "shanchu", "wegdamit")
	}
	if rarely() {
		tr.Quota = 2 + below(4)
	}
	switch below(3) {
	case 1:
		tr.Outage, tr.OutageAt, tr.OutageFor = oneOf("503", "404", "refused", "lost"), 1+below(200), below(8)
	case 2:
		tr.KillAt, tr.KillAfter, tr.Reseed = 1+below(200), below(2) == 0, rarely()
		tr.Misrouted = rarely()
	}
	return tr.possible()
})

// possible takes out the mixtures that no service has, or that no client could be safe with.
func (tr traits) possible() traits {
	if tr.Address == "owner" && tr.Style != "" {
		tr.Address = "name"
	}
	if tr.DeleteBy == "GET" && (tr.Style == "body" || tr.Style == "list") {
		tr.DeleteBy = "POST"
	}
	// Between a read and a write, an id could pass to another record.
	if tr.Writer == "deletes" && tr.Address == "reused" {
		tr.Writer = "adds"
	}
	// Without a read or a list to show it, a delete's word must be taken.
	if tr.Soft == "stays" && tr.Lacks != "" {
		tr.Soft = ""
	}
	return tr
}
