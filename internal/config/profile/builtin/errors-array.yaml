version: 1
description: 'Platform style, with {errors: [...]} on failure.'

checks:
  # Transport and headers
  transport/https: fail
  transport/plain: fail
  design/https: fail
  header/version: fail
  header/request-id: {level: fail, name: X-Request-Id, uuid: true}
  header/language: {level: fail, message: errors.#.message}
  auth/channels: {level: fail, headers: [authentication], cookies: [authentication]}
  auth/admin-key: {level: fail, header: X-Admin-Key}
  lifecycle/alias: fail

  # Names
  design/request-media: {level: fail, types: [application/json]}
  design/path-case: {level: fail, case: kebab}
  design/key-case: {level: fail, case: camel}
  body/key-case: {level: fail, case: camel}
  design/plural: warn
  design/action-form: {level: warn, form: actions}
  design/path-depth: {level: warn, max: 2}

  # Statuses
  status/success: {level: fail, read: [200], create: [201, 202], replace: [200, 202], patch: [200, 202], delete: [200, 202]}
  envelope/success: {level: fail, body-on: [200, 201]}
  # An answer without a body is left to the two checks above.
  lifecycle/returns:
    level: fail
    create: [resource, nothing]
    update: [resource, nothing]
    delete: [resource, nothing]
    accepted: [nothing, empty]
  auth/missing: {strict: true}
  auth/invalid: {strict: true}
  auth/forbidden: {strict: true}
  not-found: {strict: true}
  # The guideline is silent on these two headers.
  method/allow-header: warn
  auth/challenge: warn
  method/head: warn

  # Resources
  body/id: fail
  body/uuid: warn
  body/times: {level: fail, formats: [utc]}
  design/time-inputs: {level: fail, format: rfc3339}
  body/time-zone: fail
  body/members: {level: warn, names: [createdAt, updatedAt]}
  body/foreign-keys: warn
  body/minified: warn

  # Errors
  envelope/error:
    level: fail
    headers: [errors.#.requestId=X-Request-Id]
    schema:
      type: object
      required: [errors]
      properties:
        errors:
          type: array
          minItems: 1
          items:
            type: object
            required: [requestId, type, serviceType, message, isSentry, throwedAt]
            properties:
              requestId: {type: string}
              type: {type: string, pattern: '^[A-Z][A-Z0-9]*(_[A-Z0-9]+)*$'}
              serviceType: {type: string}
              message: {type: string}
              isSentry: {type: boolean}
              throwedAt: {type: string, format: date-time}
  envelope/consistent: off

  # The service and its spec
  status/endpoint: {level: fail, path: /api/status}
  design/spec-version: fail
  design/schemas: fail
  design/summary: warn
  design/stability: {level: warn, values: [prototype, development, production]}
