# Every later apiconform has to read this file as it stands.
version: 1
description: The café team's guideline.
extends: house
envelope:
  items: data.records
  total: pagination.total
checks:
  gzip/offered: off
  gzip: fail
  body/key-case:
    level: warn
    source: Team guide, 4.2
    case: snake
    allow+: [ETag, 007]
  test/kinds:
    level: fail
    strict: true
    limit: 1000
    statuses: [400, 422, 5xx]
    within: 500ms
    shape: '^v\d+$'
    schema: {type: object, required: [code]}
    coerced: off
  custom/request-id: warn
rules:
  - id: trace-id
    doc: Errors can be found in the logs.
    source: Team guide, 7
    on: 4xx
    method: [get, POST]
    paths: /books/**
    tag: public
    path: traceId
    type: string
    matches: ^[0-9a-f]+$
    optional: true
  - {id: no-banner, level: warn, header: X-Powered-By, absent: true}
  - {id: no-cursor, path: cursor, equals: null}
  - {id: is-object, schema: {type: object}}
