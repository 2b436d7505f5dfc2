# Words for the checks of a spec's design. These checks accuse, so their lists of verbs are shorter than those of verbs.yaml,
# which only make a run more careful: to remove a member from a team deletes no record.

# Verbs that surely create, change or delete a record.
creates: create creates
changes: replace replaces update updates modify modifies edit edits
deletes: delete deletes destroy destroys
# Verbs that surely only read, and those that do so if the answer is a list.
searches: list lists search searches query queries find finds
gets: get gets fetch retrieve
# These turn a summary into advice about another operation: "no partial update, use PATCH".
negation: no not use
# Verbs that are also the names of records.
verb-record: start stop deploy restore
# Protocols that name their own endpoints, such as authorize and revoke.
protocol: oauth oauth2 oidc openid openidconnect
# Files whose names have a suffix by convention.
conventional-file: openapi swagger jwks robots sitemap
# Enums whose values are spelt by someone else: a standard, or the names of fields.
foreign-enum: >
  sort order ordering orderby direction field fields include expand embed select language lang locale country currency
  region timezone zone unit charset encoding alt format mimetype mediatype contenttype version
