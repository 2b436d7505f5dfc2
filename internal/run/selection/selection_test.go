package selection

import (
	"fmt"
	"testing"
)

func TestShardsCoverEveryGroupOnceAndEvenly(t *testing.T) {
	weights, total := map[string]int{}, 0
	for i := range 40 {
		weights[fmt.Sprint("group ", i)] = 10 + i*7%31
		total += 10 + i*7%31
	}
	taken := map[string]int{}
	for index := 1; index <= 4; index++ {
		load := 0
		for group, own := range (Shard{index, 4}).Groups(weights) {
			if own {
				taken[group]++
				load += weights[group]
			}
		}
		if load < total/4-10 || load > total/4+10 {
			t.Errorf("shard %d has %d of %d", index, load, total)
		}
	}
	for group := range weights {
		if taken[group] != 1 {
			t.Errorf("%s is in %d shards", group, taken[group])
		}
	}
}

func TestParseShardRefuses(t *testing.T) {
	for _, text := range []string{"0/4", "5/4", "2", "a/b", "-1/-1", "1/99999999"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("%s was taken", text)
		}
	}
}
