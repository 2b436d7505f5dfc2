package body

import (
	"cmp"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

// This file has the checks on what every resource must hold.

const noRecord = "the answer held no record"

var idParam = profile.Param{Name: "name", Kind: profile.Text, Doc: "The member that holds the id; id unless set."}

var id = check.Check{
	ID:      "body/id",
	Doc:     "Every resource has an id, and one that is a UUID is in lower case. Resources are the rows of a collection and what is read by id.",
	Params:  []profile.Param{idParam},
	Applies: readsRecords,
	Unseen:  noRecord,
	Run: eachRecord(func(c *check.Case, p *check.Probe, record map[string]any) {
		switch text := envelope.Text(record[idName(c)]); {
		case text == "":
			reportMissing(c, p, record, idName(c))
		case answer.IsUUID(text) && text != strings.ToLower(text):
			c.Report(check.Finding{Cause: "upper-case UUID", Message: "returned a UUID with capitals as an id", Expected: strings.ToLower(text), Actual: text, Probe: p})
		}
	}),
}

var uuid = check.Check{
	ID:      "body/uuid",
	Doc:     "The id of every resource is a UUID.",
	Params:  []profile.Param{idParam},
	Applies: readsRecords,
	Unseen:  noRecord,
	Run: eachRecord(func(c *check.Case, p *check.Probe, record map[string]any) {
		if text := envelope.Text(record[idName(c)]); text != "" && !answer.IsUUID(text) {
			c.Report(check.Finding{Cause: "no UUID", Message: "returned a resource whose id is no UUID", Actual: text, Probe: p})
		}
	}),
}

var requiredMembers = check.Check{
	ID:      "body/members",
	Doc:     "Every resource has the members that the guideline names, such as the times of its creation and its last change.",
	Params:  []profile.Param{{Name: "names", Kind: profile.Texts, Doc: "The members, as gjson paths from the top of a resource."}},
	Applies: func(c *check.Case) bool { return readsRecords(c) && len(c.Setting.Texts("names")) > 0 },
	Unseen:  noRecord,
	Run: eachRecord(func(c *check.Case, p *check.Probe, record map[string]any) {
		for _, name := range c.Setting.Texts("names") {
			if _, found := envelope.At(record, name); !found {
				reportMissing(c, p, record, name)
			}
		}
	}),
}

func idName(c *check.Case) string { return cmp.Or(c.Setting.Text(idParam.Name), "id") }

func readsRecords(c *check.Case) bool { return answer.Lists(c.Op) || answer.ReadsOne(c.Op) }

// eachRecord judges the control alone, since other requests may ask for a part of each record.
func eachRecord(judge func(*check.Case, *check.Probe, map[string]any)) func(*check.Case) {
	return func(c *check.Case) {
		p, ok := c.Control()
		if !ok {
			return
		}
		for _, record := range answer.Records(c, p) {
			c.Pass()
			judge(c, p, record)
		}
	}
}

func reportMissing(c *check.Case, p *check.Probe, record map[string]any, name string) {
	c.Report(check.Finding{Cause: "no " + name, Message: "returned a resource without " + name, Actual: string(schema.Encode(record)), Probe: p})
}
