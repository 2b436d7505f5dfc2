package spec_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec"
)

func TestLookups(t *testing.T) {
	g := NewWithT(t)
	operations := parse(t, v30+`paths:
  /a/{id}:
    parameters: [{name: id, in: query}, {name: id, in: path}, {name: X-Key, in: header}]
    get:
      responses:
        default: {}
        2XX: {}
        202: {}
        201: {content: {text/*: {}, '*/*': {}, application/*+json: {}, 'Application/JSON; v=1': {}}}
    put: {responses: {default: {}, 2XX: {}}}
    post: {responses: {default: {}}}
    patch: {responses: {404: {}}}`).Operations
	get, patch := operations[0], operations[3]
	for status, want := range map[int]string{202: "202", 200: "2XX", 404: "default"} {
		g.Expect(get.Response(status).Status).To(Equal(want))
	}
	for i, want := range []string{"201", "2XX", "default"} {
		g.Expect(operations[i].Success().Status).To(Equal(want))
	}
	for contentType, want := range map[string]string{
		"application/json;charset=UTF-8": "Application/JSON; v=1",
		"application/problem+json":       "application/*+json",
		"TEXT/csv":                       "text/*",
		"image/png":                      "*/*",
	} {
		g.Expect(get.Success().Media(contentType).Type).To(Equal(want))
	}
	g.Expect(get.Success().JSON().Type).To(Equal("*/*"))
	g.Expect(get.Parameter("id").In).To(Equal(spec.InPath))
	g.Expect(get.Parameter("x-key").Name).To(Equal("X-Key"))
	g.Expect([]any{
		get.Parameter("ID"), patch.Response(200), patch.Success(), patch.Success().JSON(),
		patch.Success().Media("text/csv"), patch.Response(404).Media("text/csv"), patch.Body.JSON(),
	}).To(HaveEach(BeNil()))
}

func TestIsJSON(t *testing.T) {
	for mediaType, want := range map[string]bool{
		"application/json; charset=utf-8": true, "application/vnd.api+JSON": true, "text/json": true, "*/*": true, "application/*": true,
		"application/x-ndjson": false, "application/json-seq": false, "text/*": false, "": false,
	} {
		NewWithT(t).Expect(spec.IsJSON(mediaType)).To(Equal(want), mediaType)
	}
}
