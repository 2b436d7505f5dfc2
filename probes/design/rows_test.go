package design_test

type specs = []string

func query(parameter string) string { return "parameters: [{in: query, " + parameter + "}]" }

func takes(mediaType, schema string) string {
	return "requestBody: {content: {'" + mediaType + "': {schema: " + schema + "}}}"
}

func gives(mediaType, schema string) string {
	return "responses: {'200': {description: x, content: {'" + mediaType + "': {schema: " + schema + "}}}}"
}

const (
	json    = "application/json"
	object  = "{type: object}"
	created = "responses: {'201': {description: x}}"
)

func pathRows() []row {
	return []row{
		{
			check: "path-prefix", params: `or-host: '^api\.', allow: [/healthz]`,
			fails:  specs{"GET /books", "GET /apis/books", "GET /healthzone"},
			passes: specs{"GET /api/books", "servers: [{url: /api}]; GET /books", "servers: [{url: 'https://api.shop.test'}]; GET /books", "GET /healthz/db", "GET /.well-known/jwks.json"},
		},
		{check: "path-prefix", params: "forbidden: true", fails: specs{"GET /api/books"}, passes: specs{"GET /books"}},
		{check: "path-version", fails: specs{"GET /books", "GET /books/{id}/versions/{version}"}, passes: specs{"GET /v1/books", "GET /api/v20190101/books", "GET /v2beta1/books", "GET /api/vbeta/books", "GET /api/{version}/books"}},
		{check: "path-version", params: "forbidden: true", fails: specs{"GET /v1/books"}, passes: specs{"GET /oauth2/videos", "GET /books/{id}/{version}", "GET /releases/{version}"}},
		{check: "path-case", fails: specs{"GET /oldBooks", "GET /old_books", "servers: [{url: /Shop}]; GET /books"}, passes: specs{"GET /old-books/{bookId}", "GET /books/_search", "GET /图书", "GET /oauth2"}},
		{
			check: "key-case", fails: specs{"POST /books " + takes(json, "{properties: {parts: {items: {properties: {page_count: {}}}}}}")},
			passes: specs{"POST /books " + takes(json, "{properties: {pageCount: {}, made_at: {readOnly: true}}}"), "GET /books " + gives(json, "{properties: {page_count: {}}}")},
		},
		{check: "key-case", params: "case: snake, in: [responses]", fails: specs{"GET /books " + gives(json, "{properties: {pageCount: {}}}")}},
		{check: "path-case", params: "case: snake", fails: specs{"GET /old-books"}, passes: specs{"GET /2019-01-01/old_books"}},
		{check: "path-case", params: "case: camel", fails: specs{"POST /books/{id}:mark-read"}, passes: specs{"POST /oldBooks:batchGet"}},
		{check: "path-suffix", fails: specs{"GET /books.json", "GET /books/{id}.xml", "GET /books.{format}"}, passes: specs{"GET /v1.2/books", "GET /openapi.json", "GET /books/json"}},
		{check: "path-normalized", fails: specs{"GET /books/", "GET /a//b", "GET /old%20books", "GET /books; POST /books/"}, passes: specs{"GET /", "servers: [{url: /v1/}]; GET /books"}},
		{
			check: "path-depth", fails: specs{"GET /as/{a}/bs/{b}/cs/{c}", "POST /as/{a}/bs/{b}/reviews " + created},
			passes: specs{"GET /as/{a}/bs/{b}/status", "POST /as/{a}/bs/{b}/actions/{action}", "GET /{tenant}/api/v1/as/{a}/bs/{b}"},
		},
		{
			check: "path-shape", fails: specs{"GET /api/v1/admin/users/{id}", "GET /books/{id}/cover/small/raw", "GET /api/v1/{id}", "GET /books/{a}/{b}"},
			passes: specs{"GET /shop/api/v1/books/summary", "POST /as/{a}/bs/{b}/start", "GET /users/me/books/{id}"},
		},
		{check: "adjacent-parameters", fails: specs{"GET /books/{a}/{b}"}, passes: specs{"GET /as/{a}/bs/{b}", "GET /range/{a}-{b}"}},
		{
			check:  "path-ids",
			fails:  specs{"GET /books/{ids} parameters: [{name: ids, in: path, schema: {type: array, maxItems: 6}}]"},
			warns:  specs{"GET /books/{ids} parameters: [{name: ids, in: path, schema: {type: array}}]"},
			passes: specs{"GET /books/{ids} parameters: [{name: ids, in: path, schema: {type: array, maxItems: 5}}]", "GET /books/{id}"},
		},
	}
}

