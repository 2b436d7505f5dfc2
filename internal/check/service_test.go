package check

import (
	"testing"

	. "github.com/onsi/gomega"
)

func TestSharedWorkThatPanicsBreaksEveryoneWhoAsks(t *testing.T) {
	g := NewWithT(t)
	var m memo
	tries := 0
	for range 2 {
		g.Expect(func() {
			remember(&m, "key", func() *Probe {
				tries++
				panic("boom")
			})
		}).To(PanicWith(MatchError("boom")))
	}
	g.Expect(tries).To(Equal(1))
}
