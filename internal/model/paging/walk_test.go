package paging_test

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/wire"
)

func answer(body string, header ...string) *client.Exchange {
	x := &client.Exchange{Request: &client.Request{Path: "/x"}, Status: http.StatusOK, Header: http.Header{}, Body: []byte(body)}
	for i := 0; i < len(header); i += 2 {
		x.Header.Add(header[i], header[i+1])
	}
	return x
}

// span writes up to size rows from an index on, out of 25. The ids count from 1.
func span(from, size int) string {
	var out []string
	for i := max(from, 0); i < min(from+size, 25); i++ {
		out = append(out, fmt.Sprintf(`{"id":%d}`, i+1))
	}
	return "[" + strings.Join(out, ",") + "]"
}

type asked url.Values

func (a asked) int(name string) int {
	n, _ := strconv.Atoi(url.Values(a).Get(name))
	return n
}

func TestWalk(t *testing.T) {
	const token, tens = "cursor={type: string}", "limit={type: integer, maximum: 10}"
	withNext := object("items="+rows, "next")
	for _, tt := range []struct {
		name, inputs, answer string
		serve                func(a asked) *client.Exchange
		rows, requests       int
		complete             bool
	}{
		{"unpaged", query(), rows, func(asked) *client.Exchange { return answer(span(0, 25)) }, 25, 1, true},
		{"unpaged, but cut", query(), rows, func(asked) *client.Exchange { return answer(span(0, 10), "X-Total-Count", "25") }, 10, 1, false},
		{"paged in an unknown way", query("page={type: object}"), rows, func(asked) *client.Exchange { return answer(span(0, 20)) }, 20, 1, false},
		{"a limit alone, reached", query(tens), rows, func(asked) *client.Exchange { return answer(span(0, 10)) }, 10, 1, false},
		{"a limit alone, not reached", query("limit"), rows, func(asked) *client.Exchange { return answer(span(0, 7)) }, 7, 1, true},
		{"from 1", query("page={type: integer, default: 1}", tens), rows, func(a asked) *client.Exchange {
			return answer(span(max(a.int("page")-1, 0)*10, 10))
		}, 25, 3, true},
		{"from 1, unsaid", query("page", tens), rows, func(a asked) *client.Exchange { return answer(span(max(a.int("page")-1, 0)*10, 10)) }, 25, 4, true},
		{"from 0, unsaid", query("page", tens), rows, func(a asked) *client.Exchange { return answer(span(a.int("page")*10, 10)) }, 25, 3, true},
		{"required, and 0 refused", "parameters: [{name: page, in: query, required: true, schema: {type: integer}}]", rows, func(a asked) *client.Exchange {
			if a.int("page") == 0 {
				return nil
			}
			return answer(span((a.int("page")-1)*10, 10))
		}, 25, 4, true},
		{"SCIM", query("startIndex", "count"), rows, func(a asked) *client.Exchange { return answer(span(max(a.int("startIndex")-1, 0), 10)) }, 25, 4, true},
		{"a silent cap, and a count of the page", query("offset", "limit"), "{}", func(a asked) *client.Exchange {
			return answer(fmt.Sprintf(`{"count":%d,"things":%s}`, min(10, 25-a.int("offset")), span(a.int("offset"), 10)))
		}, 25, 3, true},
		{"large refused", query("offset", "limit"), rows, func(a asked) *client.Exchange {
			if a.int("limit") > 0 {
				return nil
			}
			return answer(span(a.int("offset"), 5), "Content-Range", "items 0-4/25")
		}, 25, 6, true},
		{"the last page past the end", query("page={type: integer, minimum: 1}"), rows, func(a asked) *client.Exchange {
			return answer(span(min(max(a.int("page")-1, 0), 4)*5, 5))
		}, 25, 6, true},
		{"an ignored offset", query("offset", tens), rows, func(asked) *client.Exchange { return answer(span(0, 10)) }, 10, 2, false},
		{"a deletion on the way", query("offset", tens), rows, func(a asked) *client.Exchange {
			gone := min(a.int("offset"), 1)
			return answer(span(a.int("offset")+gone, 10), "X-Total-Count", strconv.Itoa(25-gone))
		}, 24, 3, false},
		{"a numeric cursor", query("after", tens), withNext, func(a asked) *client.Exchange {
			if a.int("after") == 20 {
				return answer(`{"items":` + span(20, 10) + `}`)
			}
			return answer(fmt.Sprintf(`{"items":%s,"next":%d}`, span(a.int("after"), 10), a.int("after")+10))
		}, 25, 3, true},
		{"the last id", query("starting_after={type: string}", tens), object("data=" + rows), func(a asked) *client.Exchange {
			return answer(fmt.Sprintf(`{"data":%s,"has_more":%t}`, span(a.int("starting_after"), 10), a.int("starting_after") < 20))
		}, 25, 3, true},
		{"a URL", query(token), withNext, func(a asked) *client.Exchange {
			if a.int("cursor") == 20 {
				return answer(`{"next":null,"items":` + span(20, 10) + `}`)
			}
			return answer(fmt.Sprintf(`{"items":%s,"next":"https://other.invalid/x?cursor=%d"}`, span(a.int("cursor"), 10), a.int("cursor")+10))
		}, 25, 3, true},
		{"Link", query("page[cursor]"), rows, func(a asked) *client.Exchange {
			at := a.int("page[cursor]")
			if at == 20 {
				return answer(span(at, 10))
			}
			return answer(span(at, 10), "Link", fmt.Sprintf(`</a,b>; title="x, y"; rel=first, </things?page%%5Bcursor%%5D=%d>; rel="next other"`, at+10))
		}, 25, 3, true},
		{"a link that cannot be sent", query(), rows, func(asked) *client.Exchange { return answer(span(0, 10), "Link", `<?p=2>; rel=next`) }, 10, 2, false},
		{"an endless cursor", query(token), withNext, func(a asked) *client.Exchange {
			return answer(fmt.Sprintf(`{"items":[],"next":%d}`, a.int("cursor")+1))
		}, 0, 8, false},
		{"a circling cursor", query(token), withNext, func(a asked) *client.Exchange {
			return answer(fmt.Sprintf(`{"items":%s,"next":"10"}`, span(a.int("cursor"), 10)))
		}, 20, 2, false},
		{"a feed", query(token), withNext, func(a asked) *client.Exchange {
			return answer(fmt.Sprintf(`{"items":%s,"next":"25"}`, span(a.int("cursor"), 25)))
		}, 25, 2, true},
		{"an after that is no id", query("after={type: string}", tens), rows, func(a asked) *client.Exchange {
			return answer(span(a.int("after")*100, 10))
		}, 10, 2, false},
		{"no list", query(), rows, func(asked) *client.Exchange { return answer(`"busy"`) }, 0, 1, false},
	} {
		t.Run(tt.name, func(t *testing.T) {
			g := NewWithT(t)
			op, requests := operation(t, "/things", tt.inputs, tt.answer), 0
			got, complete := paging.Recognise(op, envelope.Envelope{}, config.Paging{}).Walk(8, func(edit func(*wire.Input)) *client.Exchange {
				requests++
				var in wire.Input
				edit(&in)
				message, err := wire.Encode(op, in)
				g.Expect(err).NotTo(HaveOccurred())
				values, _ := url.ParseQuery(message.Query)
				return tt.serve(asked(values))
			})
			g.Expect([]any{len(got), requests, complete}).To(Equal([]any{tt.rows, tt.requests, tt.complete}))
		})
	}
}

