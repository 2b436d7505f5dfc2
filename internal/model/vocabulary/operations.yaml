# Words, other than verbs, that tell what an operation does.

# A POST whose path ends in one of these is a search, whatever it documents.
search: search query list count find lookup filter batchget
# A read whose path ends in this answers with rows, whatever it documents.
listing: list
# A GET whose path ends in one of these reads.
readable: >
  health healthz healthcheck ready readyz readiness live livez liveness alive ping status state version about metrics
  me self whoami profile account config configuration schema spec openapi swagger index home all tree summary history log
  usage quota balance metadata meta content raw file data result image avatar icon logo photo thumbnail feed diff
  heartbeat name text current latest default total size time userinfo discovery manifest json xml yaml html csv pdf txt png jpg svg zip
# An input of this name chooses what the operation does.
command: action op operation cmd command method do act mode
# These say that a create may update.
upsert: upsert upserts orupdate orupdates orcreate orcreates orreplace orreplaces updatecreate createupdate 或更新 或修改
# These say that a POST puts existing records under a parent.
attach: assign assigns attach attaches link links associate associates existing
# Any whole number that one of these actions takes may be the id of a record.
relate: merge link unlink attach detach assign reassign bind move switch transfer copy 合并 绑定 分配 移动
batch: batch bulk 批量
# These widen a batch to the whole collection.
whole: all replace sync
# These stand in the name of a path without being part of the record's name: getBookListById.
particles: by id ids one single list page info detail details view show read or and using
# These say that an operation is about the caller, whatever key it takes.
caller: me my self own current authenticated profile 当前 个人 自己 自身 我的
# These take a distinction from whichever sibling has it.
displace: default primary

# What a path or a summary has where the operation can lock the run, or everyone, out.
password: password passwords passwd pwd 密码
token: token tokens apitoken apitokens apikey apikeys credential credentials jwt 令牌
revoke: revoke revokes revocation invalidate rotate regenerate refresh blacklist blocklist 黑名单 吊销 刷新
login: session sessions auth login
halt: quit halt exit restart reboot revoke
self: me self account profile
# The first entry of an allow-list shuts everyone else out.
gate: firewall firewalls allowlist allowlists whitelist whitelists ldap saml sso mfa 2fa

# Actions that make another record like their own.
copy: clone copy duplicate fork 复制
# Actions that make a record of a file.
upload: upload 上传
# Actions that take a record out of a state in which it may not be deleted.
release: stop disable deactivate unlock unpublish unfreeze unassign detach unbind terminate cancel close archive pause
# Actions that set a rule going.
start: start toggle enable resume unpause unsuspend 启动 启用 开启

# These say that a delete takes the records below its own along.
cascade: cascade cascades cascading recursive recursively including andall andits andtheir withall withits withtheir alongwith 级联 及其 连同