func wordRows() []row {
	nearMisses := specs{
		"GET /news/{id}", "GET /status/{id}", "GET /people/{id}", "GET /oauth2/{id}", "GET /series/{id}", "GET /data/{id}", "GET /staff/{id}",
		"GET /health", "GET /users/me", "GET /v1/{id}", "POST /books/_search", "GET /图书/{id}", "GET /exports/{id}", "GET /changes/{id}",
		"GET /add-ons/{id}", "GET /updates", "GET /stop-words", "GET /oauth2/authorize", "GET /orders/{id}/items",
	}
	return []row{
		{
			check: "plural", params: "allow: [sheep-dog]",
			warns:  specs{"GET /book/{id}", "GET /shelves/{id}/user_mail/{mailId}", "GET /book " + gives(json, "{type: array}") + "; POST /book " + created},
			passes: append(specs{"GET /configuration", "GET /books/author/{id}", "GET /by-name/{name}", "GET /promote/{userId}", "GET /year/{year}", "GET /sheep_dog/{id}"}, nearMisses...),
		},
		{check: "no-verbs", warns: specs{"POST /orders/{id}/cancel", "GET /getBooks"}, passes: append(specs{"GET /stop/{id}", "GET /refresh-tokens"}, nearMisses...)},
		{
			check: "crud-verb", params: "allow: [batch-create]", warns: specs{"GET /get-users", "POST /users/update", "POST /user_delete", "POST /batch-delete"},
			passes: append(specs{"POST /users/batch-create", "GET /delete-markers/{id}", "GET /software-update"}, nearMisses...),
		},
		{check: "vague-name", params: "names: [widgets]", warns: specs{"GET /api/v1/objects", "GET /widgets"}, passes: append(specs{"GET /product-types"}, nearMisses...)},
		{check: "pinyin", warns: specs{"GET /yonghu", "GET /zhanghao-list"}, passes: append(specs{"GET /api/dingdan/v1/orders", "GET /manage/machine"}, nearMisses...)},
	}
}

func methodRows() []row {
	return []row{
		{check: "methods", params: "methods: [GET, PUT]", fails: specs{"PATCH /books/{id}"}, passes: specs{"HEAD /books; OPTIONS /books; GET /books"}},
		{
			check:  "method-use",
			fails:  specs{"POST /books/{id}/delete", "GET /books/delete/{id}", "PUT /books summary: Create a book, " + created},
			warns:  specs{"POST /books/{id} operationId: updateBook", "POST /books/{id} summary: Deletes a book"},
			passes: specs{"POST /books/batch-delete", "PUT /books/{id} summary: Create a book, " + created, "PUT /books summary: Create or update books", "POST /books/{id} summary: Publish"},
		},
		{check: "noun-methods", warns: specs{"PUT /books/{id}/status"}, passes: specs{"GET /books/{id}/status", "POST /books/{id}/archive", "POST /books/{id}/comments", "POST /counters/{id}/increment"}},
		{check: "action-methods", warns: specs{"GET /jobs/{id}/start", "DELETE /jobs/{id}:frob"}, passes: specs{"POST /jobs/{id}/start", "GET /jobs/{id}/export", "GET /jobs:search", "GET /jobs/{id}/start-time"}},
		{check: "action-form", warns: specs{"POST /books/{id}/publication"}, passes: specs{"POST /books/{id}/publish", "POST /books/{id}/review", "POST /books/{id}/payment " + created}},
		{check: "action-form", params: "form: actions", warns: specs{"POST /books/{id}/publish"}, passes: specs{"POST /books/{id}/actions/publish", "POST /books/search", "POST /login"}},
		{check: "action-form", params: "form: colon", warns: specs{"POST /books/{id}/archive"}, passes: specs{"POST /books/{id}:archive"}},
		{
			check: "read-by-post", fails: specs{"POST /books/search"}, warns: specs{"POST /books/page operationId: listBooks"},
			passes: specs{"POST /books/query", "POST /books/count", "POST /token operationId: getToken", "POST /books " + created},
		},
		{
			check: "partial-update", warns: specs{"PUT /books/{id} summary: Partially update a book", "PUT /books/{id} " + takes("application/merge-patch+json", object)},
			passes: specs{"PUT /books/{id} summary: Update a book", "PUT /books/{id} summary: For a partial update use PATCH", "PUT /patches/{id} summary: Replace a patch"},
		},
		{
			check:  "batch-route",
			fails:  specs{"PUT /books/batch-create", "POST /books/batch-create " + takes(json, "{items: {type: integer}}"), "POST /books/batchDelete " + takes(json, "{properties: {rows: {items: "+object+"}}}")},
			passes: specs{"PATCH /books/batch-update " + takes(json, "{items: "+object+"}"), "POST /books/batch-delete " + takes(json, "{properties: {ids: {items: {type: string}}}}")},
		},
	}
}

