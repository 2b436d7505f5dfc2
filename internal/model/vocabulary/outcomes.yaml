# How a body says what came of a request. In Chinese, any run of characters counts as a word.

# The members of an envelope that hold its business code, the likeliest first.
code: [code, errcode, errorcode, errno, retcode, ret, resultcode, returncode, respcode, rescode, statuscode, status, state, stat]
# Those that say yes or no, and those that hold its message.
flag: success ok succeeded succeed issuccess successful
message: >
  msg message errmsg errormsg errormessage error errors retmsg resultmsg returnmsg respmsg resmsg statusmsg info reason tips
# The code and the message may lie inside one of these.
header: meta header head status state baseresp
# The members that hold the payload.
payload: data result results payload rows list items records content body obj response

# Codes that usually mean success. So does any number of zeros.
success-code: 200 ok success succeed succeeded successful true
# A message of success has one of these, and no `denial`.
success: ok success successful successfully succeeded 成功
denial: not no un never cannot fail failed failure unsuccessful 不成功 未成功 没成功 没有成功 失败

# What the message of a failure says. The first list that fits counts, in this order.
crashed: >
  internalerror servererror systemerror unknownerror unexpectederror unhandled panic traceback stacktrace nullpointer
  nullreference nilpointer runtimeerror runtimeexception typeerror referenceerror ofundefined cannotinvoke outofbounds javalang
  sqlstate sqlite sqlsyntax sqlgrammar sqlexception sqllogic constraintfailed duplicateentry unknowncolumn suchcolumn
  suchtable queryingdatabase updatingdatabase
  系统异常 系统错误 系统内部 内部错误 内部异常 服务器错误 服务器异常 服务异常 未知错误 未知异常 数据库异常 数据库错误 空指针 运行时异常 开小差
no-login: >
  unauthenticated unauthorized unauthorised notauthenticated notauthed notlogged notlogin nologin pleaselogin pleaselog pleasesign
  loginrequired loginexpired loginagain loginfirst sessionexpired authenticationfailed authenticationrequired invalidauth notoken
  未登录 未登陆 没有登录 请登录 请先登录 重新登录 重新登陆 登录过期 登录已过期 登录失效 登录已失效 登录超时 登录状态已过期 未认证 认证失败 授权已过期
# A `credential` that is `lapsed` is no login either.
credential: token jwt credential credentials apikey 令牌 凭证
lapsed: expired invalid missing malformed revoked 过期 失效 无效 非法 不存在 缺少 未提供
forbidden: forbidden nopermission permissiondenied accessdenied insufficientpermissions 权限不足 没有权限 无权 禁止访问
limited: toomany ratelimit ratelimited toofrequent 频繁 限流
# A store that other requests keep from working for the moment.
busy: islocked busy deadlock lockwait locktimeout serializeaccess writeconflict connectionpool 繁忙 死锁 锁等待
conflict: alreadyexists alreadyexist alreadytaken duplicate duplicated conflict inuse 已存在 已经存在 重复 冲突 已被使用 已被占用
absent: notfound notexist notexists nonexistent nosuch norows norecord 不存在 未找到 找不到 没有找到 查无 已删除 已被删除
invalid: >
  invalid required missing must malformed illegal validation badrequest parameter param params argument unmarshal parse eof
  参数 不能为空 必填 必须 格式 非法 无效 不合法 不正确 校验 验证失败 长度
refused: error fail failed failure cannot unable denied refused notallowed 失败 错误 不能 无法 不允许 不可 不支持 拒绝
