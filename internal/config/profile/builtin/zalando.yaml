version: 1
description: Zalando's RESTful API guidelines.
extends: problem-details

checks:
  # Security and compatibility
  design/secured: {level: fail, source: Zalando 104}
  design/security-scheme: {level: fail, kinds: [bearer, oauth2], source: Zalando 104}
  design/object-response: {level: fail, source: Zalando 110}
  design/open-objects: {level: fail, source: Zalando 111}
  design/path-version: {level: fail, forbidden: true, source: Zalando 115}
  compat: {source: Zalando 106}
  compat/input-enums: {level: warn, source: Zalando 107}
  compat/input-bounds: {level: warn, source: Zalando 107}
  compat/response-enums: {level: warn, source: Zalando 107}

  # URLs
  design/path-case: {level: fail, case: kebab, source: Zalando 129}
  design/query-case: {level: fail, case: snake, source: Zalando 130}
  design/plural: {level: warn, source: Zalando 134}
  design/path-prefix: {level: warn, forbidden: true, source: Zalando 135}
  design/path-normalized: {level: fail, source: Zalando 136}
  pagination/names: {level: fail, sets: [cursor offset limit], source: Zalando 137}
  design/no-verbs: {level: warn, source: Zalando 141}
  design/vague-name: {level: warn, source: Zalando 142}
  design/path-depth: {level: warn, max: 4, source: Zalando 147}
  pagination/required: {level: warn, source: Zalando 159}

  # JSON
  body/key-case: {level: fail, case: snake, source: Zalando 118}
  body/null-booleans: {level: fail, source: Zalando 122}
  envelope/empty: {level: warn, source: Zalando 124}
  body/times: {level: warn, formats: [rfc3339], source: Zalando 169}
  design/time-inputs: {level: warn, format: rfc3339, source: Zalando 169}
  design/enum-case: {level: warn, case: upper-snake, source: Zalando 240}

  # Statuses and errors
  status/allowed:
    level: warn
    source: Zalando 150
    statuses: [200, 201, 202, 204, 207, 304, 400, 401, 403, 404, 405, 406, 409, 410, 411, 412, 415, 423, 428, 429, 431, 500, 501, 502, 503, 504, 507]
  envelope/error: {source: Zalando 176}
  envelope/no-trace: {level: fail, source: Zalando 177}

rules:
  - id: location
    level: warn
    doc: A 201 says in Location where the resource is.
    source: Zalando 150
    on: 201
    method: POST
    header: Location
