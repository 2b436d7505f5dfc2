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

# Values of a mode that remove something.
destructive: mirror sync restore force hard full
# These do so alone, and in a longer value: dropOthers.
erasing: delete remove destroy drop
# These turn a list of keys into those that a batch spares.
inverse: except exclude excluded excluding keep not skip omit retain preserve invert inverse others 排除 保留
# A whole number whose name ends in one of these may be the id of a record.
relation: >
  parent pid child target source destination dest origin original of with into ref reference other related duplicate
  replaces supersedes successor predecessor owner assignee manager master leader supervisor approver reviewer author creator
# The input by which a node of a tree names the one above it.
parent: parent parentid pid parentcode
# Flags that keep a record from being deleted.
protection: protected protection protect locked immutable
# An input whose name begins with one of these picks the records that a write changes.
filter: filter filters where query criteria condition conditions selector search q
# These stand around the key in a filter, and narrow it to the keys that they are given.
selector: filter filters where query criteria in any anyof oneof eq equals values

# A rule acts by itself: on a trigger, with a consequence. Its switch is `active` in records.yaml, or one of these.
trigger: trigger triggers when condition conditions cron cronexpression cronexpr schedule event events interval rrule
consequence: action actions then command script url target targets recipients endpoint callback
"on": enable activated on
"off": disabled isdisabled paused ispaused suspended inactive off draft

# What a lenient service takes for true.
truth: "true yes on 1"
