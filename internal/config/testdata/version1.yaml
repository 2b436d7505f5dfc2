# Every later apiconform has to read this file as it stands.
version: 1
base-url: https://staging.example.test/v1
wait: 1m30s
workers: ${WORKERS:-4}
insecure: true
min-coverage: 92.5
exclude-tag: internal
header:
  X-Tenant: "042"
values:
  isbn: "9780306406157"
  ownerId: 9007199254740993
  city: São Paulo
operations:
  POST /books:
    values: {shelf: 007}
    body: {title: Dune, published: 1965-08-01, tags: [sf], sequel: null}
    statuses: [201, 303]
    allow: true
    id: book.id
    alias: book.slug
  listBooks:
    read-only: true
    privileged: true
    paging: {items: rows, total: count, next: links.next, cursor: after, size: first}
  POST /logout:
    exclude: true
credentials:
  api-key: ${API_KEY}
  oauth2:
    token-url: https://login.example.test/token
    client-id: harness
    client-secret: s3cret
    scopes: [read, write]
    params: {audience: books}
second-identity:
  header:
    - X-Role: guest
  login:
    url: /login
    form: {user: guest, pin: 0042}
    token: access
    send-as: "Authorization: Token {token}"
signing:
  mode: rsa
  app-id: 1001
  version: 1.10
  key: keys/public.pem
  max-age: 5m
plain-url: http://staging.example.test
admin-key: root
languages: [en, zh-CN]
callback: {listen: "127.0.0.1:9090", url: "http://ci.example.test:9090"}
