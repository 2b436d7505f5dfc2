package suites_test

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

// depot is a service of crates, for tests that give it a create and further routes of their own. Crate 1 is someone else's.
type depot struct {
	*http.ServeMux
	mu     sync.Mutex
	crates map[string]crateRecord
	last   int
	inXML  bool
	paths  map[string][]string
}

type crateRecord struct {
	XMLName xml.Name `json:"-"     xml:"crate"`
	ID      int      `json:"id"    xml:"id,attr"`
	Label   string   `json:"label" xml:"Label"`
}

const (
	crateRef    = "{$ref: '#/components/schemas/Crate'}"
	crateSchema = "{type: object, xml: {name: crate}, required: [label], properties: {id: {type: integer, readOnly: true, xml: {attribute: true}}, label: {type: string, xml: {name: Label}}}}"
	crateID     = "parameters: [{name: id, in: path, required: true, schema: {type: integer}}], "
)

var othersCrate = crateRecord{ID: 1, Label: "not yours"}

func newDepot(inXML, listed bool) *depot {
	d := &depot{ServeMux: http.NewServeMux(), crates: map[string]crateRecord{"1": othersCrate}, last: 1, inXML: inXML, paths: map[string][]string{}}
	if listed {
		d.on("GET /crates", d.answers(200, "{type: array, xml: {name: crates}, items: "+crateRef+"}"), func(*http.Request) (int, any) {
			return http.StatusOK, slices.SortedFunc(maps.Values(d.crates), func(a, b crateRecord) int { return a.ID - b.ID })
		})
	}
	d.on("GET /crates/{id}", crateID+d.answers(200, crateRef), d.withCrate(func(_ *http.Request, c crateRecord) (int, any) { return http.StatusOK, c }))
	d.on("DELETE /crates/{id}", crateID+d.answers(200, crateRef), d.withCrate(func(r *http.Request, c crateRecord) (int, any) {
		delete(d.crates, r.PathValue("id"))
		return http.StatusOK, c
	}))
	return d
}

func (d *depot) mediaType() string {
	if d.inXML {
		return "application/xml"
	}
	return "application/json"
}

func (d *depot) answers(status int, schema string) string {
	return fmt.Sprintf("responses: {%d: {description: '-', content: {%s: {schema: %s}}}, default: {description: '-'}}", status, d.mediaType(), schema)
}

func takes(mediaType, schema string) string {
	return "requestBody: {required: true, content: {" + mediaType + ": {schema: " + schema + "}}}, "
}

func (d *depot) on(pattern, documented string, serve func(*http.Request) (int, any)) {
	method, path, _ := strings.Cut(pattern, " ")
	d.paths[path] = append(d.paths[path], strings.ToLower(method)+": {"+documented+"}")
	d.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		d.mu.Lock()
		defer d.mu.Unlock()
		status, body := serve(r)
		if body != nil {
			w.Header().Set("Content-Type", d.mediaType())
		}
		w.WriteHeader(status)
		switch rows, isList := body.([]crateRecord); {
		case body == nil:
		case !d.inXML:
			_ = json.NewEncoder(w).Encode(body)
		case isList:
			text, _ := xml.Marshal(rows)
			fmt.Fprintf(w, "<crates>%s</crates>", text)
		default:
			_ = xml.NewEncoder(w).Encode(body)
		}
	})
}

func (d *depot) withCrate(serve func(*http.Request, crateRecord) (int, any)) func(*http.Request) (int, any) {
	return func(r *http.Request) (int, any) {
		if c, ok := d.crates[r.PathValue("id")]; ok {
			return serve(r, c)
		}
		return http.StatusNotFound, nil
	}
}

func (d *depot) add(label string) crateRecord {
	d.last++
	d.crates[strconv.Itoa(d.last)] = crateRecord{ID: d.last, Label: label}
	return d.crates[strconv.Itoa(d.last)]
}

// strictly reads a JSON body that is whole.
func strictly(r *http.Request, into any) bool {
	body, _ := io.ReadAll(r.Body)
	return strings.Contains(r.Header.Get("Content-Type"), "json") && json.Unmarshal(body, into) == nil
}

func (d *depot) createsByJSON() {
	d.on("POST /crates", takes("application/json", crateRef)+d.answers(201, crateRef), func(r *http.Request) (int, any) {
		var sent crateRecord
		if !strictly(r, &sent) || sent.Label == "" {
			return http.StatusBadRequest, nil
		}
		return http.StatusCreated, d.add(sent.Label)
	})
}

