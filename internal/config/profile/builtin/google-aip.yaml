version: 1
description: Google's API Improvement Proposals, as they show over HTTP and JSON.

checks:
  # Resources
  design/path-case: {level: fail, case: camel, source: 'AIP-122, AIP-136'}
  design/plural: {level: fail, strict: true, source: AIP-122}
  design/adjacent-parameters: {level: warn, source: AIP-122}
  body/members: {level: fail, names: [name], source: AIP-122}
  design/enum-case: {level: fail, case: upper-snake, source: AIP-126}
  body/times: {level: warn, formats: [rfc3339], source: AIP-142}

  # Methods
  design/method-use: {level: fail, source: AIP-132 to AIP-135}
  design/no-body: {level: fail, methods: [GET, DELETE], source: 'AIP-132, AIP-135, AIP-136'}
  design/methods: {level: warn, methods: [GET, POST, PATCH, DELETE], source: AIP-134}
  envelope/list: {level: fail, schema: {type: object}, source: AIP-132}
  not-found/id: {statuses: [404], strict: true, source: 'AIP-134, AIP-135'}
  lifecycle/delete-again: {level: warn, statuses: [404], source: AIP-135}
  design/action-form: {level: fail, strict: true, form: colon, source: AIP-136}
  design/action-methods: {level: fail, strict: true, methods: [POST], source: AIP-136}

  # Pages
  pagination/required: {level: fail, source: AIP-158}
  pagination/names: {level: fail, sets: [pageSize pageToken skip, page_size page_token skip], source: 'AIP-132, AIP-158'}
  pagination/defaults: {needs-default: true, source: AIP-158}
  pagination/size-limit: {zero: served, negative: refused, too-high: served, source: AIP-158}
  design/optional-query: {level: fail, names: [page_size, page_token], source: AIP-158}

  # Errors
  envelope/error:
    level: fail
    source: AIP-193
    status: error.code
    schema:
      type: object
      required: [error]
      properties:
        error:
          type: object
          required: [code, message, status]
          properties:
            code: {type: integer}
            message: {type: string}
            details: {type: array, items: {type: object, required: ['@type']}}
            status:
              enum: [CANCELLED, UNKNOWN, INVALID_ARGUMENT, DEADLINE_EXCEEDED, NOT_FOUND, ALREADY_EXISTS, PERMISSION_DENIED, RESOURCE_EXHAUSTED,
                     FAILED_PRECONDITION, ABORTED, OUT_OF_RANGE, UNIMPLEMENTED, INTERNAL, UNAVAILABLE, DATA_LOSS, UNAUTHENTICATED]
  envelope/consistent: off
  # No canonical code maps to 405, 406, 412 or 415. INVALID_ARGUMENT maps to 400, ABORTED to 409, UNIMPLEMENTED to 501.
  request: {statuses: [400], strict: true, source: AIP-193}
  method/not-allowed: {statuses: [400, 404, 405, 501], source: AIP-193}
  media/unsupported: {statuses: [400, 415], source: AIP-193}
  media/not-acceptable: {statuses: [400, 406], source: AIP-193}
  cache/precondition: {statuses: [409, 412], source: 'AIP-134, AIP-135'}

rules:
  - id: error-info
    doc: An error's details hold exactly one ErrorInfo, with a domain and a reason in UPPER_SNAKE_CASE.
    source: AIP-193
    on: 4xx
    path: error
    optional: true
    schema:
      required: [details]
      properties:
        details:
          maxContains: 1
          contains:
            required: ['@type', reason, domain]
            properties:
              '@type': {const: type.googleapis.com/google.rpc.ErrorInfo}
              reason: {type: string, maxLength: 63, pattern: '^[A-Z][A-Z0-9_]+[A-Z0-9]$'}
