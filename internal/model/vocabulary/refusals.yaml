# How a refusal says which input it is about, and what it wants there.

# Members that point at an input, the surest first. At the top of a body, the vague ones mean something else.
field: [loc, field, fieldname, pointer, propertypath, instancepath, datapath, property, parameter, param, attribute, path, name, key]
vague-field: path name key
# These may begin such a pointer.
location: body query header cookie form formdata payload request
# Members that hold the reasons, beside those for a message in outcomes.yaml.
text: >
  detail details title description errordescription defaultmessage messages constraints violations issues cause
  fielderrors validationerrors invalidparams errors
# Members that repeat the request, or say nothing about it.
aside: >
  input value rejectedvalue invalidvalue received target url instance path documentationurl docurl href links timestamp time
  traceid requestid correlationid trace stack stacktrace status statuscode codes arguments objectname bindingfailure

# These say that an input is lacking.
missing: missing required mandatory blank empty provide provided specify needs 不能为空 必填 缺少 缺失 必传 请输入 请选择
# These say that an input names no record, beside those for `absent` in outcomes.yaml.
dangling: mustexist notregistered invalidpk foreignkey
# These say that a value in the message is how a text must begin.
prefix: startwith startswith beginwith prefix 开头 前缀
# These say that a number in the message is a length.
length: length characters chars char size long short letters digits 长度 字符 位
# These ask for If-Match.
condition: ifmatch etag precondition
# Formats that a message may ask for, by their names in JSON Schema.
formats:
  - {name: email, words: email mail 邮箱}
  - {name: uri, words: url uri 链接 网址}
  - {name: uuid, words: uuid guid}
  - {name: date-time, words: datetime timestamp rfc3339 iso8601 时间}
  - {name: date, words: date 日期}
  - {name: duration, words: duration}
  - {name: ipv4, words: ip ipv4}
  - {name: hostname, words: hostname fqdn 域名}
  - {name: phone, words: phone e164 手机号}
  - {name: byte, words: base64}
  - {name: json, words: json}
  - {name: color, words: color colour 颜色}
  - {name: integer, words: numeric integer digits 数字}
# Words that follow "must be" or stand in a series, and are no values.
filler: >
  a an the one at in of or and not no be is to valid null nil empty blank string number integer boolean object array
  between greater less more after before later earlier equal provided specified set present unique positive either
  required optional body query
# Members that hold text for people.
prose: description comment text body content note message summary remark
# Inputs that end in one of these name a person, who never gets a value that a message or an answer has shown.
person: >
  user users username usernames owner owners author authors assignee assignees reviewer reviewers approver approvers member
  members recipient recipients collaborator collaborators creator manager
# These hold the version of a record, beside those that are `volatile` in records.yaml.
digest: sha hash checksum digest rev generation
