package pagination_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestEveryStyle(t *testing.T) {
	t.Parallel()
	testrun.SkipSweep(t)
	shifts := map[string]int{"sound": 0, "overlap": -1, "gap": 1}
	for style := range styles {
		for name, shift := range shifts {
			// A list that overlaps by one cannot be told from one that counts from 1.
			if style == "start1" && shift != 0 {
				continue
			}
			for _, n := range []int{5, 23, 70} {
				t.Run(fmt.Sprint(style, "/", name, "/", n), func(t *testing.T) {
					t.Parallel()
					r := (&shelf{style: style, items: stocked(n), noTotal: n == 5, spoil: func(v *view) {
						if v.start > 0 {
							v.start += shift
						}
					}}).run(t)
					if shift != 0 {
						r.Want(t, "fail pagination/walk")
						return
					}
					r.Want(t)
					if !r.Passed("pagination/walk") || n > 5 && !r.Passed("pagination/total") {
						t.Errorf("the walk or the total was not judged\n%s", r)
					}
				})
			}
		}
	}
}

// churner adds and removes records at the head, the tail or in between: at
// random for an odd seed, and else in step with the requests.
func churner(seed int) func([]item) []item {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	period, requests, added := 1+seed/2%4, 0, -1
	return func(items []item) []item {
		requests++
		if seed%2 == 0 && requests%period != 0 || seed%2 == 1 && random.IntN(period) != 0 {
			return items
		}
		if added >= 0 {
			if seed%5 == 0 {
				added = random.IntN(len(items))
			}
			items, added = slices.Delete(items, added, added+1), -1
			return items
		}
		added = []int{0, len(items) / 2, len(items)}[seed%3]
		id := items[0].ID - 1
		if added > 0 {
			id = items[added-1].ID + 1
		}
		return slices.Insert(items, added, item{ID: id, Name: "guest", Stars: 3})
	}
}

func TestChurnRaisesNoAlarm(t *testing.T) {
	t.Parallel()
	testrun.SkipSweep(t)
	for _, style := range []string{"page", "page1", "offset", "cursor"} {
		t.Run(style, func(t *testing.T) {
			t.Parallel()
			for seed := range 50 {
				s := &shelf{style: style, items: stocked([]int{8, 23, 45}[seed/3%3]), noTotal: seed%7 < 4, churn: churner(seed)}
				if r := s.run(t); len(r.Findings()) > 0 {
					t.Errorf("seed %d\n%s", seed, r)
				}
			}
		})
	}
}

func when(param, value string, spoil func(*view)) func(*view) {
	return func(v *view) {
		if v.query.Get(param) == value {
			spoil(v)
		}
	}
}

func answers(status int) func(*view) { return func(v *view) { v.status = status } }

func pastEnd(spoil func(*view)) func(*view) {
	return func(v *view) {
		if v.start >= len(v.all) {
			spoil(v)
		}
	}
}

type trial struct {
	name  string
	shelf *shelf
	// rule is a line of a profile.
	rule string
	// want is the finding, or else the check that must pass.
	want string
}

func try(t *testing.T, trials []trial) {
	t.Helper()
	for _, tt := range trials {
		t.Run(tt.name, func(t *testing.T) {
			t.Parallel()
			var tweaks []testrun.Tweak
			if tt.rule != "" {
				tweaks = append(tweaks, testrun.Profile(t, "extends: http\nchecks:\n  pagination/"+tt.rule+"\n"))
			}
			r := tt.shelf.run(t, tweaks...)
			var outcome, name string
			if _, err := fmt.Sscan(tt.want, &outcome, &name); err != nil {
				t.Fatal(err)
			}
			if outcome == "fail" || outcome == "warn" {
				r.Want(t, outcome+" pagination/"+name)
				return
			}
			r.Want(t)
			if got := r.Case("pagination/"+name, "GET /items").Outcome; string(got) != outcome {
				t.Errorf("the outcome is %q, want %s\n%s", got, outcome, r)
			}
		})
	}
}

