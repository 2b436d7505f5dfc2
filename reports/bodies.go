package reports

import (
	"net/url"
	"regexp"
	"strings"
)

// withheld stands where text from a body was.
const withheld = "[withheld]"

var (
	quotedValue = regexp.MustCompile(`"(?:[^"\\]|\\.)*(?:"|$)`)
	// quotedAnswer matches a status, and what a reason quotes from that answer after a colon.
	quotedAnswer = regexp.MustCompile(`(?s)( [1-5]\d\d\b[^:]*): .*`)
	// smallValue matches a page size or a switch, which says nothing about anyone's data.
	smallValue = regexp.MustCompile(`^(-?\d{0,4}|true|false)$`)
)

// RemoveBodies takes every request and response body out of the report, and the text that may be quoted
// from one. Names of members, paths and headers stay. Findings still match a baseline as they did.
func (r *Report) RemoveBodies() {
	r.Run.NoBodies, r.Run.Aborted = true, withoutAnswer(r.Run.Aborted)
	for i := range r.Leftovers {
		r.Leftovers[i].Reason = withoutQuotes(r.Leftovers[i].Reason)
	}
	for _, op := range r.Operations {
		if op.Learned != nil {
			op.Learned.Values = nil
		}
		if op.Unreached != nil {
			op.Unreached.Reason = withoutQuotes(op.Unreached.Reason)
		}
	}
	for i := range r.Results {
		r.Results[i].removeBodies()
	}
	for _, entries := range [][]BaselineEntry{r.Baseline.Fixed, r.Baseline.Expired} {
		for i := range entries {
			entries[i].Message = ""
		}
	}
}

func (res *Result) removeBodies() {
	for i := range res.Omitted {
		res.Omitted[i].Reason = withoutQuotes(res.Omitted[i].Reason)
	}
	for i := range res.Findings {
		res.Findings[i].removeBodies()
	}
	res.Message = withoutQuotes(res.Message)
	res.resettle()
}

func (f *Finding) removeBodies() {
	x := f.Exchange
	if x == nil {
		return // It quotes only the spec.
	}
	if x.RequestBody != "" || len(queryValues(x.URL)) > 0 {
		// Without them the line would send another request.
		f.Curl, f.Note = "", "--no-bodies left out the curl line; `apiconform replay` repeats the request"
	}
	for _, value := range queryValues(x.URL) {
		f.Message, f.Sent = strings.ReplaceAll(f.Message, "="+value, "="+withheld), strings.ReplaceAll(f.Sent, "="+value, "="+withheld)
	}
	f.Message, f.Sent, f.Expected, f.Actual = withoutQuotes(f.Message), withoutQuotes(f.Sent), "", ""
	if f.Steps != nil {
		for i := range *f.Steps {
			(*f.Steps)[i].Sent = withoutQuotes((*f.Steps)[i].Sent)
			for j, change := range (*f.Steps)[i].Changes {
				// A text may be one that the service has shown.
				if strings.HasPrefix(change.Value, `"`) {
					(*f.Steps)[i].Changes[j].Value = withheld
				}
			}
		}
	}
	x.RemoveBodies()
}

// RemoveBodies takes both bodies out of the exchange, and the values of its query, since a filter takes its value from a row.
func (x *Exchange) RemoveBodies() {
	x.RequestBody, x.ResponseBody, x.URL, x.Failure = "", "", withoutQueryValues(x.URL), withoutQuotes(x.Failure)
	for i, h := range x.ResponseHeaders {
		// These repeat the query.
		if h.Name == "Link" || strings.HasSuffix(h.Name, "Location") {
			x.ResponseHeaders[i].Value = withoutQueryValues(h.Value)
		}
	}
}

var queryValue = regexp.MustCompile(`([?&][^=&?]*=)([^&>]*)`)

func withoutQueryValues(address string) string {
	return queryValue.ReplaceAllStringFunc(address, func(pair string) string {
		name, value, _ := strings.Cut(pair, "=")
		if smallValue.MatchString(value) {
			return pair
		}
		return name + "=" + withheld
	})
}

// queryValues returns, without escapes, the values that withoutQueryValues takes out.
func queryValues(address string) (values []string) {
	for _, pair := range queryValue.FindAllStringSubmatch(address, -1) {
		if value, err := url.QueryUnescape(pair[2]); err != nil {
			values = append(values, pair[2])
		} else if !smallValue.MatchString(value) {
			values = append(values, value)
		}
	}
	return values
}

func withoutAnswer(text string) string { return quotedAnswer.ReplaceAllString(text, "$1") }

func withoutQuotes(text string) string {
	return quotedValue.ReplaceAllString(withoutAnswer(text), withheld)
}