// run wants every operation reached, and the crates as they were.
func (d *depot) run(t *testing.T, config string, checks ...string) testrun.Result {
	t.Helper()
	g := NewWithT(t)
	document := "openapi: 3.1.0\ninfo: {title: t, version: '1'}\ncomponents: {schemas: {Crate: " + crateSchema + "}}\npaths:\n"
	for _, path := range slices.Sorted(maps.Keys(d.paths)) {
		document += "  '" + path + "': {" + strings.Join(d.paths[path], ", ") + "}\n"
	}
	r := testrun.Against(t, d, config, testrun.Spec(t, document), testrun.Checks(append(checks, "contract", "request", "not-found")...))
	g.Expect(r.Operations).To(HaveEach(HaveField("Unreached", BeNil())), r.String())
	g.Expect(d.crates).To(Equal(map[string]crateRecord{"1": othersCrate}))
	g.Expect(r.Leftovers).To(BeEmpty())
	return r
}

func TestAServiceThatSpeaksOnlyXML(t *testing.T) {
	t.Parallel()
	for name, lax := range map[string]bool{"strict": false, "taking any body": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDepot(true, true)
			d.on("POST /crates", takes("application/xml", crateRef)+d.answers(201, crateRef), func(r *http.Request) (int, any) {
				var sent crateRecord
				if err := xml.NewDecoder(r.Body).Decode(&sent); (err != nil || sent.Label == "") && !lax {
					return http.StatusBadRequest, nil
				}
				return http.StatusCreated, d.add(sent.Label)
			})
			if r := d.run(t, "", "lifecycle"); lax {
				NewWithT(t).Expect(r.Findings()).To(ContainElements("fail request/missing-required", "fail request/malformed-body"))
			} else {
				r.Want(t)
			}
		})
	}
}

func TestPatchesAreWrittenFromTheRecord(t *testing.T) {
	t.Parallel()
	const steps = "{type: array, items: {type: object, required: [op, path], properties: {op: {enum: [remove, add, replace]}, path: {type: string, example: /ownerId}, value: {type: object}}}}"
	bySteps := func(r *http.Request) string {
		var patch []struct{ Op, Path, Value string }
		if !strictly(r, &patch) || len(patch) != 1 || patch[0].Op != "replace" || patch[0].Path != "/label" {
			return ""
		}
		return patch[0].Value
	}
	byMembers := func(r *http.Request) string {
		var patch crateRecord
		strictly(r, &patch)
		return patch.Label
	}
	for name, tt := range map[string]struct {
		body  string
		label func(*http.Request) string
	}{
		"steps as plain JSON":              {takes("application/json", steps), bySteps},
		"steps that are not described":     {takes("application/json-patch+json", "{type: object}"), bySteps},
		"a merge patch of any object":      {takes("application/merge-patch+json", "{type: object}"), byMembers},
		"a record under JSON Patch's type": {takes("application/json-patch+json", crateRef), byMembers},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDepot(false, true)
			d.createsByJSON()
			d.on("PATCH /crates/{id}", crateID+tt.body+d.answers(200, crateRef), d.withCrate(func(r *http.Request, c crateRecord) (int, any) {
				if c.Label = tt.label(r); c.Label == "" {
					return http.StatusBadRequest, nil
				}
				d.crates[r.PathValue("id")] = c
				return http.StatusOK, c
			}))
			d.run(t, "").Want(t)
		})
	}
}

func TestReferencesByURL(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct{ member, keywords, prefix string }{
		"a hyperlink":            {"crate", "format: uri", "http://%s/crates/"},
		"a path in an example":   {"target", "example: /crates/1", "/crates/"},
		"a relative URL":         {"crateUrl", "format: uri-reference", "/crates/"},
		"a URL on the whole web": {"crateUrl", "format: uri", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDepot(false, true)
			d.createsByJSON()
			var linked []string
			body := takes("application/json", fmt.Sprintf("{type: object, required: [%s], properties: {%[1]s: {type: string, %s}}}", tt.member, tt.keywords))
			d.on("POST /stamp", body+d.answers(200, "{type: object}"), func(r *http.Request) (int, any) {
				var sent map[string]string
				strictly(r, &sent)
				id, isLink := strings.CutPrefix(sent[tt.member], strings.Replace(tt.prefix, "%s", r.Host, 1))
				if _, exists := d.crates[id]; tt.prefix != "" && (!isLink || !exists) || tt.prefix == "" && !strings.HasPrefix(id, "https://apiconform.test") {
					return http.StatusBadRequest, nil
				}
				linked = append(linked, id)
				return http.StatusOK, struct{}{}
			})
			d.run(t, "operations: {POST /stamp: {allow: true}}")
			NewWithT(t).Expect(linked).NotTo(ContainElement("1"))
		})
	}
}

