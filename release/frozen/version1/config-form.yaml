# A login has either a body or a form.
version: 1
credentials:
  login:
    url: /login
    form: {user: guest}
