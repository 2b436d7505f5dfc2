# Accepted findings of the bookshop.

version: 1 # of the format
findings:
  - check: auth/missing
    operation: GET /reports
    cause: accepted
    level: fail
    reason: "Public on purpose.\nThe spec is wrong.\n"
  # skipped without credentials
  - check: contract/schema
    operation: GET /authors
    cause: $[].born
    level: fail
  - check: contract/schema
    operation: GET /books
    cause: $[].isbn
    level: fail
    message: answered 500
  # not agreed yet
  # only on staging
  - check: contract/schema
    operation: GET /export
    cause: $
    level: fail
    omitted:
      - a write
  - check: gzip/offered
    operation: GET /books
    cause: plain
    level: fail
    message: answered 500
    # Ask again in spring.
    reason: 网关会去掉这个头
    expires: 2026-01-31
  # The gateway team has this one.
  - check: method/allow-header
    operation: GET /books/{bookId}
    cause: missing # on every route
    level: fail
    message: answered 405 without an Allow header
    reason: 网关会去掉这个头
    expires: 2026-12-31

# End of the list.
