# An identity has one source of its token, so these do not fit in config.yaml.
version: 1
credentials:
  oauth2:
    token-url: https://login.example.test/token
    client-id: harness
    client-secret: s3cret
    username: owner
    password: hunter2
    scopes: [read, write]
    params: {audience: books}
second-identity:
  login:
    url: /login
    body: {user: guest}
    token: access
    send-as: "Authorization: Token {token}"
