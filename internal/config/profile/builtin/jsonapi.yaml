version: 1
description: The JSON:API format.

envelope: {data: data, items: data}

checks:
  design/request-media: {level: fail, types: &media [application/vnd.api+json], source: &negotiation 'JSON:API, Content Negotiation'}
  design/response-media: {level: fail, types: *media, source: *negotiation}
  envelope/media-type: {level: fail, media: *media, source: *negotiation}
  header/foreign-parameter: {level: fail, media: *media, source: *negotiation}

  envelope/success:
    level: fail
    source: JSON:API, Document Structure
    body-on: [200, 201]
    schema:
      type: object
      anyOf: [{required: [data]}, {required: [meta]}, &extended {not: {propertyNames: {pattern: '^(@|[^:]*$)'}}}]
      dependentRequired: {included: [data]}
      properties:
        errors: false
        meta: {type: object}
        links: {type: object}
        jsonapi: {type: object}
        data:
          if: {type: array}
          then:
            items: &resource
              type: object
              required: [type, id]
              properties:
                type: {type: string}
                id: {type: string}
                attributes: {type: object, properties: {id: false, type: false}}
                relationships:
                  type: object
                  properties: {id: false, type: false}
                  # Neither @-members nor those of extensions are relationships.
                  patternProperties: {'^@|:': true}
                  additionalProperties:
                    type: object
                    anyOf: [{required: [links]}, {required: [data]}, {required: [meta]}, *extended]
          else: {if: {type: 'null'}, else: *resource}
        included: {type: array, items: *resource}
  body/foreign-keys: {level: warn, source: 'JSON:API, Attributes'}

  envelope/list: {level: fail, schema: {properties: {data: {type: array}}}, source: &fetching 'JSON:API, Fetching Resources'}
  envelope/item: {level: fail, schema: {properties: {data: {type: [object, 'null']}}}, source: *fetching}
  not-found/id: {statuses: [404], strict: true, source: *fetching}
  pagination/sort: {level: fail, source: 'JSON:API, Sorting'}
  design/query-pattern:
    level: fail
    source: JSON:API, Query Parameters
    pattern: '^(include|sort)$|^(fields|page|filter)(\[|$)|^[a-z]*[^a-z\[]'
    example: include, sort, fields, page, filter, or a name with a character outside a-z

  design/methods: {level: warn, methods: [GET, POST, PATCH, DELETE], source: &writing 'JSON:API, Creating, Updating and Deleting Resources'}
  status/success: {level: fail, read: [200], create: [201, 202, 204], patch: [200, 202, 204], delete: [200, 202, 204], source: *writing}

  # An error need not come with a document.
  envelope/error:
    level: warn
    source: JSON:API, Error Objects
    media: *media
    body-on: []
    status: errors.#.status
    schema: {type: object, required: [errors], properties: {data: false}}
  envelope/consistent: off

rules:
  - id: error-objects
    doc: errors is an array of objects whose standard members have their types.
    source: JSON:API, Error Objects
    on: 4xx
    path: errors
    optional: true
    schema:
      type: array
      items:
        type: object
        minProperties: 1
        properties:
          status: {type: string}
          code: {type: string}
          title: {type: string}
          detail: {type: string}
          source: {type: object}
          meta: {type: object}
  - id: location
    level: warn
    doc: A 201 says in Location where the resource is.
    source: JSON:API, Creating Resources
    on: 201
    header: Location
