package pagination

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/paging"
)

// reportIfSteady reports a finding that comes from comparing pages, unless the list changes by itself.
func reportIfSteady(c *check.Case, f check.Finding, compared ...page) {
	if !steady(c, compared) {
		c.Omit(check.Unsteady, check.UnsteadyRemedy)
		return
	}
	c.Report(f)
}

// steady reads each page again, between reads of the reference. Two reads
// around them all would not do: a record that comes and goes in between shifts
// the pages and leaves no trace. The reference is read twice in a row, and the
// pages backwards, so that writes at regular intervals cannot hide between the reads.
func steady(c *check.Case, compared []page) bool {
	whole := reference(c)
	again := []page{whole, whole}
	for _, p := range slices.Backward(compared) {
		if p.Probe != whole.Probe {
			again = append(again, p, whole)
		}
	}
	return !slices.ContainsFunc(again, func(p page) bool { return !alike(c.Op.List, p, send(c, p.asked)) })
}

func alike(l *paging.List, a, b page) bool {
	totalA, _ := l.Total(a.Exchange)
	totalB, _ := l.Total(b.Exchange)
	return a.MeantStatus() == b.MeantStatus() && totalA == totalB && slices.Equal(a.keys, b.keys)
}
