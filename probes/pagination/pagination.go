// Package pagination turns the pages of lists, and sorts and filters them.
package pagination

import (
	"cmp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Checks are the family's checks.
var Checks = []*check.Check{
	&defaults, &size, &sizeLimit, &belowFirst, &pastLast, &walk, &total, &sorting, &filter,
	&search, &projection, &echo, &rowCount, &required, &names,
}

const bySpec = "the spec's paging parameters"

func isList(c *check.Case) bool { return c.Op.List != nil && c.Op.Effect == model.Read }

func isPaged(c *check.Case) bool { return isList(c) && c.Op.List.Paged() }

func hasSize(c *check.Case) bool { return isList(c) && c.Op.List.Size != nil }

func isNumbered(c *check.Case) bool { return isList(c) && counter(c) != nil }

// turnsPages reports a list that has a way to its second page.
func turnsPages(c *check.Case) bool {
	return isList(c) && (counter(c) != nil || c.Op.List.Cursor != nil || c.Op.List.Linked())
}

// counter is the page number or the offset, or nil.
func counter(c *check.Case) *paging.Input { return cmp.Or(c.Op.List.Page, c.Op.List.Offset) }

// selectors are the inputs that may sort or narrow a list.
func selectors(c *check.Case) []*paging.Input {
	return slices.DeleteFunc(paging.Inputs(c.Op.Operation), func(k *paging.Input) bool {
		return c.Op.List.Turns(k.Name) || k.Param != nil && k.Param.In != spec.InQuery
	})
}

// named returns the first input that the check's `inputs` name, or else one of the usual names. It is nil where there is none.
func named(c *check.Case, usual ...string) *paging.Input {
	if c.Setting.IsSet("inputs") {
		usual = c.Setting.Texts("inputs")
	}
	for _, k := range selectors(c) {
		if slices.Contains(usual, k.Name) {
			return k
		}
	}
	return nil
}

// element is the schema of an input's value, or of each of its values.
func element(k *paging.Input) *schema.Schema {
	if k.Schema.Kind() == schema.Array {
		return k.Schema.Flat().Items
	}
	return k.Schema
}

func omitShort(c *check.Case) {
	c.Omit("the list has too few rows to tell", "more records in the list, or --writes that let the run create some")
}

// omitFollowing notes a probe that proves nothing, because of a fault that another check reports.
func omitFollowing(c *check.Case, other string) {
	c.Omit("it cannot be judged while "+other+" does not hold", "mending that first")
}
