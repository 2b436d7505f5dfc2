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
