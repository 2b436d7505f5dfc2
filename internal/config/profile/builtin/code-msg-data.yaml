version: 1
description: Resources plus actions, in a {code, msg, data} envelope.

envelope: {data: data, code: code, success: 0}

checks:
  # Paths
  design/path-prefix: {level: fail, pattern: '^(/[^/]+)?/api/v\d+[^/]*(/|$)', example: /api/v1 or /<project>/api/v1}
  design/path-case: {level: fail, case: snake}
  design/path-suffix: fail
  design/path-depth: {level: fail, max: 2}
  design/path-shape: fail
  design/noun-methods: {level: warn, methods: [GET]}
  design/action-methods: {level: warn, methods: [POST]}
  design/plural: warn
  status/shadowed: fail

  # Methods
  design/methods: {level: fail, methods: [GET, POST, PUT, DELETE]}
  design/no-body: {level: fail, methods: [GET]}
  design/request-media: {level: fail, types: [application/json, application/octet-stream], post-types: [multipart/form-data]}
  lifecycle/returns: {level: fail, create: [id], created: [resource]}

  # Statuses
  status/allowed:
    level: fail
    statuses: [400, 401, 403, 404, 405, 415, 500]
    get: [200]
    post: [200, 201, 202]
    put: [200, 202]
    delete: [202, 204]
  request: {statuses: [400], strict: true, source: profile code-msg-data}
  not-found: {statuses: [404], strict: true, source: profile code-msg-data}
  method/not-allowed: {strict: true}
  media/unsupported: {strict: true}
  media/not-acceptable: {statuses: [400], strict: true, source: profile code-msg-data}
  auth/missing: {strict: true}
  auth/invalid: {strict: true}
  # The guideline is silent on these two headers.
  method/allow-header: warn
  auth/challenge: warn
  method/head: warn

  # Envelope
  design/response-media: {level: fail, types: [application/json, application/octet-stream]}
  envelope/media-type: {level: fail, media: [json, application/octet-stream]}
  envelope/success:
    level: fail
    body-on: [200, 201]
    schema: &envelope
      type: object
      required: [code, msg]
      properties: {code: {type: integer, minimum: 0}, msg: {type: string}, data: {}}
  envelope/error: {level: fail, body-on: [400], schema: *envelope}
  envelope/consistent: off
  envelope/empty: fail
  envelope/null-data: warn
  body/language: {level: warn, language: zh, message: msg}

  # Data
  body/key-case: {level: fail, case: camel}
  body/large-integers: fail
  body/times: {level: fail, formats: [seconds, milliseconds, local]}
  design/time-inputs: {level: fail, format: unix}
  body/abbreviations: {level: warn, allow: [msg]}

  # Paging
  pagination/past-last: {expect: last, source: profile code-msg-data}
  pagination/size-limit: {no-magic: true, source: profile code-msg-data}
  pagination/below-first: {statuses: [400], source: profile code-msg-data}

  # Headers
  design/security-scheme: {level: fail, kinds: [http]}
  auth/form: fail
  cors/preflight: {required: true, any-origin: true, source: profile code-msg-data}
  cors/methods: {methods: [GET, POST, PUT, DELETE, OPTIONS], source: profile code-msg-data}
  cache/marked: warn
