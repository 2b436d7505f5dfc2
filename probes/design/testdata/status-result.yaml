checks:
  design/path-case: {level: fail, case: kebab}
  design/path-normalized: fail
  design/path-suffix: fail
  design/adjacent-parameters: fail
  design/crud-verb: {level: warn, allow: [list, batch-create, batch-update, batch-delete]}
  design/path-prefix: {level: warn, pattern: '^/api/[^/]+/v\d+[^/]*(/|$)', example: /api/<app>/<version>}
  design/plural: warn
  design/vague-name: warn
  design/pinyin: warn
  design/path-depth: {level: warn, max: 2}
  design/method-use: fail
  design/no-body: {level: fail, methods: [DELETE]}
  design/action-methods: {level: warn, methods: [POST, PUT, PATCH]}
  design/action-form: {level: warn, form: verb}
  design/read-by-post: {level: fail, endings: [query, list, count]}
  design/partial-update: warn
  design/body-inputs: warn
  design/batch-route: {level: fail, take-ids: [POST batch-delete], take-resources: [POST batch-create, PUT batch-update, PATCH batch-update]}
  design/path-ids: {level: fail, max: 5}
  design/request-media: {level: fail, types: [application/json]}
  design/response-media: {level: fail, types: [application/json]}
  design/query-case: {level: fail, case: camel}
  design/current-user: warn
  design/time-inputs: {level: warn, format: unix}