func TestPaging(t *testing.T) {
	t.Parallel()
	page := func(spoil func(*view)) *shelf { return &shelf{style: "page", spoil: spoil} }
	toLast := pastEnd(func(v *view) { v.start = (len(v.all) - 1) / v.size * v.size })
	everything := when("limit", "0", func(v *view) { v.size = len(v.all) })
	try(t, []trial{
		{"the position is ignored", page(func(v *view) { v.start = 0 }), "", "fail walk"},
		{"the second page crashes", page(when("page", "2", answers(http.StatusInternalServerError))), "", "fail walk"},
		{"the second page is refused", page(when("page", "2", answers(http.StatusBadRequest))), "", "fail walk"},
		{"the size is ignored", page(func(v *view) { v.start, v.size = 0, len(v.all) }), "", "fail size"},
		{"the maximum is refused", page(when("limit", "30", answers(http.StatusBadRequest))), "", "fail size-limit"},
		{"the minimum is refused", page(when("limit", "1", answers(http.StatusBadRequest))), "", "fail size"},
		{"a silent cap", page(func(v *view) { v.size = min(v.size, 15) }), "", "pass walk"},
		{"a short default page", page(when("limit", "", func(v *view) { v.size = 5 })), "", "fail defaults"},
		{"the default is page 2", page(when("page", "", func(v *view) { v.start = v.size })), "", "fail defaults"},
		{"the profile counts from 1", &shelf{style: "page0"}, "defaults: {first-page: 1}", "fail defaults"},
		{"so does the service", &shelf{style: "page1"}, "defaults: {first-page: 1, needs-default: true}", "pass defaults"},
		{"page 0 is empty", page(when("page", "0", func(v *view) { v.start = 99 })), "", "fail below-first"},
		{"page 0 is not found", page(when("page", "0", answers(http.StatusNotFound))), "", "pass below-first"},
		{"but must be a bad request", page(when("page", "0", answers(http.StatusNotFound))), "below-first: {statuses: [400]}", "fail below-first"},
		{"the last page, as demanded", page(toLast), "past-last: {expect: last}", "pass past-last"},
		{"empty, not the last page", page(nil), "past-last: {expect: last}", "fail past-last"},
		{"the last page, not empty", page(toLast), "past-last: {expect: empty}", "fail past-last"},
		{"refused, as demanded", page(pastEnd(answers(http.StatusNotFound))), "past-last: {expect: refused}", "pass past-last"},
		{"0 is everything, within the maximum", page(everything), "", "pass size-limit"},
		{"but magic is banned", page(everything), "size-limit: {no-magic: true}", "fail size-limit"},
		{"a total that is too low", &shelf{style: "offset", items: stocked(70), spoil: func(v *view) { v.extra["total"] = 69 }}, "", "fail total"},
		{"a total of the page", page(func(v *view) { v.extra["total"] = min(v.size, len(v.all)) }), "", "fail total"},
		{"a count of the page", &shelf{style: "page", noTotal: true, spoil: func(v *view) { v.extra["count"] = min(v.size, 23-v.start) }}, "", "skip total"},
		{"a count that is too high", &shelf{style: "page", noTotal: true, spoil: func(v *view) { v.extra["count"] = 24 }}, "", "fail total"},
		{"a total of what is left", &shelf{style: "cursor", spoil: func(v *view) { v.extra["total"] = len(v.all) - v.start }}, "", "pass total"},
		{"an empty list", &shelf{style: "page", items: []item{}}, "", "skip walk"},
	})
}

func TestHouseRules(t *testing.T) {
	t.Parallel()
	echoes := func(page, limit string) *shelf {
		return &shelf{style: "page", spoil: func(v *view) { v.extra["meta"] = map[string]int{page: v.number("page"), limit: v.size} }}
	}
	counts := func(count func(*view) int) *shelf {
		return &shelf{style: "page", spoil: func(v *view) { v.extra["n"] = count(v) }}
	}
	try(t, []trial{
		{"echoed by name", echoes("page", "limit"), "echo: fail", "pass echo"},
		{"echoed elsewhere", echoes("p", "n"), "echo: {level: fail, position: meta.p, size: meta.n}", "pass echo"},
		{"not echoed", echoes("p", "n"), "echo: fail", "fail echo"},
		{"counts its rows", counts(func(v *view) int { return min(v.size, 23-v.start) }), "row-count: {level: fail, path: n}", "pass row-count"},
		{"counts its size", counts(func(v *view) int { return v.size }), "row-count: {level: fail, path: n}", "fail row-count"},
		{"paged by links", &shelf{style: "link-only"}, "required: fail", "pass required"},
		{"a limit alone", &shelf{style: "none"}, "required: fail", "fail required"},
		{"the right names", &shelf{style: "offset"}, "names: {level: warn, sets: [limit offset, page per_page]}", "pass names"},
		{"mixed names", &shelf{style: "page"}, "names: {level: warn, sets: [limit offset, page per_page]}", "warn names"},
	})
}

func TestConfiguredSizeIsNoDefault(t *testing.T) {
	t.Parallel()
	s := &shelf{style: "page", items: stocked(23)}
	testrun.Against(t, s, "operations:\n  GET /items:\n    values: {limit: 3}\n", testrun.Spec(t, s.spec()), testrun.Checks("pagination")).Want(t)
}
