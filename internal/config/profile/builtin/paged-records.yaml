version: 1
description: 'Lists as {queryConditions, pagination, data: {size, records}}.'

envelope: {items: data.records}

checks:
  # Paths
  design/path-prefix: {level: fail, pattern: '/api/v(\d|alpha|beta|rc|preview|dev|test|next|latest|stable)[^/]*(/|$)', example: /api/v<version>}
  design/optional-query: fail
  design/plural: warn
  design/no-verbs: warn
  design/url-length: {level: warn, max: 2048}

  # Writes
  design/method-use: fail
  status/success: {level: fail, create: [201, 202], replace: [200], delete: [200, 204]}
  lifecycle/create: {client-id: true, source: profile paged-records}
  lifecycle/replace: {whole: true, source: profile paged-records}
  lifecycle/returns: {level: fail, create: [resource, job], delete: [nothing, ids]}
  lifecycle/delete-again: {same: true, strict: true, source: profile paged-records}
  lifecycle/bulk-count: warn
  # The guideline is silent on these two headers.
  method/allow-header: warn
  auth/challenge: warn
  method/head: warn

  # Lists
  pagination/defaults: {first-page: 1, needs-default: true, source: profile paged-records}
  pagination/row-count: {level: fail, path: data.size}
  pagination/names: {level: warn, sets: [pageStart pageSize]}
  envelope/list:
    level: warn
    schema:
      type: object
      required: [pagination, data]
      properties:
        queryConditions: {type: object}
        pagination: {type: object}
        data: {type: object, required: [size, records], properties: {size: {type: integer}, records: {type: array}}}
  pagination/echo:
    level: warn
    position: pagination.pageStart
    size: pagination.pageSize
    sort: pagination.sorting.orderBy
    order: pagination.sorting.order
    filters: queryConditions

  # Features, where the spec has them
  lifecycle/async: {job-id: jobId, running: [processing], finished: [finished], result: [location, url, uri, href, link], source: profile paged-records}
  lifecycle/callback: fail
  lifecycle/fields: fail
  lifecycle/idempotency: {returned: true, source: profile paged-records}
