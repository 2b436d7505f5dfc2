package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var listed = check.Check{
	ID:     "lifecycle/list",
	Source: "RFC 9110, 9.3.3 and 9.3.5",
	Doc: `A list shows a record once it is created, and no longer once it is deleted.

The list has some seconds to catch up, and may show a deleted record as marked. A new record that is missing is a warning, and only if every page was read and nothing suggests that the list leaves such records out. A nested list is first read under a new parent, so that other checks see it empty.`,
	Writes: true,
	Applies: func(c *check.Case) bool {
		r := c.Op.Resource
		return r != nil && r.List == c.Op && c.Op.Effect == model.Read && r.Create != nil && r.Delete != nil && r.IDSource == nil
	},
	Sequence: true,
	Run:      checkListed,
}

// mostListPages bounds the search for one record.
const mostListPages = 3

// tooLong tells a walk that ran out of pages from one that a delete by another case has disturbed.
func tooLong(list *model.Operation, rows []any, complete bool) bool {
	return !complete && len(rows) > (mostListPages-1)*list.List.LargeSize()
}

func omitLongList(c *check.Case) {
	c.Omit("the list could not be read to its end, so a record may lie beyond", "a shorter list, or one that takes a larger page")
}

// listedUnder returns the target of the list that shows what is created at a target.
func listedUnder(list *model.Operation, target model.Ref) (model.Ref, bool) {
	for target.Resource != nil && target.Resource != list.Target {
		target = target.Parent()
	}
	return target, target.Resource == list.Target
}

func checkListed(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	record, under, ok := recordToList(c)
	if !ok {
		return
	}
	first := search(c, record, under)
	shown := settle(c, first, func() listing { return search(c, record, under) }, func(l listing) bool {
		return l.row != nil || tooLong(c.Op, l.rows, l.complete) || l.complete && l.mayOmit(c, record)
	})
	switch {
	case !shown.last.Succeeded():
		if c.Delivered(shown.last) {
			c.Inconclusive(shown.last)
		}
	case shown.row != nil:
		judgeUnlisted(c, record, under, shown, first.row == nil)
	case !shown.complete:
		omitLongList(c)
	case shown.mayOmit(c, record):
		c.Omit("the list does not show a new record, and may leave out records like it", "`values` in apiconform.yaml with which a new record is listed")
	default:
		c.Report(check.Finding{
			Cause: "not listed", Message: "does not show a record that " + c.Op.Resource.Create.Name() + " had created some seconds before",
			Expected: "a row for the new record", Probe: shown.last, Related: []model.Ref{record.Ref}, Warn: true,
		})
	}
}

// recordToList creates a record where the case's list should show it.
func recordToList(c *check.Case) (record, under records.Target, ok bool) {
	r := c.Op.Resource
	if held := cmp.Or(c.Policy.Creates(r), c.Policy.Permits(r.Delete)); held != nil {
		c.OmitFor(held)
		return record, under, false
	}
	if parent := c.Op.Target; parent != nil && parent == r.Create.Target {
		if under, err := c.Records().TryMake(parent); err == nil {
			c.Answered(c.Send(check.Attempt{Target: &under, Sent: "a parent without children"}), "an empty list")
			record, ok = c.Records().MakeUnder(r, under)
			return record, under, ok && !c.Records().IsSurvivor(record)
		}
	}
	if record, ok = c.Records().Make(r); !ok || c.Records().IsSurvivor(record) {
		return record, under, false
	}
	under.Ref, ok = listedUnder(c.Op, record.Parent())
	return record, under, ok
}

// listing is what one walk through the list showed of a record.
type listing struct {
	// row is the record's, or nil. last is the page that has it, or else the last one read.
	row      any
	last     *check.Probe
	rows     []any
	complete bool
}

func search(c *check.Case, record, under records.Target) (l listing) {
	l.rows, l.complete = c.Op.List.Walk(mostListPages, func(edit func(*wire.Input)) *client.Exchange {
		if l.row != nil {
			return nil
		}
		if l.last = c.Send(check.Attempt{Intent: check.Negotiated, Target: &under, Input: edit}); !l.last.Succeeded() {
			return nil
		}
		rows, _ := c.Op.List.Rows(l.last.Exchange)
		l.row = rowOf(c, record, under, rows)
		return l.last.Exchange
	})
	return l
}

