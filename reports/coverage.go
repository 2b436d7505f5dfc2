package reports

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// unseenStatuses are the documented statuses and ranges that the operation never answered with.
func (op *Operation) unseenStatuses() []string {
	return slices.DeleteFunc(slices.Clone(op.Documented), func(documented string) bool {
		prefix := strings.TrimRight(documented, "Xx")
		return slices.ContainsFunc(op.Statuses, func(status int) bool { return strings.HasPrefix(strconv.Itoa(status), prefix) })
	})
}

// statusLine is "saw 200, 404; did not see 403, 5XX", or empty where the spec documents no status.
func (op *Operation) statusLine() string {
	unseen := op.unseenStatuses()
	seen := slices.DeleteFunc(slices.Clone(op.Documented), func(status string) bool { return slices.Contains(unseen, status) })
	var parts []string
	for _, f := range stated(fact{"saw", strings.Join(seen, ", ")}, fact{"did not see", strings.Join(unseen, ", ")}) {
		parts = append(parts, f.label+" "+f.value)
	}
	return strings.Join(parts, "; ")
}

// statusCoverage is "31 of the 48 documented statuses", or empty where there are none.
func (r *Report) statusCoverage() string {
	documented, unseen := 0, 0
	for i := range r.Operations {
		documented += len(r.Operations[i].Documented)
		unseen += len(r.Operations[i].unseenStatuses())
	}
	if documented == 0 {
		return ""
	}
	return fmt.Sprintf("%d of the %d documented statuses", documented-unseen, documented)
}

// statusSection lists the operations that were reached, and have documented statuses that never came.
func (r *Report) statusSection() section {
	s := section{title: "Documented statuses that were not seen"}
	for i := range r.Operations {
		if op := &r.Operations[i]; op.Reached && len(op.unseenStatuses()) > 0 {
			s.items = append(s.items, item{text: op.Name + ": " + op.statusLine()})
		}
	}
	return s
}
