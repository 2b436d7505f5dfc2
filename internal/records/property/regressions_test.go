package property_test

// regressions are traits that showed a fault, or that the drawn services meet too rarely. A failure prints its traits in this form.
var regressions = []struct {
	name   string
	traits traits
}{
	{"a gateway answers 404 until the run is over", traits{Outage: "404", OutageAt: 60, Workers: 1, Seed: 1}},
	{"the data is replaced before clean", traits{KillAt: 60, Reseed: true, Workers: 1, Seed: 1}},
	{"an embedded name is not the record's own", traits{Answer: "nothing", Embeds: true, Envelope: true, Seed: 1}},
	{"a rename takes its key in the body", traits{Style: "body", DeleteBy: "POST", DeleteWord: "del", Address: "name", Lacks: "list", Renames: true, Seed: 1}},
	{"a renamed record shows in the list alone", traits{Address: "name", Lacks: "read", Renames: true, Seed: 1}},
	{"newName replaces the mark, and the run is killed", traits{Renames: true, KillAt: 100, Workers: 1, Seed: 1}},
	{"a colleague copies a cloned record", traits{Address: "name", Clones: true, Writer: "copies", Workers: 1, Seed: 327}},
	{"a clone cannot be read", traits{Address: "uuid", Lacks: "read", Clones: true, Seed: 1}},
	{"a colleague's copy is no moved record", traits{Address: "name", Soft: "flagged", Notes: "cascade", Renames: true, Upserts: true, Quota: 5, Writer: "copies", Workers: 1, Seed: 278}},
	{"a refused create did not make a colleague's copy", traits{Address: "owner", Answer: "location", Notes: "cascade", Renames: true, Embeds: true, Quota: 5, Writer: "copies", Workers: 1, Seed: 399}},
	{"an id is given out again before the answer to its delete comes", traits{Address: "reused", Answer: "id", Embeds: true, Workers: 4, Seed: 555}},
	{"only the embedded record has a unique name", traits{Address: "uuid", Embeds: true, Quota: 3, Workers: 1, Seed: 1}},
	{"a create is sent again, and a colleague has copied its first record", traits{Style: "query", DeleteBy: "POST", DeleteWord: "del", Answer: "nothing", Blocks: "running", Renames: true, Embeds: true, Quota: 5, Writer: "copies", Workers: 1, Seed: 1}},
	{"an outage hides the embedded records", traits{Embeds: true, Outage: "503", OutageAt: 118, Workers: 1, Seed: 1}},
	{"a gateway answers 404, and there is no list to ask", traits{Lacks: "list", Outage: "404", OutageAt: 60, Workers: 1, Seed: 1}},
	{"the run is killed between a rename and the list that shows it", traits{Address: "name", Lacks: "read", Renames: true, KillAt: 40, KillAfter: true, Workers: 1, Seed: 1}},
	{"clean has no spec, and meets a gateway", traits{KillAt: 60, Misrouted: true, Workers: 1, Seed: 1}},
	{"a gateway answers 404, and deleted records stay in sight", traits{Lacks: "list", Soft: "flagged", Outage: "404", OutageAt: 90, Workers: 1, Seed: 1}},
	{"a record outlives its delete, and then a gateway answers 404", traits{Soft: "stays", Outage: "404", OutageAt: 40, Workers: 1, Seed: 1}},
	{"the first create gets the id of a colleague's deleted record", traits{Address: "reused", Lacks: "read", Notes: "restrict", Writer: "adds", Workers: 1, Seed: 379}},
}
