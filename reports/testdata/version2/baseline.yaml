# Accepted when the gate went in.

version: 2
findings:
  # The gateway answers these.
  - check: auth/challenge
    operations: '*'
    cause: no WWW-Authenticate
    level: fail
    impact: manners
    message: answered 401 without a WWW-Authenticate header
    expires: 2027-03-31
    found: 23
    except:
      - GET /legacy/{id}
    omitted:
      - the operation was not reached
  - check: auth/missing
    operations: GET /public
    cause: 'accepted: no credentials'
    level: fail
    reason: 这些接口是公开的
  - check: contract/schema
    operation: GET /books
    cause: 200 $[*].price type
    level: fail
  - check: contract/schema
    kind: null where the schema allows none
    level: fail
    members:
      Author.born: GET /authors, 200 $[*].born type # unknown for some
      Book.isbn: GET /books/{id}, 200 $.isbn type
  - check: request/parameter
    level: fail
    message: answered 500
    reason: the next version of the router checks ranges
    causes:
      'crash: path id overflow type': DELETE /books/{id}
      'crash: query page overflow type':
        - GET /authors
        # Seen in production too.
        - GET /books
    omitted:
      DELETE /books/{id}: it could change a record that the run did not create
  - check: request/wrong-type
    operations: '*'
    kind: 'accepted: null for an optional member in the body'
    level: warn
    impact: contract
    found: 12
    except:
      - POST /orders
