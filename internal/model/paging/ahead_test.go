package paging_test

import (
	"fmt"
	"net/url"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/request/wire"
)

func TestWalkAhead(t *testing.T) {
	const fives, fromOne = "limit={type: integer, maximum: 5}", "page={type: integer, default: 1}"
	counted := func(from, total int, header ...string) *client.Exchange {
		return answer(span(from, 5), append(header, "X-Total-Count", strconv.Itoa(total))...)
	}
	byPage := func(a asked) int { return max(a.int("page")-1, 0) * 5 }
	for _, tt := range []struct {
		name, inputs string
		// serve is told in which round trip it is asked, from 1.
		serve                           func(a asked, trip int) *client.Exchange
		maxPages, rows, requests, trips int
		complete                        bool
	}{
		{"pages", query(fromOne, fives), func(a asked, _ int) *client.Exchange { return counted(byPage(a), 25) }, 8, 25, 5, 2, true},
		{"offsets", query("offset", fives), func(a asked, _ int) *client.Exchange { return counted(a.int("offset"), 25) }, 8, 25, 5, 2, true},
		{"links", query("offset", fives), func(a asked, _ int) *client.Exchange {
			if at := a.int("offset"); at < 20 {
				return counted(at, 25, "Link", fmt.Sprintf("</things?offset=%d&limit=5>; rel=next", at+5))
			}
			return counted(20, 25)
		}, 8, 25, 5, 2, true},
		{"no more than allowed", query(fromOne, fives), func(a asked, _ int) *client.Exchange { return counted(byPage(a), 25) }, 3, 15, 3, 2, false},
		{"no total", query(fromOne, fives), func(a asked, _ int) *client.Exchange { return answer(span(byPage(a), 5)) }, 8, 25, 6, 6, true},
		{"a cursor", query("cursor={type: string}", fives), func(a asked, _ int) *client.Exchange {
			if at := a.int("cursor"); at < 20 {
				return counted(at, 25, "Link", fmt.Sprintf("</things?cursor=%d>; rel=next", at+5))
			}
			return counted(20, 25)
		}, 8, 25, 5, 5, true},
		{"a list that grows is read in order", query(fromOne, fives), func(a asked, trip int) *client.Exchange {
			return counted(byPage(a), min(23+trip, 25))
		}, 8, 25, 8, 5, true},
		{"a later page that fails is asked for again", query(fromOne, fives), func(a asked, trip int) *client.Exchange {
			if a.int("page") == 5 && trip == 2 {
				return nil
			}
			return counted(byPage(a), 25)
		}, 8, 25, 6, 3, true},
	} {
		t.Run(tt.name, func(t *testing.T) {
			op := operation(t, "/things", tt.inputs, rows)
			synctest.Test(t, func(t *testing.T) {
				var mu sync.Mutex
				began, requests := time.Now(), 0
				trips := func() int { return int(time.Since(began) / time.Second) }
				got, complete := paging.Recognise(op, envelope.Envelope{}, config.Paging{}).WalkAhead(tt.maxPages, func(edit func(*wire.Input)) *client.Exchange {
					time.Sleep(time.Second)
					mu.Lock()
					defer mu.Unlock()
					requests++
					var in wire.Input
					edit(&in)
					message, _ := wire.Encode(op, in)
					values, _ := url.ParseQuery(message.Query)
					return tt.serve(asked(values), trips())
				})
				NewWithT(t).Expect([]any{len(got), requests, trips(), complete}).To(Equal([]any{tt.rows, tt.requests, tt.trips, tt.complete}))
			})
		})
	}
}
