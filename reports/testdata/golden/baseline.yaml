# Findings that do not fail the gate. "apiconform run --update-baseline" keeps
# this list current. An entry may be given a "reason" and a last day, as in
# "expires: 2027-03-31"; an update keeps those, and comments.

version: 1
findings:
  - check: contract/schema
    operation: GET /authors/{id}
    cause: $.born
    level: fail
    message: answered with a number at $.born, where the schema has a string
  - check: gzip/offered
    operation: GET /books
    cause: plain
    level: warn
    message: sent 4096 bytes without gzip
  - check: method/allow-header
    operation: GET /authors/{id}
    cause: missing
    level: fail
    message: answered 405 without an Allow header
  - check: method/allow-header
    operation: GET /books/{bookId}
    cause: missing
    level: fail
    message: answered 405 without an Allow header
  - check: request/missing-required
    operation: POST /books
    cause: body.author
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.isbn
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.pages
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.price
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.publisher
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.stock
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.title
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: body.year
    level: fail
    message: accepted an invalid request with 201
  - check: request/missing-required
    operation: POST /books
    cause: crash
    level: fail
    message: crashed with 500
