package selection

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Shard is one of several parts of a run. Index counts from 1.
type Shard struct{ Index, Count int }

// mostShards keeps a typing mistake from allocating without end.
const mostShards = 10_000

// ParseShard reads "2/4". The empty text is the whole run.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{1, 1}, nil
	}
	first, second, _ := strings.Cut(text, "/")
	index, _ := strconv.Atoi(first)
	count, _ := strconv.Atoi(second)
	if index < 1 || index > count || count > mostShards {
		return Shard{}, fmt.Errorf("--shard %s: give I/N with I from 1 to N, such as 2/4", text)
	}
	return Shard{index, count}, nil
}

// Groups returns the groups that fall to the shard. Each goes, the heaviest
// first, to the lightest shard so far; every shard works out the same split.
func (s Shard) Groups(weights map[string]int) map[string]bool {
	groups := slices.SortedFunc(maps.Keys(weights), func(a, b string) int {
		return cmp.Or(weights[b]-weights[a], cmp.Compare(a, b))
	})
	loads := make([]int, s.Count)
	own := map[string]bool{}
	for _, group := range groups {
		lightest := slices.Index(loads, slices.Min(loads))
		loads[lightest] += weights[group]
		own[group] = lightest == s.Index-1
	}
	return own
}
