package journal

import (
	"os"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func TestACompactedJournalIsShortAndKeepsWhatIsOpen(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	const baseURL = "http://127.0.0.1:1"
	j := New(dir, baseURL, "k4xq7mz")
	g.Expect(j.Created(0, Resource{Path: "/pots/first"})).To(Succeed())
	ticket, err := j.Intend(Intent{Operation: "POST /pots", Path: "/pots"})
	g.Expect(err).NotTo(HaveOccurred())
	for i := range 20 {
		path := "/pots/" + strconv.Itoa(i)
		g.Expect(j.Created(0, Resource{Path: path, Marks: map[string]string{"name": strings.Repeat("n", compactFrom/10)}})).To(Succeed())
		g.Expect(j.Removed(path)).To(Succeed())
	}
	j.Compact()
	g.Expect(j.Created(0, Resource{Path: "/pots/last"})).To(Succeed())
	g.Expect(j.Close()).To(Succeed())

	g.Expect(os.Stat(j.File())).To(HaveField("Size()", BeNumerically("<", 1000)))
	found, _, err := Abandoned(dir, baseURL)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(found).To(HaveLen(1))
	g.Expect(found[0].Outstanding()).To(Equal([]Resource{{Path: "/pots/first"}, {Path: "/pots/last"}}))
	g.Expect(found[0].InFlight()).To(ConsistOf(HaveField("Number", ticket)))
	g.Expect(found[0].Close()).To(Succeed())
}
