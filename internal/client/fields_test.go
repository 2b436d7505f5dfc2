package client

import (
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
)

func TestTokens(t *testing.T) {
	header := http.Header{"Allow": {"GET, ,put,", `a="x,\",y" , b`}}
	NewWithT(t).Expect(Tokens(header, "allow")).To(Equal([]string{"GET", "put", `a="x,\",y"`, "b"}))
}

func TestLinks(t *testing.T) {
	header := http.Header{"Link": {
		`</a?ids=1,2;3>; title="rel=no, <x>; rel=no"; REL="Next last", </b>;rel=prev;rel=ignored`,
		`</c>; rel=next, </d>, <broken; rel=first`,
	}}
	NewWithT(t).Expect(Links(header)).To(Equal(map[string]string{"next": "/a?ids=1,2;3", "last": "/a?ids=1,2;3", "prev": "/b"}))
}

func TestRetryAfter(t *testing.T) {
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	at := func(offset time.Duration) string { return now.Add(offset).Format(http.TimeFormat) }
	for _, c := range []struct {
		value, date string
		want        time.Duration
		ok          bool
	}{
		{" 120 ", "", 2 * time.Minute, true},
		{"0.5", "", time.Second / 2, true},
		{"99999999999999999999", "", 365 * 24 * time.Hour, true},
		{at(time.Minute), "", time.Minute, true},
		{at(time.Hour), at(time.Hour - time.Second), time.Second, true},
		{at(-time.Hour), "", 0, true},
		{"-1", "", 0, false},
		{"NaN", "", 0, false},
		{"", "", 0, false},
	} {
		if got, ok := RetryAfter(http.Header{"Retry-After": {c.value}, "Date": {c.date}}, now); got != c.want || ok != c.ok {
			t.Errorf("%q: got %s, %t", c.value, got, ok)
		}
	}
}

func TestQuantities(t *testing.T) {
	for text, want := range map[string]int64{"16MB": 16 << 20, " 1.5 GiB": 3 << 29, "2k": 2048, "100": 100, "": 0, "0": 0, "-1MB": 0, "MB": 0, "1XB": 0, "99999999999GB": 0} {
		if got, err := ParseSize(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("ParseSize(%q) = %d, %v", text, got, err)
		}
	}
	for text, want := range map[string]float64{"120/m": 2, "5/s": 5, "1800 / hour": 0.5, "5/10s": 0.5, "5": 0, "0/s": 0, "/s": 0, "5/0s": 0, "5/week": 0} {
		if got, err := parseRate(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("parseRate(%q) = %g, %v", text, got, err)
		}
	}
}

func FuzzTokens(f *testing.F) {
	f.Add(`a, "b,\"c", d`)
	f.Fuzz(func(t *testing.T, line string) {
		for _, token := range Tokens(http.Header{"A": {line}}, "A") {
			if token == "" || token != strings.TrimSpace(token) || !strings.Contains(line, token) {
				t.Errorf("token %q", token)
			}
		}
	})
}

func FuzzLinks(f *testing.F) {
	f.Add(`</a>; rel="next last", </b>; rel=prev`)
	f.Fuzz(func(t *testing.T, line string) {
		for relation, target := range Links(http.Header{"Link": {line}}) {
			if relation == "" || strings.Contains(target, ">") || !strings.Contains(line, target) {
				t.Errorf("link %q to %q", relation, target)
			}
		}
	})
}

func FuzzRetryAfter(f *testing.F) {
	f.Add("120", "")
	f.Add("Tue, 01 Jan 2030 00:00:00 GMT", "Tue, 01 Jan 0001 00:00:00 GMT")
	f.Fuzz(func(t *testing.T, value, date string) {
		if wait, _ := RetryAfter(http.Header{"Retry-After": {value}, "Date": {date}}, time.Unix(0, 0)); wait < 0 {
			t.Errorf("a wait of %s", wait)
		}
	})
}

func FuzzQuantities(f *testing.F) {
	f.Add("16MB")
	f.Add("100/m")
	f.Fuzz(func(t *testing.T, text string) {
		if size, err := ParseSize(text); (size > 0) != (err == nil) {
			t.Errorf("size %d, %v", size, err)
		}
		if perSecond, err := parseRate(text); (perSecond > 0) != (err == nil) {
			t.Errorf("rate %g, %v", perSecond, err)
		}
	})
}
