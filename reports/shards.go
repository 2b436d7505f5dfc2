package reports

import (
	"cmp"
	"fmt"
	"strings"
)

// checkShards makes sure that the shards among the parts are one whole run.
func checkShards(parts []*Report) error {
	var first *Shard
	present := map[int]bool{}
	for _, p := range parts {
		if !p.Run.partial() {
			continue
		}
		shard := p.Run.Shard
		first = cmp.Or(first, shard)
		switch {
		case shard.Index < 1 || shard.Index > shard.Count:
			return fmt.Errorf("there can be no %s; shards count from 1", shard.label())
		case shard.Count != first.Count || shard.Plan != first.Plan:
			return fmt.Errorf("%s and %s are of different plans; run every shard with the same spec, profile, selection and number of shards",
				first.label(), shard.label())
		case present[shard.Index]:
			return fmt.Errorf("%s is repeated; give the report of each shard once", shard.label())
		}
		present[shard.Index] = true
	}
	if first == nil || len(present) == first.Count {
		return nil
	}
	return missingShards(present, first.Count)
}

func missingShards(present map[int]bool, total int) error {
	const mostNamed = 10
	var names []string
	for i := 1; i <= total && len(names) < mostNamed; i++ {
		if !present[i] {
			names = append(names, (&Shard{Index: i, Count: total}).label())
		}
	}
	missing := strings.Join(names, ", ")
	if unnamed := total - len(present) - len(names); unnamed > 0 {
		missing += fmt.Sprintf(" and %d more", unnamed)
	}
	verb := "are"
	if len(names) == 1 {
		verb = "is"
	}
	return fmt.Errorf("%s %s missing; give the reports of all %d shards", missing, verb, total)
}
