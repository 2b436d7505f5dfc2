package body

import (
	"maps"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

var foreignKeys = check.Check{
	ID: "body/foreign-keys",
	Doc: `A resource refers to another by a nested object, owner: {id}, and not by ownerId.

Only names of the spec's own resources and of usual roles count, so externalId and taxId pass. So does a name that begins with @, which JSON:API and JSON-LD keep for annotations.`,
	Params:   []profile.Param{allowParam},
	Requires: check.Needs{referents},
	Applies:  readsRecords,
	Unseen:   noRecord,
	Run:      eachRecord(judgeForeignKeys),
}

// referents are the nouns that a foreign key can be named after.
var referents = &check.Shared[words.Set]{Name: "referents", Done: check.OncePerRun, Run: findReferents}

func findReferents(c *check.Case) words.Set {
	nouns := maps.Clone(vocabulary.Responses.Referent)
	for _, r := range c.Graph.Resources {
		nouns[r.Noun] = true
	}
	return nouns
}

func judgeForeignKeys(c *check.Case, p *check.Probe, record map[string]any) {
	nouns := referents.Result(c)
	for name, value := range envelope.Fields(record) {
		parts := words.Split(name)
		if len(parts) < 2 || parts[len(parts)-1] != "id" || envelope.Text(value) == "" || allows(c, name) || strings.HasPrefix(name, "@") {
			continue
		}
		noun := words.Noun(strings.Join(parts[:len(parts)-1], " "))
		if own := c.Op.Acts(); nouns[noun] && (own == nil || own.Noun != noun) {
			c.Report(check.Finding{
				Cause: name, Message: "returned the flat foreign key " + name,
				Expected: "a nested object that holds the id", Probe: p,
			})
		}
	}
}
