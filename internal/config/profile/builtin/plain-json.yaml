version: 1
description: Bare resources, and {error} on failure.

checks:
  # Addresses
  transport/https: fail
  design/https: fail
  design/path-prefix: {level: warn, or-host: '^api\.'}
  design/path-version: warn
  design/plural: warn
  design/no-verbs: warn
  design/security-scheme: {level: warn, kinds: [oauth2, bearer]}

  # Bodies
  design/request-media: {level: warn, types: [application/json, application/octet-stream, multipart/form-data]}
  design/response-media: {level: warn, types: [application/json, application/octet-stream, application/pdf, application/zip, text/csv, image/*]}
  envelope/media-type: {level: warn, downloads: true, media: [json, application/octet-stream, application/pdf, application/zip, text/csv]}
  envelope/success: fail
  envelope/list: {level: warn, schema: {type: array}}
  envelope/item: {level: warn, schema: {type: object}}
  lifecycle/returns: {level: warn, create: [resource, nothing], update: [resource, nothing], delete: [nothing, empty]}
  envelope/error:
    level: warn
    schema: {type: object, required: [error], properties: {error: {type: string}}}
  envelope/consistent: off

  # Statuses
  method/not-allowed: {strict: true}
  media/unsupported: {strict: true}
  not-found: {strict: true}
  auth/missing: {strict: true}
  auth/invalid: {strict: true}
  cache/precondition: {strict: true}
  media/not-acceptable: {level: warn, must-refuse: true, source: profile plain-json}
  status/allowed: {level: warn, never: [302]}
  status/success: {level: warn, create: [201, 202, 204]}
  lifecycle/replace: {whole: true, whole-level: warn}
  # The guideline is silent on WWW-Authenticate and HEAD.
  auth/challenge: warn
  method/head: warn

  # Lists and links
  pagination/names: {level: warn, sets: [limit offset page per_page]}
  body/root-links: warn
