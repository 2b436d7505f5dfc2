version: 1
description: Every answer is 200, and a business code in its body tells the outcome.

# The run learns the codes. To state them, extend this profile and give `envelope`.

checks:
  status/error-under-2xx: off
  # A router turns an unknown path or method away before any handler sees it.
  status/allowed: {level: fail, statuses: [200], undocumented: [404, 405]}
  envelope/code: fail
  method/allow-header: warn
  auth/challenge: warn
  method/head: warn
