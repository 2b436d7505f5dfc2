checks:
  design/path-prefix: {level: fail, pattern: '/api/v\d+[^/]*(/|$)', example: /api/v<version>}
  design/optional-query: fail
  design/plural: warn
  design/method-use: fail
  design/url-length: {level: warn, max: 2048}
