# The names of inputs that need care.

# These change what a valid request is answered with.
condition: >
  ifmatch ifnonematch ifmodifiedsince ifunmodifiedsince ifrange range acceptencoding prefer expect contentlength
  contentencoding contentmd5 transferencoding host origin connection upgrade
# These make a request stream, wait, or run as another method.
detour: watch follow stream wait longpoll callback jsonp xhttpmethodoverride xhttpmethod xmethodoverride envelope
# These reach past the record that a write names.
widening: all purge truncate replace overwrite reset wipe clear flush upsert prune
# These keep a write from happening.
dry-run: dryrun validateonly preview simulate
# These take a distinction away from another record.
exclusive: default isdefault primary isprimary main ismain setdefault makedefault
# These hold a small language that a schema's `string` does not describe.
expression: >
  filter filters sort sortby order orderby ordering fields select expand include includes embed query where mask cursor
  token format version etag selector expression regex pattern
# By these a service recognises a retry.
idempotency: idempotencykey xidempotencykey transactionid
