# What `apiconform profiles FILE` printed, without its comments. Teams start their own profiles from that.
version: 1
description: The café team's guideline.
extends: http
envelope:
  data: data
  items: data.records
  total: data.total
  code: code
  success: 0
checks:
  auth/admin-key:
    level: off
    statuses: [400, 401, 403]
    strict: false
    header: null
  auth/challenge: fail
  auth/channels:
    level: off
    headers: null
    cookies: null
  auth/forbidden:
    level: fail
    statuses: [403, 404]
    strict: false
  auth/form:
    level: fail
    statuses: [400, 401, 403]
    strict: false
  auth/invalid:
    level: fail
    statuses: [401]
    strict: true
  auth/missing:
    level: fail
    statuses: [401]
    strict: true
  auth/own-user: off
  body/abbreviations:
    level: warn
    allow: [msg]
  body/foreign-keys:
    level: off
    allow: null
  body/id:
    level: off
    name: null
  body/key-case:
    level: warn
    source: Team guide, 4.2
    case: snake
    allow: [ETag]
  body/language:
    level: warn
    language: zh
    message: msg
  body/large-integers:
    level: fail
    allow: null
  body/members:
    level: off
    names: null
  body/minified: off
  body/null-booleans:
    level: off
    allow: null
  body/root-links: off
  body/time-zone: off
  body/times:
    level: fail
    formats: [seconds, milliseconds, local]
    allow: null
  body/uuid:
    level: off
    name: null
  cache/marked: warn
  cache/not-modified: fail
  cache/precondition:
    level: fail
    statuses: [412]
    strict: false
  compat/base-path: fail
  compat/credentials: fail
  compat/input-bounds: fail
  compat/input-enums: fail
  compat/input-types: fail
  compat/media-types: fail
  compat/operations:
    level: fail
    allow-deprecated: null
  compat/parameters: fail
  compat/request-properties: fail
  compat/required-inputs: fail
  compat/response-enums: warn
  compat/response-guarantees: fail
  compat/response-properties: fail
  compat/response-types: fail
  compat/statuses: fail
  contract/content-type: fail
  contract/headers: fail
  contract/no-server-error: fail
  contract/response-time:
    level: off
    limit: null
  contract/schema: fail
  contract/status: fail
  contract/valid-accepted: fail
  contract/write-only: fail
  cors/credentials: warn
  cors/headers: fail
  cors/methods:
    level: fail
    source: profile code-msg-data
    methods: [GET, POST, PUT, DELETE, OPTIONS]
  cors/preflight:
    level: fail
    source: profile code-msg-data
    required: true
    any-origin: true
  cors/response: fail
  cors/vary: warn
  design/action-form:
    level: off
    form: null
    allow: null
  design/action-methods:
    level: warn
    methods: [POST]
    allow: null
  design/adjacent-parameters:
    level: off
    allow: null
  design/batch-route:
    level: off
    take-ids: null
    take-resources: null
    allow: null
  design/body-inputs:
    level: off
    allow: null
  design/crud-verb:
    level: off
    allow: null
  design/current-user:
    level: off
    allow: null
  design/enum-case:
    level: off
    case: null
    allow: null
  design/https: off
  design/method-use:
    level: off
    allow: null
  design/methods:
    level: fail
    methods: [GET, POST, PUT, DELETE]
    allow: null
  design/no-body:
    level: fail
    methods: [GET]
    allow: null
  design/no-verbs:
    level: off
    allow: null
  design/noun-methods:
    level: warn
    methods: [GET]
    allow: null
  design/object-response:
    level: off
    allow: null
  design/open-objects:
    level: off
    allow: null
  design/optional-query:
    level: off
    names: null
    allow: null
  design/partial-update:
    level: off
    allow: null
  design/path-case:
    level: fail
    case: snake
    allow: null
  design/path-depth:
    level: fail
    max: 2
    allow: null
  design/path-ids:
    level: off
    max: null
    allow: null
  design/path-normalized:
    level: off
    allow: null
  design/path-prefix:
    level: fail
    pattern: ^(/[^/]+)?/api/v\d+[^/]*(/|$)
    example: /api/v1 or /<project>/api/v1
    or-host: null
    forbidden: null
    allow: null
  design/path-shape:
    level: fail
    allow: null
  design/path-suffix:
    level: fail
    allow: null
  design/path-version:
    level: off
    pattern: null
    forbidden: null
    allow: null
  design/pinyin:
    level: off
    allow: null
  design/plural:
    level: warn
    allow: null
  design/query-case:
    level: off
    case: null
    allow: null
  design/query-pattern:
    level: off
    pattern: null
    example: null
    allow: null
  design/read-by-post:
    level: off
    endings: null
    allow: null
  design/request-media:
    level: fail
    types: [application/json, application/octet-stream]
    post-types: [multipart/form-data]
    only: null
    allow: null
  design/response-media:
    level: fail
    types: [application/json, application/octet-stream]
    only: null
    allow: null
  design/schemas:
    level: off
    allow: null
  design/secured:
    level: off
    allow: null
  design/security-scheme:
    level: fail
    kinds: [http]
  design/spec-version:
    level: off
    pattern: null
  design/stability:
    level: off
    extensions: null
    values: null
  design/summary:
    level: off
    allow: null
  design/time-inputs:
    level: fail
    format: unix
    allow: null
  design/url-length:
    level: off
    max: null
    allow: null
  design/vague-name:
    level: off
    names: null
    allow: null
  envelope/consistent: off
  envelope/count:
    level: off
    schema: null
  envelope/empty: fail
  envelope/error:
    level: fail
    media: null
    schema:
      type: object
      required: [code, msg]
      properties:
        code:
          type: integer
          minimum: 0
        msg:
          type: string
        data: {}
    body-on: [400]
    status: null
    headers: null
  envelope/item:
    level: off
    schema: null
  envelope/list:
    level: off
    schema: null
  envelope/media-type:
    level: fail
    media: [json, application/octet-stream]
    downloads: null
  envelope/no-trace: warn
  envelope/null-data: warn
  envelope/problem: fail
  envelope/success:
    level: fail
    schema:
      type: object
      required: [code, msg]
      properties:
        code:
          type: integer
          minimum: 0
        msg:
          type: string
        data: {}
    body-on: [200, 201]
    status: null
    headers: null
  gzip/intact: fail
  gzip/offered:
    level: warn
    min-size: 2048
  gzip/refused: fail
  gzip/vary: warn
  header/foreign-parameter:
    level: off
    media: null
  header/language:
    level: off
    message: null
  header/request-id:
    level: off
    name: null
    uuid: null
  header/version: off
  lifecycle/alias: off
  lifecycle/async:
    level: fail
    limit: null
    job-id: null
    state: null
    running: null
    finished: null
    result: null
  lifecycle/batch:
    level: off
    list: null
    create: null
    update: null
    delete: null
    most-ids: null
  lifecycle/bulk-count: off
  lifecycle/callback:
    level: off
    limit: null
    name: null
  lifecycle/cascade: warn
  lifecycle/create:
    level: fail
    client-id: null
  lifecycle/delete:
    level: fail
    statuses: [404, 410]
    strict: null
  lifecycle/delete-again:
    level: fail
    statuses: [2xx, 404, 410]
    strict: false
    same: null
  lifecycle/fields:
    level: off
    names: null
  lifecycle/idempotency:
    level: fail
    returned: null
  lifecycle/patch: fail
  lifecycle/replace:
    level: fail
    whole: null
  lifecycle/returns:
    level: fail
    create: [id]
    created: [resource]
    update: null
    delete: null
    accepted: null
  lifecycle/safe-read: fail
  media/not-acceptable:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
    must-refuse: null
  media/parameters: fail
  media/unsupported:
    level: fail
    statuses: [415]
    strict: true
  method/allow-header: fail
  method/head: warn
  method/not-allowed:
    level: fail
    statuses: [405]
    strict: true
  not-found/id:
    level: fail
    source: profile code-msg-data
    statuses: [404]
    strict: true
  not-found/other-parent:
    level: fail
    source: profile code-msg-data
    statuses: [404]
    strict: true
  not-found/parent:
    level: fail
    source: profile code-msg-data
    statuses: [404]
    strict: true
  not-found/path:
    level: fail
    source: profile code-msg-data
    statuses: [404]
    strict: true
  pagination/below-first:
    level: fail
    source: profile code-msg-data
    statuses: [400]
  pagination/defaults:
    level: fail
    first-page: null
    needs-default: null
  pagination/echo:
    level: off
    position: null
    size: null
    sort: null
    order: null
    filters: null
  pagination/filter: warn
  pagination/names:
    level: warn
    sets: [page per_page]
  pagination/past-last:
    level: fail
    source: profile code-msg-data
    expect: last
  pagination/projection:
    level: off
    inputs: null
  pagination/required: off
  pagination/row-count:
    level: off
    path: null
  pagination/search:
    level: off
    inputs: null
  pagination/size: fail
  pagination/size-limit:
    level: fail
    source: profile code-msg-data
    most-rows: null
    no-magic: true
  pagination/sort: warn
  pagination/total: fail
  pagination/walk: fail
  request/constraint:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
  request/malformed-body:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
  request/missing-required:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
  request/parameter:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
  request/wrong-type:
    level: fail
    source: profile code-msg-data
    statuses: [400]
    strict: true
  signing/extra-field: off
  signing/replayed:
    level: off
    statuses: [400, 401, 403]
    strict: false
  signing/required-headers:
    level: off
    statuses: [400, 401, 403]
    strict: false
  signing/stale:
    level: off
    statuses: [400, 401, 403]
    strict: false
  signing/tampered-body:
    level: off
    statuses: [400, 401, 403]
    strict: false
  signing/wrong-signature:
    level: off
    statuses: [400, 401, 403]
    strict: false
  status/allowed:
    level: fail
    statuses: [400, 401, 403, 404, 405, 415, 500]
    get: [200]
    post: [200, 201, 202]
    put: [200, 202]
    patch: null
    delete: [202, 204]
    never: null
  status/endpoint:
    level: off
    path: null
  status/retired: off
  status/shadowed: fail
  status/success:
    level: off
    read: null
    create: null
    replace: null
    patch: null
    delete: null
    always-200: null
  transport/https:
    level: off
    loopback: null
  transport/plain:
    level: off
    loopback: null
rules:
  - id: trace-id
    level: fail
    source: Team guide, 7
    doc: Errors can be found in the logs.
    on: 4xx
    method: [GET, POST]
    paths: /books/**
    tag: public
    path: traceId
    type: string
    matches: ^[0-9a-f]+$
    optional: true
  - id: no-banner
    level: warn
    header: X-Powered-By
    absent: true
  - id: first-page
    level: fail
    path: page
    equals: 1
  - id: is-object
    level: fail
    schema:
      type: object
