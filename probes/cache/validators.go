package cache

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
)

var validators = check.Check{
	ID:     "cache/validators",
	Source: "RFC 9110, 8.8.2, 8.8.3 and 13.1.3",
	Doc: `An ETag stands in double quotes, and Last-Modified is an HTTP date that does not lie in the future.

A GET with that date in If-Modified-Since gets 304, or else draws a warning. A service that sends neither header is not judged.`,
	Applies: isGet,
	Unseen:  "the answer has neither ETag nor Last-Modified",
	Run:     checkValidators,
}

const (
	lastModified    = "Last-Modified"
	ifModifiedSince = "If-Modified-Since"
	servedDate      = "If-Modified-Since with the Last-Modified that was served"
)

var entityTag = regexp.MustCompile(`^(W/)?"[^\x00-\x20"\x7f]*"$`)

func checkValidators(c *check.Case) {
	control, ok := c.Control()
	if !ok || control.Status != http.StatusOK {
		return
	}
	if tag := tagOf(control); tag != "" {
		if c.Pass(); !entityTag.MatchString(tag) {
			c.Report(check.Finding{
				Cause: "malformed ETag", Message: "sent an ETag that is no text in double quotes, which caches and clients may drop",
				Expected: `ETag: "..." or W/"..."`, Actual: "ETag: " + tag, Probe: control,
			})
		}
	}
	if text := control.Header.Get(lastModified); text != "" && judgeDate(c, control, text) {
		judgeUnmodified(c, control, text)
	}
}

func judgeDate(c *check.Case, p *check.Probe, text string) bool {
	// A server may take its Date from a clock that it reads only now and then.
	const slack = 2 * time.Second
	c.Pass()
	f := check.Finding{Actual: lastModified + ": " + text, Probe: p}
	modified, err := http.ParseTime(text)
	switch now, noDate := http.ParseTime(p.Header.Get("Date")); {
	case err != nil:
		f.Cause, f.Message, f.Expected = "malformed Last-Modified", "sent a Last-Modified that is no HTTP date", "a date such as Sun, 06 Nov 1994 08:49:37 GMT"
	case noDate == nil && modified.Sub(now) > slack:
		f.Cause, f.Message, f.Expected = "Last-Modified in the future", "sent a Last-Modified that is later than its Date", "a time up to "+p.Header.Get("Date")
	default:
		return true
	}
	c.Report(f)
	return false
}

// judgeUnmodified accuses only an answer with the very date that was asked about. One that is just the time of the answer says nothing.
func judgeUnmodified(c *check.Case, control *check.Probe, date string) {
	p := c.Send(conditional(ifModifiedSince, date, servedDate))
	modified, _ := http.ParseTime(date)
	now, err := http.ParseTime(p.Header.Get("Date"))
	switch {
	case !c.Answered(p, servedDate):
	case p.Status == http.StatusNotModified && tagOf(control) == "":
		judgeRepeated(c, control, p)
	case p.OK() && p.Header.Get(lastModified) == date && err == nil && now.Sub(modified) > time.Second:
		c.Report(check.Finding{Cause: "ignored: " + servedDate, Message: p.Describe() + " though nothing had changed since that date", Expected: "304", Probe: p, Warn: true})
	}
}

// judgeRepeated holds a 304 to the headers of the 200 that it stands for (RFC 9110, 15.4.5).
func judgeRepeated(c *check.Case, full, notModified *check.Probe) {
	lacking := slices.DeleteFunc([]string{"ETag", "Cache-Control", "Expires", "Content-Location", "Vary"}, func(name string) bool {
		// A compressor adds Accept-Encoding only to an answer that has a body.
		own := slices.DeleteFunc(client.Tokens(full.Header, name), func(token string) bool { return name == "Vary" && strings.EqualFold(token, "Accept-Encoding") })
		return len(own) == 0 || notModified.Header.Get(name) != ""
	})
	if len(lacking) > 0 {
		c.Report(check.Finding{
			Cause: "headers missing from 304", Message: "answered 304 without the " + strings.Join(lacking, ", ") + " that its 200 has (RFC 9110, 15.4.5)",
			Expected: strings.Join(lacking, ", ") + " as in the 200, for caches to update what they hold", Probe: notModified,
		})
	}
}
