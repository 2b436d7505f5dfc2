package check

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestHistoryKeepsTheLatestStepsOnceEach(t *testing.T) {
	var h history
	for n := range int64(1000) {
		h.add(step{number: n}, step{number: n / 2}, step{number: n})
	}
	steps := h.all()
	g := NewWithT(t)
	g.Expect(steps).To(HaveLen(longestHistory))
	g.Expect(steps[0].number).To(BeEquivalentTo(1000 - longestHistory))
}
