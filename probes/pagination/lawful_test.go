package pagination_test

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

func TestAnEmptyLargePage(t *testing.T) {
	t.Parallel()
	for next, want := range map[string][]string{"c0": nil, "": {"fail pagination/walk"}} {
		t.Run("next="+next, func(t *testing.T) {
			t.Parallel()
			s := &shelf{style: "cursor", noTotal: true, spoil: func(v *view) {
				if v.size == 30 && !v.query.Has("cursor") {
					v.size, v.extra["nextCursor"] = 0, next
				}
			}}
			s.run(t, testrun.Checks("pagination/walk")).Want(t, want...)
		})
	}
}

func TestLinksToTheNextPage(t *testing.T) {
	t.Parallel()
	for link, want := range map[string]reports.Outcome{
		"/items?cursor=c%d;limit=8":         reports.Pass,
		"/proxy/items?cursor=c%d&shard=1;2": reports.Pass,
		"/archive?cursor=c%d":               reports.Pass,
		"/items/more?resume=%d":             reports.Skip,
		"/items?resume=%d":                  reports.Fail,
	} {
		t.Run(link, func(t *testing.T) {
			t.Parallel()
			s := &shelf{style: "cursor", noTotal: true, spoil: func(v *view) {
				if strings.Contains(link, "shard") && v.start > 0 && v.query.Get("shard") != "1;2" {
					v.status = http.StatusBadRequest
				}
				if v.extra["nextCursor"] = nil; v.start+v.size < len(v.all) {
					v.extra["next"] = fmt.Sprintf(link, v.all[v.start+v.size-1].ID)
				}
			}}
			r := s.run(t, testrun.Checks("pagination/walk"))
			got := r.Case("pagination/walk", "GET /items")
			// The made-up cursor is refused, which passes though the walk was left out.
			if got.Outcome == reports.Pass && len(got.Omitted) > 0 {
				got.Outcome = reports.Skip
			}
			if got.Outcome != want {
				t.Errorf("the outcome is %s, want %s\n%s", got.Outcome, want, r)
			}
		})
	}
}

func TestATotalIsNotBlamedForAPageThatIsTooLong(t *testing.T) {
	t.Parallel()
	s := &shelf{style: "page1", spoil: func(v *view) {
		if !v.query.Has("page") {
			v.size = len(v.all)
		}
	}}
	s.run(t, testrun.Checks("pagination/total", "pagination/size")).Want(t, "fail pagination/size")
}

func TestATotalThatIsAnEstimate(t *testing.T) {
	t.Parallel()
	for i, row := range []struct {
		member, description string
		flagged             bool
		want                []string
	}{
		{"totalSize", "The approximate number of items.", false, nil},
		{"total", "预估的总数", false, nil},
		{"total", "The number of items.", true, nil},
		{"totalSize", "The number of items.", false, []string{"warn pagination/total"}},
		{"total", "The number of items.", false, []string{"fail pagination/total"}},
	} {
		t.Run(strconv.Itoa(i), func(t *testing.T) {
			t.Parallel()
			s := &shelf{style: "cursor", noTotal: true, spoil: func(v *view) { v.extra[row.member], v.extra["isEstimate"] = 40, row.flagged }}
			described := strings.Replace(s.spec(), "properties: {", fmt.Sprintf("properties: {%s: {type: integer, description: %s}, ", row.member, row.description), 1)
			s.run(t, testrun.Spec(t, described), testrun.Checks("pagination/total")).Want(t, row.want...)
		})
	}
}