// rowOf goes by the key and by the values, since an id may pass to another record. It looks into the branches of a tree too.
func rowOf(c *check.Case, record, under records.Target, rows []any) any {
	for _, row := range rows {
		named := slices.ContainsFunc(c.Op.Row(under.Ref, row), func(s model.Sighting) bool { return strings.EqualFold(s.Ref.ID(), record.ID()) })
		if named && c.Records().Is(record.Record, row) {
			return row
		}
		for _, value := range envelope.Fields(row) {
			if below, ok := value.([]any); ok && unique(c, below) {
				if found := rowOf(c, record, under, below); schema.TypeOf(found) == schema.Object {
					return found
				}
			}
		}
	}
	return nil
}

// settle reads the list again until it is as wanted, for some seconds: many lists come from an index or a cache.
func settle(c *check.Case, l listing, again func() listing, wanted func(listing) bool) listing {
	for _, pause := range []time.Duration{100 * time.Millisecond, 400 * time.Millisecond, time.Second, time.Second, time.Second} {
		if !l.last.Succeeded() || wanted(l) || c.Wait(pause, nil) != nil {
			break
		}
		l = again()
	}
	return l
}

// cached reports an answer that says that it may be old.
func (l listing) cached() bool {
	return l.last.Header.Get("Age") != "" || slices.ContainsFunc(client.Tokens(l.last.Header, "Cache-Control"), func(directive string) bool {
		return strings.Contains(directive, "age=") && !strings.HasSuffix(directive, "=0")
	})
}

// mayOmit reports a reason other than a fault for which the list may lack a record.
func (l listing) mayOmit(c *check.Case, record records.Target) bool {
	filtered := slices.ContainsFunc(paging.Inputs(c.Op.Operation), func(in *paging.Input) bool {
		orders := vocabulary.Queries.SortKey.Has(in.Leaf) || vocabulary.Queries.SortDirection.Has(in.Leaf)
		return !c.Op.List.Turns(in.Name) && !orders && (in.Value(l.last.Input) != nil || in.Schema.Flat().Default != nil)
	})
	unnamed := slices.ContainsFunc(l.rows, func(row any) bool {
		return len(c.Op.Row(l.last.Target.Ref, row)) == 0 || slices.ContainsFunc(leaves(record.Sent, nil), func(leaf repeated) bool {
			return unique(c, leaf.value) && strings.Contains(letters(string(schema.Encode(row))), letters(envelope.Text(leaf.value)))
		})
	})
	return filtered || unnamed || l.cached() || c.Op.Resource.Create.Documents("202") || l.lacksItsKind(c, record)
}

// lacksItsKind reports a record with a flag or a state that no listed row has, as a draft among published ones.
func (l listing) lacksItsKind(c *check.Case, record records.Target) bool {
	data := record.Data
	if x := c.Records().Fetch(record.Ref); x != nil {
		if data = c.Graph.Envelope.Of(x); !x.OK() {
			return true
		}
	}
	for name, value := range envelope.Fields(data) {
		sorts := schema.TypeOf(value) == schema.Boolean || value == nil || vocabulary.Records.Class.In(name) ||
			len(recordSchema(c, record.Resource).Property(name).Flat().Enum) > 0
		if sorts && !slices.ContainsFunc(l.rows, func(row any) bool {
			other, ok := envelope.Field(row, name)
			return ok && schema.Equal(other, value)
		}) {
			return true
		}
	}
	return false
}

// judgeUnlisted deletes a record that the list has shown. lags is set where that took a while.
func judgeUnlisted(c *check.Case, record, under records.Target, before listing, lags bool) {
	c.Pass()
	request := c.On(record.Resource.Delete).Send(check.Attempt{Target: &record})
	if !request.Succeeded() {
		return
	}
	gone := func(l listing) bool {
		return l.row == nil || model.MarkedDeleted(l.row) && !model.MarkedDeleted(before.row) || marked(before.row, l.row) || l.cached()
	}
	after := search(c, record, under)
	// A record that a GET still finds is for lifecycle/delete.
	if gone(after) || deferred(request) || record.Resource.Read == nil || fetch(c, record).Succeeded() {
		return
	}
	if after = settle(c, after, func() listing { return search(c, record, under) }, gone); !gone(after) {
		c.Report(check.Finding{
			Cause: "still listed", Message: "still shows a record, not marked as deleted, some seconds after its DELETE and though a GET no longer finds it",
			Expected: "no row for it, or one marked as deleted", Actual: string(schema.Encode(after.row)),
			Probe: after.last, Related: []model.Ref{record.Ref}, Warn: lags,
		})
	}
}
