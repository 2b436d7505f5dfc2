package reports

import (
	"cmp"
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"
)

// harUnknown is how the format marks a size that was not recorded.
const harUnknown = -1

type harLog struct {
	Version string     `json:"version"`
	Creator harCreator `json:"creator"`
	Entries []harEntry `json:"entries"`
}

type harCreator struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

type harEntry struct {
	Started  string      `json:"startedDateTime"`
	Time     float64     `json:"time"`
	Request  harRequest  `json:"request"`
	Response harResponse `json:"response"`
	Cache    struct{}    `json:"cache"`
	Timings  harTimings  `json:"timings"`
	Comment  string      `json:"comment,omitempty"`
}

// harMessage is what a request and a response have in common.
type harMessage struct {
	HTTPVersion string `json:"httpVersion"`
	// Cookies stays empty: they are masked, and show among the headers.
	Cookies     [0]Header `json:"cookies"`
	Headers     []Header  `json:"headers"`
	HeadersSize int       `json:"headersSize"`
	BodySize    int       `json:"bodySize"`
}

type harRequest struct {
	Method string `json:"method"`
	URL    string `json:"url"`
	harMessage
	Query    []Header     `json:"queryString"`
	PostData *harPostData `json:"postData,omitempty"`
}

type harPostData struct {
	MimeType string `json:"mimeType"`
	Text     string `json:"text"`
}

type harResponse struct {
	Status     int    `json:"status"`
	StatusText string `json:"statusText"`
	harMessage
	Content     harContent `json:"content"`
	RedirectURL string     `json:"redirectURL"`
	// Failure is under the key that Chromium writes and reads.
	Failure string `json:"_error,omitempty"`
}

type harContent struct {
	Size     int    `json:"size"`
	MimeType string `json:"mimeType"`
	Text     string `json:"text,omitempty"`
	Encoding string `json:"encoding,omitempty"`
}

type harTimings struct {
	Send    float64 `json:"send"`
	Wait    float64 `json:"wait"`
	Receive float64 `json:"receive"`
}

func newHAREntry(x *Exchange, comment string) *harEntry {
	e := &harEntry{
		Started: x.Started.UTC().Format("2006-01-02T15:04:05.000Z"),
		Time:    x.DurationMS,
		Request: harRequest{Method: x.Method, URL: x.URL, harMessage: newHARMessage(x, x.RequestHeaders), Query: queryPairs(x.URL)},
		Response: harResponse{
			Status:     x.Status,
			StatusText: http.StatusText(x.Status),
			harMessage: newHARMessage(x, x.ResponseHeaders),
			Content:    newHARContent(x),
			Failure:    x.Failure,
		},
		Timings: harTimings{Wait: x.DurationMS},
		Comment: comment,
	}
	if x.RequestBody != "" {
		e.Request.PostData = &harPostData{headerValue(x.RequestHeaders, "Content-Type"), x.RequestBody}
	}
	if x.Status/100 == 3 {
		e.Response.RedirectURL = headerValue(x.ResponseHeaders, "Location")
	}
	return e
}

func newHARMessage(x *Exchange, headers []Header) harMessage {
	if headers == nil {
		headers = []Header{}
	}
	return harMessage{HTTPVersion: cmp.Or(x.Protocol, "HTTP/1.1"), Headers: headers, HeadersSize: harUnknown, BodySize: harUnknown}
}

func newHARContent(x *Exchange) harContent {
	c := harContent{Size: len(x.ResponseBody), MimeType: headerValue(x.ResponseHeaders, "Content-Type"), Text: x.ResponseBody}
	if !utf8.ValidString(c.Text) {
		c.Text, c.Encoding = base64.StdEncoding.EncodeToString([]byte(c.Text)), "base64"
	}
	return c
}

// queryPairs differs from url.ParseQuery in keeping the order, and the pairs
// that a probe has malformed.
func queryPairs(address string) []Header {
	unescape := func(s string) string {
		if plain, err := url.QueryUnescape(s); err == nil {
			return plain
		}
		return s
	}
	pairs := []Header{}
	_, query, _ := strings.Cut(address, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if name, value, _ := strings.Cut(pair, "="); pair != "" {
			pairs = append(pairs, Header{unescape(name), unescape(value)})
		}
	}
	return pairs
}

func headerValue(headers []Header, name string) string {
	for _, h := range headers {
		if strings.EqualFold(h.Name, name) {
			return h.Value
		}
	}
	return ""
}
