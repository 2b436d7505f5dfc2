package reports_test

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"github.com/apiconform/apiconform/reports"
	. "github.com/onsi/gomega"
	"github.com/tidwall/gjson"
)

// archive adds the exchanges all at once, and returns the entries of the file.
func archive(t *testing.T, exchanges ...reports.Exchange) gjson.Result {
	t.Helper()
	g := NewWithT(t)
	path := tempFile(t, "old")
	har, err := reports.CreateHAR(path, "1.0.0")
	g.Expect(err).NotTo(HaveOccurred())
	var adders sync.WaitGroup
	for _, x := range exchanges {
		adders.Go(func() { har.Add(x) })
	}
	adders.Wait()
	g.Expect(os.ReadFile(path)).To(BeEquivalentTo("old"))
	g.Expect(har.Close()).To(Succeed())
	har.Add(reports.Exchange{})
	g.Expect(har.Close()).To(Succeed())

	content, err := os.ReadFile(path)
	g.Expect(gjson.ValidBytes(content), err).To(BeTrue())
	g.Expect(os.ReadDir(filepath.Dir(path))).To(HaveLen(1))
	return gjson.GetBytes(content, "log.entries")
}

func TestHARHoldsEveryExchange(t *testing.T) {
	for _, n := range []int{0, 1, 300} {
		NewWithT(t).Expect(archive(t, make([]reports.Exchange, n)...).Value()).To(HaveLen(n))
	}
}

func TestHAREntries(t *testing.T) {
	for _, tt := range []struct {
		exchange   reports.Exchange
		path, want string
	}{
		{reports.Exchange{URL: origin + "/a?z=%E4%B9%A6&a=%zz&b"}, "request.queryString", `[{"name":"z","value":"书"},{"name":"a","value":"%zz"},{"name":"b","value":""}]`},
		{reports.Exchange{Status: 200, ResponseBody: "\x1f\x8b"}, "response.content", `{"size":2,"mimeType":"","text":"H4s=","encoding":"base64"}`},
		{reports.Exchange{Status: 302, ResponseHeaders: []reports.Header{{Name: "location", Value: "/b"}}}, "response.redirectURL", `"/b"`},
		{reports.Exchange{Failure: "reset"}, "response.[status,_error,headers]", `[0,"reset",[]]`},
	} {
		NewWithT(t).Expect(archive(t, tt.exchange).Get("0." + tt.path).Raw).To(MatchJSON(tt.want))
	}
}