func TestRowsAndTotal(t *testing.T) {
	for _, tt := range []struct{ schema, body, want string }{
		{"", `{"code":0,"data":{"list":[1,2],"total":9}}`, "2 of 9"},
		{"", `{"_embedded":{"things":[{}]},"page":{"totalElements":3}}`, "1 of 3"},
		{"", `{"count":7,"results":[1]}`, "1 of perhaps 7"},
		{"", `{"items":[1],"total":12.5,"filters":{"totalCount":4}}`, "1"},
		{"", `{"error":"busy"}`, "no list"},
		{rows, `null`, "0"},
		{object("items=" + rows), `{"items":null}`, "0"},
		{object("items=" + rows), `{"totalSize":0}`, "0 of 0"},
		{object("items=" + rows), `{"things":[{}]}`, "1"},
		{object("items=" + rows), `{"error":"busy"}`, "no list"},
	} {
		l, x := recognise(t, "/things", query("limit"), cmp.Or(tt.schema, "{}")), answer(tt.body)
		got := "no list"
		if found, ok := l.Rows(x); ok {
			got = strconv.Itoa(len(found))
		}
		if total, ok := l.Total(x); ok {
			got += map[bool]string{false: " of ", true: " of perhaps "}[total.Vague] + strconv.Itoa(total.Rows)
		}
		if got != tt.want {
			t.Errorf("%s has %s, want %s", tt.body, got, tt.want)
		}
	}
}
