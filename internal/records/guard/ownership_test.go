package guard

import (
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestOwnership(t *testing.T) {
	for name, tt := range map[string]struct {
		evidence
		want ownership
	}{
		"the first record of a kind is read back":           {evidence{likeliest: true, echoed: true, announced: true}, mustRead},
		"and is own if it holds the unique value":           {evidence{stored: holdsMark}, own},
		"later ones are taken at the answer's word":         {evidence{trusted: true, echoed: true}, own},
		"or on a 201 for an id that was not there":          {evidence{trusted: true, announced: true, young: true}, own},
		"but not on a 201 alone":                            {evidence{trusted: true, announced: true}, mustRead},
		"an upsert echoes the values under an old id":       {evidence{likeliest: true, trusted: true, echoed: true, old: true}, someoneElses},
		"a get-or-create answers with another name":         {evidence{likeliest: true, announced: true, contradicted: true}, someoneElses},
		"a retry names the earlier record":                  {evidence{likeliest: true, repeated: true}, ownEarlier},
		"another member that equals an own id is not that":  {evidence{repeated: true, stored: ofAnotherCreate}, unrelated},
		"the id leads to a record from last year":           {evidence{likeliest: true, announced: true, stored: predating}, someoneElses},
		"the id leads to a record with another name":        {evidence{likeliest: true, announced: true, stored: holdsOtherValue}, someoneElses},
		"the service lost the name that it echoed":          {evidence{likeliest: true, echoed: true, young: true, stored: holdsOtherValue}, ownAltered},
		"unless that may be another parent's record":        {evidence{likeliest: true, echoed: true, young: true, sharedID: true, stored: holdsOtherValue}, someoneElses},
		"the id is that of another own record":              {evidence{likeliest: true, announced: true, shadowed: true, stored: silent}, unrelated},
		"an upsert went to an own record that is now gone":  {evidence{likeliest: true, announced: true, revisited: true, stored: notFound}, ownOvertaken},
		"or that a later upsert has overwritten":            {evidence{likeliest: true, echoed: true, shadowed: true, revisited: true, stored: ofAnotherCreate}, ownOvertaken},
		"a record without text is new by its time":          {evidence{stored: justCreated}, own},
		"or by the status":                                  {evidence{announced: true, stored: silent}, own},
		"but not by merely being there":                     {evidence{likeliest: true, stored: silent}, unrelated},
		"an address that shows nothing is not confirmed":    {evidence{likeliest: true, echoed: true, stored: notFound}, ownUnconfirmed},
		"a less likely one is dropped":                      {evidence{echoed: true, stored: notFound}, unrelated},
		"the id in a 202 may be a job's":                    {evidence{likeliest: true, announced: true, deferred: true, stored: notFound}, unrelated},
		"without a read, the list decides":                  {evidence{likeliest: true, echoed: true, searchable: true, stored: unreadable}, unrelated},
		"without a read or a list, the answer does":         {evidence{likeliest: true, announced: true, stored: unreadable}, own},
		"if it has anything to show that a record was made": {evidence{likeliest: true, stored: unreadable}, unrelated},
	} {
		if got := ownershipOf(tt.evidence); got != tt.want {
			t.Errorf("%s: ownership is %d, want %d", name, got, tt.want)
		}
	}
}

func TestARecordIsRecognisedByWhatTheRunWrote(t *testing.T) {
	named := map[string]string{"name": "a " + runID, "name#1": "123", "note#2": "x"}
	plain := map[string]string{"status": "open", "quantity": "7", "paid": "true"}
	for _, tt := range []struct {
		marks  map[string]string
		stored string
		want   recognition
	}{
		{named, `{"name": "A ` + runID + `"}`, sameRecord},
		{named, `{"name": "a-` + runID + `-1"}`, sameRecord},
		{named, `{"name": 123, "note": "changed"}`, sameRecord},
		{named, `{"name": "a chair", "note": "x"}`, otherRecord},
		{named, `{"name": "a chair", "category": "b ` + runID + `"}`, otherRecord},
		{named, `{"id": 1}`, unknownRecord},
		{plain, `{"status": "paid", "quantity": 7}`, sameRecord},
		{plain, `{"status": "open", "quantity": 8, "paid": true}`, otherRecord},
		{plain, `{"status": "open", "paid": true}`, unknownRecord},
	} {
		if stored, _ := schema.Decode([]byte(tt.stored)); recognise(tt.marks, runID, stored) != tt.want {
			t.Errorf("%s is %d, want %d", tt.stored, recognise(tt.marks, runID, stored), tt.want)
		}
	}
}
