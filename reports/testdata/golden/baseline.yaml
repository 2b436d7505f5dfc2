# Findings that do not fail the gate. "apiconform run --update-baseline" keeps
# this list current. An entry may be given a "reason" and a last day, as in
# "expires: 2027-03-31"; an update keeps those, and comments.

version: 2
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
    level: fail
    message: answered 405 without an Allow header
    causes:
      missing:
        - GET /authors/{id}
        - GET /books/{bookId}
  - check: request/missing-required
    level: fail
    message: accepted an invalid request with 201
    causes:
      body.author: POST /books
      body.isbn: POST /books
      body.pages: POST /books
      body.price: POST /books
      body.publisher: POST /books
      body.stock: POST /books
      body.title: POST /books
      body.year: POST /books
  - check: request/missing-required
    operation: POST /books
    cause: crash
    level: fail
    message: crashed with 500
