package suites_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"path"
	"regexp"
	"slices"
	"strings"
)

type object = map[string]any

// table describes one kind of record of a store. With only an item path, it is
// a sound collection of {id, name} with counted ids.
type table struct {
	// item is the path of one record; collection defaults to the part before its id.
	item, collection string
	// key is the member that holds the id, and idSchema its schema. Without newID, ids are counted.
	key, idSchema string
	newID         func(c *call, n int) any
	// fields and required make the schema of a body, in YAML. seed gives the members of the n-th seeded record.
	fields, required string
	seed             func(n int) object
	seeds            int
	// refs maps a dotted path in the body to the item path of the table that it refers to.
	refs map[string]string
	// unique names a member that no two records share; upsert one by which a create finds a record to overwrite.
	unique, upsert string
	// lacks names the operations that it does not have: list, create, get, put, delete.
	lacks string
	// params are further parameters by operation, in YAML, and summary is that of its create.
	params  map[string]string
	summary string
	// created replaces the answer to a create, which createdAs documents.
	created   func(c *call, r *row) reply
	createdAs string
	// anonymous says that this answer does not name the record.
	anonymous bool
	// wrap puts a record, or its schema, into an envelope. unwrap takes it out of a request's.
	wrap       func(record any) any
	wrapSchema string
	unwrap     func(body object) object
	// hook sees a request first, and may answer it.
	hook func(c *call) reply
	// lag is how many reads miss a created record; linger, for how many requests a deleted one stays in sight.
	lag, linger int

	paged, cascade, soft, putCreates, ifMatch bool
	// These are faults.
	lax, coerces, ignoresParent, obeysBodyID bool
}

var variables = regexp.MustCompile(`\{(\w+)\}`)

func (t *table) complete() {
	t.collection = cmp.Or(t.collection, path.Dir(t.item))
	t.key, t.idSchema = cmp.Or(t.key, "id"), cmp.Or(t.idSchema, "{type: integer}")
	t.fields, t.required = cmp.Or(t.fields, nameField), cmp.Or(t.required, "name")
	t.wrapSchema, t.seeds = cmp.Or(t.wrapSchema, "%s"), cmp.Or(t.seeds, 6)
	if t.wrap == nil {
		t.wrap = func(record any) any { return record }
	}
}

const nameField = "name: {type: string, minLength: 1, maxLength: 60}"

func (t *table) has(operation string) bool {
	return !slices.Contains(strings.Fields(t.lacks), operation)
}

func (t *table) idName() string { return strings.Trim(path.Base(t.item), "{}") }

func (t *table) bodySchema() string {
	body := fmt.Sprintf("{type: object, required: [%s], properties: {%s}}", t.required, t.fields)
	if t.unwrap != nil {
		return fmt.Sprintf(t.wrapSchema, body)
	}
	return body
}

func content(schema string) string { return "content: {application/json: {schema: " + schema + "}}" }

func answers(status int, schema string) string {
	if schema == "" {
		return fmt.Sprintf("'%d': {description: d}", status)
	}
	return fmt.Sprintf("'%d': {description: d, %s}", status, content(schema))
}

func member(name, schema string) string {
	return fmt.Sprintf("{type: object, required: [%s], properties: {%[1]s: %s}}", name, schema)
}

// route is an operation of a store.
type route struct {
	method, path string
	// spec holds the members of the operation in YAML, but for its parameters and errors.
	spec, params, responses string
	serve                   func(c *call) reply
	// table is the one whose record the path names, if any; name is the operation's name there.
	table *table
	name  string
}

func (t *table) routes() []route {
	record := fmt.Sprintf("{type: object, properties: {%s}}", t.fields)
	if !strings.Contains(" "+t.fields, " "+t.key+":") {
		record = fmt.Sprintf("{type: object, properties: {%s: %s, %s}}", t.key, t.idSchema, t.fields)
	}
	one, list := fmt.Sprintf(t.wrapSchema, record), "{type: array, items: "+record+"}"
	body := "requestBody: {required: true, " + content(t.bodySchema()) + "},"
	if t.wrapSchema != "%s" {
		list = member("data", list)
	}
	put, gone := answers(http.StatusOK, one), answers(http.StatusNoContent, "")
	if t.putCreates {
		put += ", " + answers(http.StatusCreated, one)
	}
	if t.linger > 0 {
		gone = answers(http.StatusAccepted, "")
	}
	all := []route{
		{name: "list", method: http.MethodGet, path: t.collection, responses: answers(http.StatusOK, list), serve: (*call).list},
		{
			name: "create", method: http.MethodPost, path: t.collection, spec: body + " summary: '" + t.summary + "',",
			responses: cmp.Or(t.createdAs, answers(http.StatusCreated, one)), serve: (*call).create,
		},
		{name: "get", method: http.MethodGet, path: t.item, responses: answers(http.StatusOK, one), serve: (*call).get},
		{name: "put", method: http.MethodPut, path: t.item, spec: body, responses: put, serve: (*call).put},
		{name: "delete", method: http.MethodDelete, path: t.item, responses: gone, serve: (*call).delete},
	}
	for i := range all {
		r := &all[i]
		r.table, r.params = t, t.params[r.name]
		switch {
		case t.paged && r.name == "list":
			r.params = "{name: offset, in: query, schema: {type: integer, minimum: 0}}, {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10}}"
		case t.ifMatch && (r.name == "put" || r.name == "delete"):
			r.params = "{name: If-Match, in: header, required: true, schema: {type: string}}"
		}
	}
	return slices.DeleteFunc(all, func(r route) bool { return !t.has(r.name) })
}

// document writes the store's spec.
func (s *store) document() string {
	schemas := map[string]string{}
	for _, t := range s.tables {
		schemas[t.idName()] = t.idSchema
	}
	operations := map[string]string{}
	for _, r := range s.routes {
		params := ""
		for _, name := range variables.FindAllStringSubmatch(r.path, -1) {
			params += fmt.Sprintf("{name: %s, in: path, required: true, schema: %s}, ", name[1], cmp.Or(schemas[name[1]], "{type: string}"))
		}
		operations[r.path] += fmt.Sprintf("    %s: {%s parameters: [%s%s], responses: {%s, '404': *error, '4XX': *error}}\n",
			strings.ToLower(r.method), r.spec, params, r.params, r.responses)
	}
	var text strings.Builder
	text.WriteString("openapi: 3.0.3\ninfo: {title: t, version: '1'}\n")
	text.WriteString("x-error: &error {description: d, " + content(member("error", "{type: string}")) + "}\npaths:\n")
	for _, template := range slices.Sorted(maps.Keys(operations)) {
		fmt.Fprintf(&text, "  %s:\n%s", template, operations[template])
	}
	return text.String()
}
