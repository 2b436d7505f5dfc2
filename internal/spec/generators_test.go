package spec_test

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

// generatorCases are written in the manner of each generator, with its quirks.
var generatorCases = map[string]struct{ text, want string }{
	"springdoc": {`{"openapi":"3.0.1","info":{"title":"OpenAPI definition","version":"v0"},"servers":[{"url":"http://localhost:8080"}],
"paths":{"/shelves":{"get":{"operationId":"list_1","parameters":[{"name":"pageable","in":"query","required":true,"schema":{"$ref":"#/components/schemas/Pageable"}}],
"responses":{"200":{"description":"OK","content":{"*/*":{"schema":{"$ref":"#/components/schemas/PageShelf"}}}}}}}},
"components":{"schemas":{"Pageable":{"type":"object"},"PageShelf":{"type":"object"}}}}`, `
GET /shelves
  query pageable! form* Pageable
  200 */* PageShelf`},

	"springfox": {`{"swagger":"2.0","info":{},"host":"localhost:8080","basePath":"/",
"paths":{"/用户{?state}":{"get":{"consumes":["application/json"],"produces":["*/*"],
"parameters":[{"name":"state","in":"query","type":"array","items":{"type":"string","enum":["ON"]},"collectionFormat":"multi","enum":["ON"]},
{"name":"size","in":"query","type":"integer","default":"10","allowEmptyValue":false}],
"responses":{"200":{"schema":{"originalRef":"Result«List«用户»»","$ref":"#/definitions/Result«List«用户»»"}},"401":{"description":"Unauthorized"}}}}},
"definitions":{"Result«List«用户»»":{"type":"object","title":"Result«List«用户»»"}}}`, `
GET /用户{?state} as /用户
  query state form* {array Items:{string Enum:['ON']}}
  query size form* {integer Default:10}
  200 */* Result«List«用户»»
  401`},

	"swaggo": {`{"schemes":[],"swagger":"2.0","info":{"contact":{}},"host":"","basePath":"",
"paths":{"/shelves/{id}":{"get":{"security":[{"Bearer":[]}],"produces":["application/json"],
"parameters":[{"type":"integer","name":"id","in":"path","required":true},{"type":"string","name":"Authorization","in":"header","required":true}],
"responses":{"200":{"schema":{"allOf":[{"$ref":"#/definitions/web.Reply"},{"type":"object","properties":{"data":{}}}]}}}}}},
"definitions":{"web.Reply":{"type":"object"}},"securityDefinitions":{"Bearer":{"type":"apiKey","name":"Authorization","in":"header"}}}`, `
GET /shelves/{id} secured
  path id! simple {integer}
  200 application/json {AllOf:[web.Reply {object Properties:[data={}]}]}`},

	"NestJS": {`{"openapi":"3.0.0","paths":{"/shelves":{"post":{"operationId":"ShelvesController_create","parameters":[{"name":"dry","required":false,"in":"query","schema":{}}],
"requestBody":{"required":true,"content":{"application/json":{"schema":{"properties":{"room":{"nullable":true,"allOf":[{"$ref":"#/components/schemas/Room"}]}}}}}},
"responses":{"201":{"description":""}},"security":[{"bearer":[]}]}}},"info":{"title":"","version":"1.0","contact":{}},"tags":[],"servers":[],
"components":{"securitySchemes":{"bearer":{"scheme":"bearer","bearerFormat":"JWT","type":"http"}},"schemas":{"Room":{"type":"object","properties":{}}}}}`, `
POST /shelves secured
  query dry form* {}
  body! application/json {Properties:[room={AnyOf:[{AllOf:[Room]} {null}]}]}
  201`},

	"FastAPI": {`{"openapi":"3.1.0","info":{"title":"FastAPI","version":"0.1.0"},"paths":{"/shelves":{"get":{"parameters":[
{"name":"limit","in":"query","schema":{"anyOf":[{"type":"integer","exclusiveMinimum":0.0},{"type":"null"}],"title":"Limit"}},
{"name":"order","in":"query","schema":{"$ref":"#/components/schemas/Order","default":"asc"}}],
"responses":{"200":{"content":{"application/json":{"schema":{}}}}}}}},"components":{"schemas":{"Order":{"type":"string","enum":["asc"]}}}}`, `
GET /shelves
  query limit form* {AnyOf:[{integer ExclusiveMinimum:0.0} {null}]}
  query order form* {AllOf:[Order] Default:'asc'}
  200 application/json {}`},

	"drf-spectacular": {v30 + `paths:
  /shelves/:
    get:
      security: [{cookieAuth: []}, {}]
      responses:
        '200':
          content:
            application/json:
              schema:
                nullable: true
                oneOf: [{$ref: '#/components/schemas/BlankEnum'}, {$ref: '#/components/schemas/NullEnum'}]
components:
  schemas: {BlankEnum: {enum: ['']}, NullEnum: {enum: [null]}}
  securitySchemes: {cookieAuth: {type: apiKey, in: cookie, name: sessionid}}`, `
GET /shelves/
  200 application/json {AnyOf:[{OneOf:[BlankEnum NullEnum]} {null}]}`},

	"grpc-gateway": {`{"swagger":"2.0","info":{"version":"version not set"},"consumes":["application/json"],"produces":["application/json"],
"paths":{"/v1/{name=shelves/*}:move":{"post":{"parameters":[{"name":"name","in":"path","required":true,"type":"string"},
{"name":"page.size","in":"query","type":"string","format":"int64"},{"name":"body","in":"body","required":true,"schema":{"type":"object"}}],
"responses":{"200":{"schema":{"type":"object","properties":{}}},"default":{"schema":{"type":"object","$ref":"#/definitions/rpcStatus"}}}}}},
"definitions":{"rpcStatus":{"type":"object","additionalProperties":{}}}}`, `
POST /v1/{name=shelves/*}:move as /v1/shelves/{name}:move
  path name! simple {string}
  query page.size form* {string Format:int64}
  body! application/json {object}
  200 application/json {object}
  default application/json rpcStatus`},
}

func TestGenerators(t *testing.T) {
	for name, c := range generatorCases {
		t.Run(name, func(t *testing.T) {
			if diff := cmp.Diff(c.want, outline(parse(t, c.text))); diff != "" {
				t.Error(diff)
			}
		})
	}
}
