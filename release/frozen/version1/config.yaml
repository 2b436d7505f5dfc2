# With the other configs in this folder, this has every key of version 1.
version: 1
base-url: https://staging.example.test/v1
spec: openapi.yaml
profile: plain-json
against: released.yaml
base-path: /v2
wait: 1m30s
origin: [https://app.example.test]
writes: none
allow-remote-refs: true
header: ["X-Tenant: 042"]
auth: harness:s3cret
cacert: ca.pem
cert: client.pem
key: client.key
insecure: true
proxy: http://proxy.example.test:3128
include-path: [/books]
exclude-path: [/books/*/cover]
include-method: [GET, POST]
exclude-method: [PATCH]
include-tag: [public]
exclude-tag: [internal]
include-operation-id: [listBooks]
exclude-operation-id: [resetAll]
exclude-deprecated: true
checks: [contract, gzip]
exclude-checks: [gzip/offered]
label-filter: "!tag:admin"
shard: 1/2
workers: 4
rate-limit: 100/m
request-timeout: 5s
max-time: 10m0s
max-creates: 50
max-spec-size: 64MB
max-response-size: 1MB
seed: 7
fail-on: warn
baseline: baseline.yaml
min-coverage: 92.5
junit: out/junit.xml
json: out/report.json
html: out/report.html
markdown: out/summary.md
sarif: out/report.sarif
har: out/run.har
values: {isbn: "0-306-40615-2", city: São Paulo}
operations:
  POST /books:
    values: {shelf: top}
    body: {title: Dune, tags: [sf], lent: true}
    statuses: [201, 303]
    allow: true
    id: book.id
    alias: book.slug
  listBooks:
    read-only: true
    privileged: true
    paging: {items: rows, total: count, next: links.next, cursor: after, size: first}
  GET /authors:
    paging: {page: p}
  GET /reviews:
    paging: {offset: skip}
  POST /logout:
    exclude: true
credentials:
  token: first-token
  basic: first:s3cret
  api-key: first-key
  schemes: {partner: partner-key}
  header: ["X-Role: owner"]
second-identity:
  command:
    run: [print-token, --guest]
    send-as: "X-Token: {token}"
signing:
  mode: rsa
  app-id: shop
  version: v1.10
  platform: web
  device-id: harness
  token: signing-token
  salt: pepper
  key: public.pem
  time-unit: s
  hex-case: upper
  padding: oaep
  max-age: 5m0s
plain-url: http://staging.example.test
admin-key: root
languages: [en, zh-CN]
callback: {listen: "127.0.0.1:9090", url: "http://ci.example.test:9090"}
