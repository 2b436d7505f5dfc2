checks:
  design/https: fail
  design/path-prefix: {level: warn, or-host: '^api\.'}
  design/path-version: warn
  design/plural: warn
  design/no-verbs: warn
  design/security-scheme: {level: warn, kinds: [oauth2, bearer]}
  design/request-media: {level: warn, types: [application/json, application/octet-stream, multipart/form-data]}
  design/response-media: {level: warn, types: [application/json, application/octet-stream, application/pdf, application/zip, text/csv, image/*]}