func inputRows() []row {
	both := "POST /books requestBody: {content: {application/json: {}, application/xml: {}}}"
	return []row{
		{check: "no-body", fails: specs{"GET /books " + takes(json, object), "DELETE /books " + takes(json, object)}, passes: specs{"GET /books", "POST /books " + takes(json, object)}},
		{
			check: "request-media", params: "post-types: [multipart/form-data]",
			fails:  specs{"POST /books " + takes("application/xml", object), "PUT /books " + takes("multipart/form-data", object)},
			passes: specs{"POST /books " + takes("multipart/form-data", object), "PATCH /books " + takes("application/merge-patch+json;charset=UTF-8", object), both},
		},
		{check: "request-media", params: "only: true", fails: specs{both}},
		{check: "response-media", params: "types: [application/json, image/*]", fails: specs{"GET /books " + gives("text/xml", object)}, passes: specs{"GET /books " + gives("*/*", object), "GET /cover " + gives("image/png", "{}")}},
		{check: "object-response", fails: specs{"GET /books " + gives(json, "{type: array}")}, passes: specs{"GET /books " + gives(json, object), "GET /books " + gives("*/*", "{type: string}")}},
		{check: "body-inputs", fails: specs{"POST /books " + query("name: title")}, passes: specs{"GET /books " + query("name: title"), "PUT /cover " + query("name: title") + ", " + takes("image/png", "{format: binary}")}},
		{
			check: "query-case", fails: specs{"GET /books " + query("name: page_size"), "GET /books " + query("name: f, schema: {properties: {page_size: {}}}")},
			passes: specs{"GET /books " + query("name: 'page[maxSize]'"), "GET /books " + query("name: $top"), "GET /books " + query("name: Paging, schema: {properties: {size: {}}}")},
		},
		{check: "query-pattern", params: "pattern: '^sort$|[^a-z]'", fails: specs{"GET /books " + query("name: limit")}, passes: specs{"GET /books " + query("name: sort")}},
		{check: "optional-query", fails: specs{"GET /books " + query("name: q, required: true")}, passes: specs{"GET /books?draft", "GET /books " + query("name: pageable, required: true, schema: {properties: {size: {}}}")}},
		{check: "optional-query", params: "names: [page_size]", fails: specs{"GET /books " + query("name: pageSize, required: true")}, passes: specs{"GET /books " + query("name: q, required: true")}},
		{
			check: "time-inputs", params: "format: unix",
			fails:  specs{"GET /books " + query("name: since, schema: {format: date-time}"), "POST /books " + takes(json, "{properties: {due: {format: date-time}}}")},
			passes: specs{"GET /books " + query("name: born, schema: {format: date}"), "POST /books " + takes(json, "{properties: {due: {format: date-time, readOnly: true}}}")},
		},
		{check: "time-inputs", warns: specs{"GET /books " + query("name: createdAfter, schema: {type: integer}")}, passes: specs{"GET /books " + query("name: startAt, schema: {type: integer}")}},
		{
			check: "url-length", fails: specs{"GET /books " + query("name: ids, schema: {type: array, maxItems: 100, items: {format: uuid}}")},
			passes: specs{"GET /books " + query("name: q, schema: {maxLength: 2000}"), "GET /books " + query("name: q, schema: {maxLength: 2147483647}")},
		},
		{check: "current-user", warns: specs{"GET /books " + query("name: currentUserId"), "GET /me " + query("name: user_id")}, passes: specs{"GET /users/{userId}", "GET /books " + query("name: userId")}},
	}
}

func documentRows() []row {
	scheme := func(text string) string {
		return "components: {securitySchemes: {s: {" + text + "}}}; GET /books security: [{s: []}]"
	}
	return []row{
		{
			check: "enum-case", fails: specs{"GET /books " + gives(json, "{properties: {state: {enum: [inPrint, GONE]}}}")},
			passes: specs{"GET /books " + query("name: state, schema: {enum: [IN_PRINT, GONE]}"), "GET /books " + query("name: sort, schema: {enum: [title, year]}")},
		},
		{check: "open-objects", fails: specs{"GET /books " + gives(json, "{items: {additionalProperties: false}}")}, passes: specs{"GET /books " + gives(json, "{additionalProperties: {type: string}}")}},
		{
			check: "security-scheme", fails: specs{scheme("type: http, scheme: basic")}, warns: specs{scheme("type: apiKey, in: header, name: Authorization")},
			passes: specs{scheme("type: http, scheme: Bearer"), "swagger: '2.0'; securityDefinitions: {s: {type: apiKey, in: header, name: Authorization}}; GET /books security: [{s: []}]"},
		},
		{check: "secured", fails: specs{"GET /books"}, passes: specs{scheme("type: http, scheme: bearer") + "; OPTIONS /books"}},
		{
			check: "https", fails: specs{"servers: [{url: 'http://shop.test'}]; GET /books"},
			passes: specs{"servers: [{url: 'https://shop.test'}, {url: 'http://localhost:80'}, {url: /v1}]; GET /books", "swagger: '2.0'; host: shop.test; GET /books"},
		},
		{check: "spec-version", params: `pattern: '^\d+\.\d+\.\d+$'`, beside: "methods", fails: specs{"info: {title: x}; GET /books", "info: {version: v1}; GET /books"}, passes: specs{"GET /books"}},
		{
			check: "schemas", fails: specs{"GET /books " + query("name: q"), "GET /books " + gives(json, "{}"), "GET /books responses: {'200': {description: x}}"},
			passes: specs{"GET /books/{id} " + gives(json, object), "GET /cover " + gives("image/png", "{}"), "DELETE /books responses: {'204': {description: x}}"},
		},
		{check: "summary", fails: specs{"GET /books"}, passes: specs{"GET /books description: Lists books."}},
		{check: "stability", fails: specs{"GET /books x-stability: beta"}, passes: specs{"GET /books x-stability: Production", "GET /books"}},
	}
}
