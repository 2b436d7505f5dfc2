checks:
  design/https: fail
  design/request-media: {level: fail, types: [application/json]}
  design/path-case: {level: fail, case: kebab}
  design/plural: warn
  design/action-form: {level: warn, form: actions}
  design/path-depth: {level: warn, max: 2}
  design/time-inputs: {level: fail, format: rfc3339}
  design/spec-version: fail
  design/schemas: fail
  design/summary: warn
  design/stability: {level: warn, values: [prototype, development, production]}
