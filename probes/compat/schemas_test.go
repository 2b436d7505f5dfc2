package compat_test

import (
	"fmt"
	"strings"
	"testing"
)

// around puts a schema into a request or a response. "@Name" refers to a component; Value is the schema itself.
func around(value string, request bool) string {
	content := "{description: x, content: {application/json: {schema: @Value}}}"
	operation := "{responses: {'200': " + content + "}}"
	if request {
		operation = "{requestBody: " + content + ", responses: {'204': {description: x}}}"
	}
	text := fmt.Sprintf(`openapi: 3.1.0
info: {title: Values, version: '1'}
paths: {/values: {post: %s}}
components:
  schemas:
    Value: %s
    Cat: {required: [purrs], properties: {purrs: {type: boolean}}}
    Dog: {required: [barks], properties: {barks: {type: boolean}}}
    Node: {properties: {next: @Node, up: @Node}}
`, operation, value)
	for _, name := range []string{"Value", "Cat", "Dog", "Node", "Lost"} {
		text = strings.ReplaceAll(text, "@"+name, "{$ref: '#/components/schemas/"+name+"'}")
	}
	return text
}

func TestSchemas(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct{ was, is, request, response string }{
		"retyped":           {"{type: integer}", "{type: string}", "fail input-types", "fail response-types"},
		"integer to number": {"{type: integer}", "{type: number}", "", "fail response-types"},
		"number to integer": {"{type: number}", "{type: integer}", "fail input-types", ""},
		"int32 to int64":    {"{type: integer, format: int32}", "{type: integer, format: int64}", "", "fail response-types"},
		"date to date-time": {"{format: date}", "{format: date-time}", "fail input-types", "fail response-types"},
		"first described":   {"{}", "{type: string}", "", ""},
		"nullable":          {"{type: string}", "{type: [string, 'null']}", "", "fail response-guarantees"},
		"not nullable":      {"{anyOf: [{type: string}, {type: 'null'}]}", "{type: string}", "fail input-types", ""},
		"null respelled":    {"{anyOf: [{type: string}, {type: 'null'}]}", "{type: [string, 'null']}", "", ""},
		"items retyped":     {"{items: {type: string}}", "{items: @Cat}", "fail input-types", "fail response-types"},
		"tuple retyped":     {"{prefixItems: [{type: string}]}", "{prefixItems: [@Cat]}", "fail input-types", "fail response-types"},
		"map retyped":       {"{additionalProperties: {type: string}}", "{additionalProperties: @Cat}", "fail input-types", "fail response-types"},

		"property gone":     {"{properties: {a: {}, b: {}}}", "{properties: {a: {}}}", "fail request-properties", "fail response-properties"},
		"property renamed":  {"{required: [a_b], properties: {a_b: {}}}", "{required: [aB], properties: {aB: {}}}", "fail request-properties", "fail response-properties"},
		"read-only gone":    {"{properties: {a: {}, b: {readOnly: true}}}", "{properties: {a: {}}}", "", "fail response-properties"},
		"made write-only":   {"{properties: {a: {}}}", "{properties: {a: {writeOnly: true}}}", "", "fail response-properties"},
		"made free-form":    {"@Cat", "{type: object}", "", "warn response-properties"},
		"made required":     {"{properties: {a: {}}}", "{required: [a], properties: {a: {}}}", "fail required-inputs", ""},
		"made optional":     {"{required: [a], properties: {a: {}}}", "{properties: {a: {}}}", "", "fail response-guarantees"},
		"read-only added":   {"{properties: {a: {}}}", "{required: [b], properties: {a: {}, b: {readOnly: true}}}", "", ""},
		"optional object":   {"{properties: {a: {}}}", "{properties: {a: {}, b: @Cat}}", "", ""},
		"split into allOf":  {"{required: [purrs], properties: {purrs: {type: boolean}, a: {}}}", "{allOf: [@Cat, {properties: {a: {}}}]}", "", ""},
		"recursion":         {"{properties: {next: @Value, up: @Value}}", "{allOf: [@Node, {properties: {next: @Value, up: @Value}}]}", "", ""},
		"change in a cycle": {"{properties: {next: @Value, a: {}}}", "{properties: {next: @Value}}", "fail request-properties", "fail response-properties"},
		"unreadable":        {"{properties: {a: @Cat}}", "{properties: {a: @Lost}}", "", ""},

		"enum loses":      {"{enum: [a, b]}", "{enum: [a]}", "fail input-enums", ""},
		"enum gains":      {"{enum: [a]}", "{enum: [b, a]}", "", "fail response-enums"},
		"enum imposed":    {"{type: string}", "{enum: [a]}", "warn input-enums", ""},
		"enum as a union": {"{enum: [a, b]}", "{oneOf: [{const: b}, {const: a}]}", "", ""},
		"enum opened":     {"{enum: [a, b]}", "{anyOf: [{enum: [a]}, {type: string}]}", "", ""},

		"maximum lowered":   {"{maximum: 10}", "{maximum: 9.5}", "fail input-bounds", ""},
		"bounds widened":    {"{minimum: 1, maximum: 10}", "{minimum: 0}", "", ""},
		"bound made open":   {"{minimum: 0}", "{exclusiveMinimum: 0}", "fail input-bounds", ""},
		"bound respelled":   {"{type: integer, exclusiveMinimum: 0}", "{type: integer, minimum: 1}", "", ""},
		"length imposed":    {"{type: string}", "{type: string, maxLength: 5}", "fail input-bounds", ""},
		"nominal limits":    {"{type: string}", "{type: string, minLength: 0, maxLength: 2147483647}", "", ""},
		"coarser multiple":  {"{multipleOf: 2}", "{multipleOf: 4}", "fail input-bounds", ""},
		"finer multiple":    {"{multipleOf: 4}", "{multipleOf: 2}", "", ""},
		"unique items":      {"{type: array}", "{type: array, uniqueItems: true}", "fail input-bounds", ""},
		"pattern changed":   {"{pattern: a}", "{pattern: b}", "warn input-bounds", ""},
		"object made close": {"{additionalProperties: true}", "{additionalProperties: false}", "fail input-bounds", ""},

		"variants reordered": {"{oneOf: [@Cat, @Dog]}", "{oneOf: [@Dog, @Cat]}", "", ""},
		"variant added":      {"@Cat", "{oneOf: [@Dog, @Cat]}", "", ""},
		"variant gone":       {"{oneOf: [@Cat, @Dog]}", "@Dog", "fail input-types", ""},
		"variant inlined":    {"{oneOf: [@Cat, @Dog]}", "{oneOf: [{required: [barks], properties: {barks: {type: boolean}}}, @Cat]}", "", ""},
		"variant changed":    {"{oneOf: [@Cat, {properties: {a: {}, b: {}}}]}", "{oneOf: [@Cat, {properties: {a: {}}}]}", "fail request-properties", "fail response-properties"},
		"type added":         {"{type: string}", "{anyOf: [{type: string}, {type: integer}]}", "", "fail response-types"},
		"types as a union":   {"{type: [string, integer]}", "{anyOf: [{type: string}, {type: integer}]}", "", ""},
		"union as types":     {"{anyOf: [{type: string}, {type: integer}]}", "{type: [string, integer]}", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			want(t, compare(t, around(tc.was, true), around(tc.is, true)), tc.request)
			want(t, compare(t, around(tc.was, false), around(tc.is, false)), tc.response)
		})
	}
}

func TestAChangeIsNamedOnceByTheShortestWay(t *testing.T) {
	t.Parallel()
	was, is := "{properties: {next: @Value, rows: {items: {properties: {a: {}, b: {}}}}}}", "{properties: {next: @Value, rows: {items: {properties: {a: {}}}}}}"
	found := compare(t, around(was, false), around(is, false)).Case("compat/response-properties", "POST /values").Findings
	if len(found) != 1 || found[0].Cause != "response.rows[].b is gone" {
		t.Errorf("findings are %+v", found)
	}
}
