package suites_test

import (
	"bytes"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
	"github.com/apiconform/apiconform/reports"
)

// The service stores a second book of one name, and answers 201 with the first. Without a value
// of its own, the second could be someone's copy of the first: it stays, and the report says so.
func TestACreateThatAnswersWithAnEarlierRecord(t *testing.T) {
	t.Parallel()
	for required, strands := range map[string]int{"name, note": 0, "name": 1} {
		t.Run(required, func(t *testing.T) {
			t.Parallel()
			hidden := 0
			fields := nameField + strings.Repeat(", note: {type: string}", 1-strands)
			s := scene{strands: strands, tables: []table{{item: bookPath, fields: fields, required: required, created: func(c *call, r *row) reply {
				first := c.twin("name")
				if first != r {
					hidden++
				}
				return c.show(http.StatusCreated, first)
			}}}}
			service := s.open(t, true)
			r := testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()), testrun.Checks("lifecycle/duplicate"))
			g := NewWithT(t)
			g.Expect(hidden).To(BeNumerically(">", 0), r.String)
			g.Expect(service.strays()).To(HaveLen(strands))
			s.wantNoTrace(t, service, r)
		})
	}
}

// No list shows the books, so only their addresses tell what a PUT that crashed has made.
func TestACrashedCreateIsSoughtAtItsAddress(t *testing.T) {
	t.Parallel()
	for name, stores := range map[string]bool{"it stored the book": true, "it stored nothing": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			creates := 0
			s := scene{tables: []table{{item: "/books/{key}", key: "key", idSchema: textSchema, newID: fromPath, lacks: "create list", putCreates: true, hook: func(c *call) reply {
				if c.name != "put" || c.row != nil {
					return reply{}
				}
				if creates++; creates != 3 {
					return reply{}
				}
				if stores {
					c.store.insert(c)
				}
				return refuse(http.StatusInternalServerError)
			}}}}
			service := s.open(t, true)
			r := testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()), testrun.Checks("lifecycle"))
			NewWithT(t).Expect(creates).To(BeNumerically(">=", 3))
			s.wantNoTrace(t, service, r)
		})
	}
}

// The list wants an input that its spec calls optional. Its rows are found, whichever request needs them first.
func TestAListIsRepairedForThoseWhoNeedItsRows(t *testing.T) {
	t.Parallel()
	s := scene{tables: []table{{
		item: bookPath, lacks: "create put delete", newID: func(_ *call, n int) any { return 7000 + n },
		params: map[string]string{"list": "{name: shelf, in: query, schema: {type: string, enum: [top]}}"},
		hook: func(c *call) reply {
			if c.name == "list" && !c.URL.Query().Has("shelf") {
				return refuse(http.StatusBadRequest)
			}
			return reply{}
		},
	}}}
	service := s.open(t, true)
	r := testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()), testrun.Checks("contract/valid-accepted"))
	NewWithT(t).Expect(r.Summary.Reached).To(Equal(2), r.String)
}

func TestANumberThatIsAnsweredAsARecordPointsAtNobodys(t *testing.T) {
	t.Parallel()
	for shown, small := range map[string]bool{
		"berth: {type: object, properties: {id: {type: integer}}}": false,
		"berth_name: {type: string}":                               false,
		"berth: {type: integer}, berthed: {type: boolean}":         true,
	} {
		t.Run(shown, func(t *testing.T) {
			t.Parallel()
			sentSmall := false
			s := scene{tables: []table{{
				item: bookPath, fields: nameField + ", berth: {type: integer}", required: "name, berth",
				createdAs: answers(http.StatusCreated, "{type: object, properties: {id: {type: integer}, "+shown+"}}"),
				hook: func(c *call) reply {
					if berth := idsAt(c.body, "berth"); c.name == "create" && len(berth) > 0 {
						sentSmall = sentSmall || len(berth[0]) < 4 && berth[0] != "0"
					}
					return reply{}
				},
				lacks: "put",
			}}}
			service := s.open(t, true)
			testrun.Against(t, service.mux, "", testrun.Spec(t, service.document()), testrun.Checks("contract/valid-accepted"))
			NewWithT(t).Expect(sentSmall).To(Equal(small))
		})
	}
}

// A service may take null for a body that is optional. What it answers then must fit its spec.
func TestTheAnswerToNullForAnOptionalBodyIsJudged(t *testing.T) {
	t.Parallel()
	for answer, fails := range map[string]bool{`{"bulbs": null}`: true, `{"bulbs": []}`: false} {
		t.Run(answer, func(t *testing.T) {
			t.Parallel()
			const bulbs = "{application/json: {schema: {type: object, properties: {bulbs: {type: array, items: {type: string}}}}}}"
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				body := new(strings.Builder)
				_, _ = io.Copy(body, req.Body)
				canned(http.StatusOK, map[bool]string{true: answer, false: `{"bulbs": []}`}[body.String() == "null"])(w, req)
			}), "operations: {POST /search: {effect: read}}",
				paths(t, "  /search: {post: {requestBody: {content: "+bulbs+"}, responses: {'200': {description: ok, content: "+bulbs+"}}}}"),
				testrun.Checks("request/wrong-type", "contract/schema"))
			failed := slices.ContainsFunc(r.Results, func(result reports.Result) bool {
				return result.Check == "contract/schema" && result.Outcome == reports.Fail
			})
			NewWithT(t).Expect(failed).To(Equal(fails), r.String)
		})
	}
}

// A create without a name crashes. Someone else has added a book since the run first read the list.
func TestACrashedCreateIsNotBlamedForAnOlderRecord(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		age    time.Duration
		listed bool
	}{"the book is older": {time.Hour, false}, "the book is as new as the request": {-time.Minute, true}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			shop := picky{refuse: func(_ *http.Request, sent, _ object, _ []object) (int, string) {
				sent["createdAt"] = time.Now().Format(time.RFC3339)
				return 0, ""
			}}.open()
			r := testrun.Against(t, http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
				body, _ := io.ReadAll(req.Body)
				if req.Body = io.NopCloser(bytes.NewReader(body)); req.Method != http.MethodPost || bytes.Contains(body, []byte("name")) {
					shop.ServeHTTP(w, req)
					return
				}
				shop.mu.Lock()
				defer shop.mu.Unlock()
				shop.lamps["900"] = object{"id": 900, "name": "porch", "createdAt": time.Now().Add(-c.age).Format(time.RFC3339)}
				canned(http.StatusInternalServerError, `{"error": "oops"}`)(w, req)
			}), "", shop.spec(t), testrun.Checks("request/missing-required"))
			g := NewWithT(t)
			g.Expect(shop.lamps).To(HaveKey("900"))
			listed := len(r.Leftovers) > 0
			g.Expect(listed).To(Equal(c.listed), r.String)
		})
	}
}
