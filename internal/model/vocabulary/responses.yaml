# The names of members and headers that checks look for in a response.

# The members of an envelope that hold its business code, and its message.
code: code errcode errorcode errno status statuscode success ok
message: msg message errmsg error errors
# Where a body has its text for people, as gjson paths, the likeliest first.
message-paths: [message, msg, "errors.#.message", "errors.#.detail", error.message, detail, error, title]
# Plurals that name numbers or settings, and no list of records.
figures: stats statistics metrics analytics totals counts summaries settings options preferences details
# A member with one of these in its name counts what a bulk DELETE removed.
count: count total size deleted removed affected rows num number
# Services set these members themselves, though many specs do not mark them readOnly. A name may have a `stamp` anywhere,
# and must end in a `managed` word or in a `state` of records.yaml.
stamp: >
  created creation creator createtime createdate createby updated updater updatetime updatedate updateby modified
  inserted deleted timestamp lastlogin lastseen lastused
managed: >
  version revision rev etag generation owner slug permalink href self link links count total position hash checksum sha digest
# A soft delete may change a member with one of these in its name, or with a `state` of records.yaml.
delete-mark: del delete flag valid visible hidden
# Formats that have several spellings for one value, or are not returned as they were sent.
respelled-format: password binary byte duration time ipv6 cidr regex phone html markdown
# Members that link to a record. Like its id, they may stay when a projection does not name them.
link: links self href url
# The name of a point in time ends in a `time`, and has no `duration` in it.
time: >
  at time times timestamp ts date datetime since until before after created updated modified expires expiry deadline
duration: >
  duration elapsed cpu total cost response wait latency interval timeout ttl spent took up run execution processing
# Texts that stand in for a secret.
mask: redacted filtered hidden masked encrypted xxxxx xxxxxx xxxxxxxx 已隐藏
# A foreign key may be named after one of these, as well as after a resource of the spec.
referent: owner user parent creator author assignee account tenant team organization project customer
# Headers that depend on the connection, and on what the request offered.
framing-header: contenttype contentlength contentencoding transferencoding connection
# Headers that have HTTP's own syntax for dates, whatever format the spec names.
date-header: date expires lastmodified retryafter sunset
