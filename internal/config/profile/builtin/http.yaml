version: 1
description: What HTTP and the service's own spec ask for, and nothing else.

checks:
  spec/valid: warn

  contract/valid-accepted: fail
  contract/no-server-error: fail
  contract/edge-values: fail
  contract/status: fail
  contract/refusal-status: warn
  contract/content-type: fail
  contract/schema: fail
  contract/xml: fail
  contract/unnamed-members: off
  contract/headers: fail
  contract/write-only: fail
  contract/response-time: off

  request/malformed-body: {level: fail, statuses: [400], strict: false}
  request/wrong-type: {level: fail, statuses: [400, 422], strict: false}
  request/missing-required: {level: fail, statuses: [400, 422], strict: false}
  request/constraint: {level: fail, statuses: [400, 422], strict: false}
  request/parameter: {level: fail, statuses: [400, 422], strict: false}

  status/error-under-2xx: warn

  not-found/path: {level: fail, statuses: [404], strict: false}
  not-found/id: {level: fail, statuses: [404, 410], strict: false}
  not-found/parent: {level: fail, statuses: [404, 410], strict: false}
  not-found/other-parent: {level: fail, statuses: [404, 410], strict: false}
  not-found/reference: fail

  method/not-allowed: {level: fail, statuses: [405], strict: false}
  method/allow-header: fail
  method/head: fail

  media/unsupported: {level: fail, statuses: [415], strict: false}
  media/parameters: fail
  media/not-acceptable: {level: fail, statuses: [406], strict: false}

  pagination/defaults: fail
  pagination/size: fail
  pagination/size-limit: fail
  pagination/below-first: fail
  pagination/past-last: fail
  pagination/walk: fail
  pagination/total: fail
  pagination/sort: warn
  pagination/filter: warn

  gzip/offered: {level: warn, min-size: 2048}
  gzip/intact: fail
  gzip/refused: warn
  gzip/vary: warn

  cors/preflight: fail
  cors/methods: fail
  cors/headers: fail
  cors/response: fail
  cors/credentials: warn
  cors/cookies: fail
  cors/vary: warn

  envelope/consistent: warn
  envelope/problem: fail
  envelope/no-trace: warn

  auth/missing: {level: fail, statuses: [401], strict: false}
  auth/invalid: {level: fail, statuses: [401], strict: false}
  auth/challenge: fail
  auth/forbidden: {level: fail, statuses: [403, 404], strict: false}
  auth/schemes: {level: fail, statuses: [400, 401, 403], strict: false}
  auth/other-user: fail
  auth/admin-key: {level: off, statuses: [400, 401, 403], strict: false}
  auth/form: {level: off, statuses: [400, 401, 403], strict: false}

  cache/not-modified: fail
  cache/list-tag: fail
  cache/validators: fail
  cache/precondition: {level: fail, statuses: [412], strict: false}

  lifecycle/create: fail
  lifecycle/replace: fail
  lifecycle/patch: fail
  lifecycle/safe-read: fail
  lifecycle/delete: {level: fail, statuses: [404, 410]}
  lifecycle/delete-again: {level: fail, statuses: [2xx, 404, 410], strict: false}
  lifecycle/cascade: warn
  lifecycle/duplicate: fail
  lifecycle/delete-referred: fail
  lifecycle/clear: fail
  lifecycle/read-only: fail
  lifecycle/refused-write: fail
  lifecycle/list: fail
  lifecycle/async: fail
  lifecycle/idempotency: fail

  # These have cases only with --against.
  compat/operations: fail
  compat/base-path: fail
  compat/parameters: fail
  compat/request-properties: fail
  compat/required-inputs: fail
  compat/input-types: fail
  compat/input-enums: fail
  compat/input-bounds: fail
  compat/response-properties: fail
  compat/response-types: fail
  compat/response-guarantees: fail
  compat/response-enums: warn
  compat/statuses: fail
  compat/media-types: fail
  compat/credentials: fail

  signing/required-headers: {level: off, statuses: [400, 401, 403], strict: false}
  signing/stale: {level: off, statuses: [400, 401, 403], strict: false}
  signing/replayed: {level: off, statuses: [400, 401, 403], strict: false}
  signing/wrong-signature: {level: off, statuses: [400, 401, 403], strict: false}
  signing/tampered-body: {level: off, statuses: [400, 401, 403], strict: false}
