version: 1
findings:
  - check: contract/schema
    operation: GET /authors/{id}
    cause: $.born
    level: fail
    message: answered with a number at $.born, where the schema has a string
    omitted: [no record could be created]
  # The gateway team has this one.
  - check: gzip/offered
    operation: GET /books
    cause: plain
    level: warn
    message: sent 4096 bytes without gzip
    reason: 网关会压缩
    expires: 2027-03-31
