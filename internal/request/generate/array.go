package generate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// array has an item even where it may be empty: many services refuse an empty
// list, and some take it to mean "all".
func (b *builder) array(p place, flat *schema.Schema) (any, error) {
	least := max(*cmp.Or(flat.MinItems, new(0)), containsCount(flat))
	if least > maxEntries {
		return nil, fmt.Errorf("%s needs %d items, more than the %d that are generated", p.where, least, maxEntries)
	}
	n := max(least, len(flat.PrefixItems)+containsCount(flat), 1)
	asked := 0
	if b.opts.Items != nil {
		asked = b.opts.Items(p.Slot)
	}
	if n = max(n, asked); flat.MaxItems != nil {
		n = min(n, *flat.MaxItems)
	}
	if n < least {
		return nil, fmt.Errorf("%s needs more items than its maxItems allows", p.where)
	}
	first := p.item(flat, 0)
	if base, ok := p.base.([]any); ok && (len(base) > 0 || !b.wanted[first.where]) {
		n, least = max(len(base), asked), len(base)
	}
	if b.wanted[first.where] || p.textual() {
		least = max(least, min(n, 1))
	}
	if least == 0 && first.recurrences() > 0 {
		return []any{}, nil
	}
	items, err := b.extend(p, flat, []any{}, n)
	if len(items) < least {
		return nil, err
	}
	return items, nil
}

func containsCount(flat *schema.Schema) int {
	if flat.Contains == nil {
		return 0
	}
	return *cmp.Or(flat.MinContains, new(1))
}

// extend adds items until there are n. With an error it returns those that could be made.
func (b *builder) extend(p place, flat *schema.Schema, items []any, n int) ([]any, error) {
	for len(items) < n {
		item := p.item(flat, len(items))
		item.lean = item.lean || len(items) > 0
		if missing := containsCount(flat) - countValid(flat.Contains, items); missing > 0 {
			if joined := item.Schema.With(flat.Contains); !joined.Never || n-len(items) <= missing {
				item.Schema, item.stated = joined, flat.Contains
			}
		}
		v, err := b.distinct(item, items, flat.UniqueItems && !item.hasBase)
		if err != nil {
			return items, err
		}
		items = append(items, v)
	}
	return items, nil
}

func countValid(s *schema.Schema, items []any) int {
	n := 0
	for _, item := range items {
		if s != nil && valid(s, item) {
			n++
		}
	}
	return n
}

func (b *builder) distinct(p place, others []any, unique bool) (any, error) {
	for range 2 * attempts {
		v, err := b.value(p)
		if err != nil || !unique || !slices.ContainsFunc(others, func(other any) bool { return schema.Equal(v, other) }) {
			return v, err
		}
		p.variant++
	}
	return nil, fmt.Errorf("%s cannot differ from the items before it, as uniqueItems demands", p.where)
}
