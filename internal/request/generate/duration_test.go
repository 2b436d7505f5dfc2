package generate

import (
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestAPatternOfDurationsGetsShortNumbersInEveryUnit(t *testing.T) {
	g := NewWithT(t)
	sample := func(pattern string, n int) string {
		compiled, err := schema.CompilePattern(pattern)
		g.Expect(err).NotTo(HaveOccurred())
		s := &schema.Schema{Types: []string{schema.String}, Pattern: compiled}
		value, err := New(1, "k4xq7mz").Value(s, "keepFor", Options{Salt: strconv.Itoa(n), Unique: true})
		g.Expect(err).NotTo(HaveOccurred())
		return value.(string)
	}
	units := map[string]bool{}
	for n := range 100 {
		text := sample(`^[0-9]+(ms|s|m|h)$`, n)
		g.Expect(time.ParseDuration(text)).Error().NotTo(HaveOccurred())
		units[strings.TrimLeft(text, digits)] = true
	}
	g.Expect(units).To(HaveLen(4))
	g.Expect(len(sample(`^[0-9]+[a-z]$`, 0))).To(BeNumerically(">", longestDuration), "a code keeps room to be unique")
}
