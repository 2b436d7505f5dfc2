package pagination

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var projection = check.Check{
	ID:       "pagination/projection",
	Source:   "the profile",
	Doc:      "Rows have the fields that a projection names, and no others but their id and links.",
	Params:   []profile.Param{{Name: "inputs", Kind: profile.Texts, Doc: "The names of the input; fields and select if unset."}},
	Requires: check.Needs{sharedPages},
	Applies:  func(c *check.Case) bool { return isList(c) && projectionInput(c) != nil },
	Run:      checkProjection,
}

func projectionInput(c *check.Case) *paging.Input { return named(c, "fields", "select") }

func checkProjection(c *check.Case) {
	whole, ok := begin(c)
	if !ok {
		return
	}
	k := projectionInput(c)
	field, ok := projectable(k, whole.rows)
	if !ok {
		c.Omit("the rows have no field to keep and another to leave out", "records with more fields")
		return
	}
	// Such rows may lack what their schema requires, so only this check judges them.
	r := whole.asked.with(set(k, field))
	r.outside = true
	p := send(c, r)
	if !judgeable(c, p, "a projection") {
		return
	}
	for _, row := range p.rows {
		if shown := ownFields(row); !slices.Equal(shown, []string{field}) && (len(shown) > 0 || len(column(p.rows, field)) == 0) {
			c.Report(check.Finding{
				Cause: "other fields", Message: fmt.Sprintf("answered %s=%s with other fields than that", k, field),
				Expected: field, Actual: cmp.Or(strings.Join(shown, ", "), "none"), Probe: p.Probe,
			})
			return
		}
	}
	c.Pass()
}

// projectable picks a field that every row has, and the input allows.
func projectable(k *paging.Input, rows []any) (string, bool) {
	if len(rows) == 0 {
		return "", false
	}
	fields := ownFields(rows[0])
	for _, field := range fields {
		if len(column(rows, field)) == len(rows) && len(element(k).Validate(field, schema.Request)) == 0 {
			return field, len(fields) > 1
		}
	}
	return "", false
}

// ownFields names the fields that a projection decides on. A null is as good as left out.
func ownFields(row any) []string {
	object, _ := row.(map[string]any)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(object)), func(name string) bool {
		return vocabulary.Records.ID.Has(name) || vocabulary.Responses.Link.Has(name) || object[name] == nil
	})
}
