version: 1
description: A {status, timestamp, result} envelope, with signed requests.

envelope: {data: result}

checks:
  # Paths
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

  # Methods
  design/method-use: fail
  design/no-body: {level: fail, methods: [DELETE]}
  design/action-methods: {level: warn, methods: [POST, PUT, PATCH]}
  design/action-form: {level: warn, form: verb}
  design/read-by-post: {level: fail, endings: [query, list, count]}
  envelope/count:
    level: fail
    schema: {properties: {result: {type: object, required: [count], properties: {count: {type: [integer, string]}}}}}
  design/partial-update: warn
  design/body-inputs: warn

  # Batches
  design/path-ids: {level: fail, max: 5}
  design/batch-route: {level: fail, take-ids: [POST batch-delete], take-resources: [POST batch-create, PUT batch-update, PATCH batch-update]}
  lifecycle/batch: {level: fail, most-ids: 5}

  # Inputs and data
  design/request-media: {level: fail, types: [application/json]}
  design/response-media: {level: fail, types: [application/json]}
  envelope/media-type: fail
  design/query-case: {level: fail, case: camel}
  design/key-case: {level: fail, case: camel}
  body/key-case: {level: fail, case: camel}
  pagination/required: fail
  auth/own-user: fail
  design/current-user: warn
  body/times: {level: warn, formats: [seconds, milliseconds]}
  design/time-inputs: {level: warn, format: unix}
  pagination/names: {level: warn, sets: [page limit offset]}
  pagination/search: {level: warn, inputs: [keyword]}
  pagination/projection: {level: warn, inputs: [whiteList]}

  # Envelope
  envelope/success:
    level: fail
    status: status
    schema:
      type: object
      required: [result]
      properties:
        result: {}
        status: &status {type: integer}
        timestamp: &timestamp {type: integer}
        exception: &exception {type: string}
        show: &show {enum: [0, 1, 2]}
  envelope/error:
    level: fail
    status: status
    schema:
      type: object
      required: [error, msg]
      properties: {error: {type: string}, msg: {type: string}, status: *status, timestamp: *timestamp, exception: *exception, show: *show}
  envelope/consistent: off
  envelope/list: {level: fail, schema: {properties: {result: {type: array}}}}
  envelope/item: {level: fail, schema: {properties: {result: {type: object}}}}
  lifecycle/returns: {level: fail, create: [resource], update: [resource], delete: [nothing, empty, job, marked]}

  # Statuses
  lifecycle/delete-again: {level: warn, statuses: [404], source: profile status-result}
  status/retired: warn
  # The guideline is silent on these two headers.
  method/allow-header: warn
  auth/challenge: warn
  method/head: warn
  status/allowed:
    level: warn
    statuses: [200, 201, 202, 204, 206, 301, 302, 304, 400, 401, 403, 404, 405, 406, 409, 410, 415, 422, 500, 501, 503]
  # Set always-200 to true for the reading "every success is 200".
  status/success: {level: fail, always-200: false}

  # Signing
  signing/required-headers: fail
  signing/stale: fail
  signing/replayed: fail
  signing/wrong-signature: fail
  signing/tampered-body: fail
  signing/extra-field: fail

  # Compatibility
  compat/required-inputs: {allow-default: true, source: profile status-result}
