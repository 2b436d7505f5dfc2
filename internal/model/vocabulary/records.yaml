# The names of a record's members, and the values of its state.

# What an id is called.
id: id ids uuid uuids guid uid pk
# What else may end the name of a key.
key: slug key code name number no sid ref
# Where a record keeps its key, the likeliest first.
usual-keys: [id, uuid, guid, uid, pk, sid, slug, key, code, name, login, username, number]
# A create may find an existing record by a member that ends in one of `name`, or is one of `code`.
name: name slug title label email username login handle key sku tag
code: code symbol isbn ean gtin domain hostname
# These sort records into groups, so they tell none apart.
class: status state priority severity level role visibility category rating
created: createdat createdon created createtime creationtime creationtimestamp datecreated createddate insertedat

# How a record that is still served says that it was deleted.
gone: >
  deleted removed archived trashed expired cancelled canceled inactive disabled deactivated revoked deleting terminated
  terminating deletion closed voided discarded destroyed purged erased retired
gone-flag: del isdel delflag delstatus isdelete deleteflag deletestatus
active: active isactive enabled isenabled
state: status state phase

# The member of an envelope that holds the payload, and those that stand beside it.
wrapper: data result payload item record resource response entity value body content
trimming: >
  code msg message status statuscode success ok error errors errcode errmsg errno meta links included jsonapi timestamp
  time ts requestid traceid correlationid version apiversion warnings show exception schema
# A write reports in these how many records it changed.
tally: affected affectedrows rowsaffected deleted deletedcount removed purged modifiedcount updatedcount

# Members that change whenever a record is used.
volatile: at on time date timestamp updated modified last seen etag version revision uptime
# The names of records that act by themselves end in one of these.
rule: rule trigger schedule hook automation cron cronjob timedtask scheduledtask scheduledjob policy workflow filter
# The caller may be a record of one of these kinds, beside those in users.yaml.
account: member person profile
# These end the name of an input that takes the URL of a record.
address: href url uri iri link self id
