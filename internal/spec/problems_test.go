package spec

import (
	"strings"
	"testing"
)

// FuzzValidate holds that no document breaks the validator, or kin-openapi inside it.
func FuzzValidate(f *testing.F) {
	for _, version := range []string{"swagger: '2.0'", "openapi: 3.0.3", "openapi: 3.1.0"} {
		f.Add(version + `
tags: [null, {name: 1}]
security: [null, {a: 1}]
servers: [null, {url: '{', variables: {a: null}}]
paths:
  '/{a}{': {$ref: '#/paths', parameters: [null, {in: path}, {$ref: '#/tags'}], get: {responses: {200: null, x: {headers: {a: null}}}, callbacks: {a: {b: null}}}}
components: {schemas: {a: {items: [], type: [], default: {}, properties: {a: null}}}, securitySchemes: {a: {type: oauth2, flows: {implicit: {}}}}}
definitions: {a: {$ref: '#/definitions/b'}, b: {$ref: '#/definitions/a'}}
securityDefinitions: {a: {type: oauth2}}`)
	}
	f.Fuzz(func(t *testing.T, text string) {
		files := newFileSet(t.Context(), "spec", Options{Validate: true})
		files.sealed = true
		doc, err := parse(files, []byte(text))
		if err != nil {
			return
		}
		for _, reason := range doc.Validity.Unchecked {
			if strings.HasPrefix(reason, "kin-openapi") {
				t.Error(reason)
			}
		}
	})
}
