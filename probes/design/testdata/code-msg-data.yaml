checks:
  design/path-prefix: {level: fail, pattern: '^(/[^/]+)?/api/v\d+[^/]*(/|$)', example: /api/v1 or /<project>/api/v1}
  design/path-case: {level: fail, case: snake}
  design/path-suffix: fail
  design/path-depth: {level: fail, max: 2}
  design/path-shape: fail
  design/plural: warn
  design/noun-methods: {level: warn, methods: [GET]}
  design/action-methods: {level: warn, methods: [POST]}
  design/methods: {level: fail, methods: [GET, POST, PUT, DELETE]}
  design/no-body: {level: fail, methods: [GET]}
  design/request-media: {level: fail, types: [application/json, application/octet-stream], post-types: [multipart/form-data]}
  design/response-media: {level: fail, types: [application/json, application/octet-stream]}
  design/time-inputs: {level: fail, format: unix}
  design/security-scheme: {level: fail, kinds: [http]}