func TestACreateThatOnlyItsJobShows(t *testing.T) {
	t.Parallel()
	const job = "{type: object, properties: {id: {type: integer}, state: {type: string}, result: {type: object}}}"
	d := newDepot(false, false)
	var labels []string
	jobs := map[int]map[string]any{}
	d.on("POST /crates", takes("application/json", crateRef)+d.answers(202, job), func(r *http.Request) (int, any) {
		var sent crateRecord
		if !strictly(r, &sent) || sent.Label == "" {
			return http.StatusBadRequest, nil
		}
		labels = append(labels, sent.Label)
		return http.StatusAccepted, map[string]any{"id": len(labels), "state": "queued"}
	})
	d.on("GET /orders/{id}", crateID+d.answers(200, job), func(r *http.Request) (int, any) {
		id, _ := strconv.Atoi(r.PathValue("id"))
		switch {
		case id < 1 || id > len(labels):
			return http.StatusNotFound, nil
		case jobs[id] == nil:
			jobs[id] = map[string]any{"id": id, "state": "running", "beside": othersCrate}
		case jobs[id]["result"] == nil:
			jobs[id]["state"], jobs[id]["result"] = "finished", map[string]int{"id": d.add(labels[id-1]).ID}
		}
		return http.StatusOK, jobs[id]
	})
	d.run(t, "").Want(t)
}

func TestUploadsAreFoundByTheirNames(t *testing.T) {
	t.Parallel()
	for name, tt := range map[string]struct{ config, content, fileName string }{
		"a generated file": {"", "%PDF-", `^upload-\w+\.pdf$`},
		"the user's file":  {"files: {sheet: '" + testrun.File(t, "rates.ods", "my rates") + "'}", "my rates", `^rates-\w+\.ods$`},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := newDepot(false, false)
			var names []string
			d.on("GET /crates", d.answers(200, "{type: array, items: {type: object}}"), func(*http.Request) (int, any) {
				return http.StatusOK, slices.Collect(maps.Values(d.crates))
			})
			form := takes("multipart/form-data", "{type: object, required: [sheet], properties: {sheet: {contentMediaType: application/pdf}}}")
			d.on("POST /crates", form+d.answers(201, "{type: object}"), func(r *http.Request) (int, any) {
				file, header, err := r.FormFile("sheet")
				if err != nil {
					return http.StatusBadRequest, nil
				}
				if content, _ := io.ReadAll(file); !strings.HasPrefix(string(content), tt.content) {
					return http.StatusBadRequest, nil
				}
				names = append(names, d.add(header.Filename).Label)
				return http.StatusCreated, struct{}{}
			})
			d.run(t, tt.config).Want(t)
			NewWithT(t).Expect(names).To(HaveEach(MatchRegexp(tt.fileName)))
		})
	}
}

func TestPathsWithMoreThanAnID(t *testing.T) {
	t.Parallel()
	d := newDepot(false, true)
	d.createsByJSON()
	variable := func(name, schema string) string {
		return "parameters: [{name: " + name + ", in: path, required: true, schema: " + schema + "}], " + d.answers(200, "{type: object}")
	}
	when := func(name string, fits func(string) bool) func(*http.Request) (int, any) {
		return func(r *http.Request) (int, any) {
			if !fits(r.PathValue(name)) {
				return http.StatusNotFound, nil
			}
			return http.StatusOK, struct{}{}
		}
	}
	d.on("GET /crates/{id}/total", variable("id", "{const: all}"), when("id", func(id string) bool { return id == "all" }))
	d.on("GET /areas/{box}", variable("box", "{type: array, minItems: 4, items: {type: integer}}"), when("box", func(box string) bool { return strings.Count(box, ",") >= 3 }))
	d.HandleFunc("GET /crates/{id}/sides/{side}", func(w http.ResponseWriter, r *http.Request) {
		if r.PathValue("id") != "1" || r.PathValue("side") != "top" {
			http.NotFound(w, r)
		}
	})
	d.paths["/{name}"] = []string{"get: {parameters: [{name: name, in: path, required: true, schema: {type: string, pattern: '^crates/[^/]+/sides/[a-z]+$'}}], responses: {default: {description: '-'}}}"}
	r := d.run(t, "operations: {'GET /{name}': {values: {name: crates/1/sides/top}}}")
	NewWithT(t).Expect(r.Case("not-found/id", "GET /crates/{id}/total").Outcome).To(BeEmpty())
}
