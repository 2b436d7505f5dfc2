version: 1
description: Every error is a problem details object, as RFC 9457 defines it.

checks:
  envelope/error: {level: fail, media: [application/problem+json], source: 'RFC 9457, 3'}
  envelope/consistent: off

rules:
  - id: problem-type
    level: warn
    doc: A problem's type is an absolute URI, or else a full path.
    source: RFC 9457, 3.1.1
    on: 4xx
    path: type
    optional: true
    schema: &reference {pattern: '^([A-Za-z][A-Za-z0-9+.-]*:|/)\S*$'}
  - id: problem-instance
    level: warn
    doc: A problem's instance is an absolute URI, or else a full path.
    source: RFC 9457, 3.1.5
    on: 4xx
    path: instance
    optional: true
    schema: *reference
