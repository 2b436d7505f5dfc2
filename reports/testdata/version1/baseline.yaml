# Accepted findings of the bookshop.

version: 1 # of the format
findings:
  # The gateway team has this one.
  - check: method/allow-header
    operation: GET /books/{id}
    cause: missing # on every route
    level: fail
    message: answered 405 without an Allow header
    reason: &gateway 网关会去掉这个头
    expires: 2026-12-31

  - check: gzip/offered
    operation: GET /books
    cause: plain
    level: warn
    # Ask again in spring.
    reason: *gateway
    expires: "2026-01-31"

  # Goes with its entry.
  - check: contract/schema
    operation: GET /books
    cause: $[].price
  - {check: contract/schema, operation: GET /authors, cause: "$[].born"} # skipped without credentials
  - check: contract/schema
    operation: GET /export
    cause: $
    expires: # not agreed yet
    omitted:
      - a write # only on staging
  - check: auth/missing
    operation: GET /reports
    cause: accepted
    reason: |
      Public on purpose.
      The spec is wrong.

# End of the list.
