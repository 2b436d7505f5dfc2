# The verbs by which a spec says what an operation does. `words` in apiconform.yaml adds to them.
# English verbs are in their plain form; the third person is recognised without an entry.
senses:
  # These read under any method.
  read: >
    get batchget list search query qry find fetch retrieve lookup filter count paginate select
    查询 获取 查找 搜索 检索 筛选 分页 列出 列举 列表 统计
    chaxun huoqu sousuo liebiao fenye
  # These read under GET. Under POST they often write: a view is counted, a message is marked as read.
  view: >
    read show view return display describe detail details info page browse see look load obtain pull access provide
    download export preview render print stream watch head check validate exists calculate compute estimate
    compare convert analyze analyse evaluate detect suggest autocomplete translate resolve inspect enumerate discover
    determine report aggregate summarize
    查看 详情 详细 明细 信息 读取 显示 展示 返回 浏览 加载 下载 导出 预览 检查 校验 验证 计算 是否 查
    xiangqing chakan daochu xiazai
  create: >
    create add new insert ins register
    新增 创建 添加 新建 增加 录入 注册
    xinzeng tianjia chuangjian xinjian
  # These create or update, by whether the request holds a key.
  save: >
    save upsert store
    保存
    baocun
  update: >
    update upd edit modify set replace change patch put rename alter
    修改 更新 编辑 设置 变更 更改 调整 重命名 覆盖 替换
    xiugai gengxin bianji shezhi
  delete: >
    delete del remove rm destroy erase discard
    expunge obliterate nuke
    删除 移除 销毁 删掉 删 刪除 削除
    shanchu
    löschen loeschen entfernen supprimer supprime eliminar elimina borrar excluir удалить 삭제
  # These empty a whole collection, unless they are given a record.
  bulk: >
    purge flush wipe truncate clear clean cleanup drop evict prune drain vacuum gc
    清空 清除 清理
    qingkong qingchu qingli
  # These change the record that they are given, and no other.
  action: >
    abort accept acknowledge ack approve archive assign attach ban bind block cancel claim clone close complete confirm
    consume copy deactivate decline decrement dequeue deny detach disable dismiss downvote duplicate enable enqueue expire
    extend favorite finish follow fork freeze generate hide import increment invalidate join kick kill lease leave like link lock mark
    move mute pause pin pop publish reassign rebuild recalculate redeem refresh regenerate reindex reject reload renew reopen reorder
    reschedule reset restart resume retry revoke rotate star start stop submit subscribe suspend switch sync terminate
    toggle unarchive unassign unban unbind unblock undelete unfollow unfreeze unlike unlink unlock unmute unpin unpublish unregister
    unstar unsubscribe unsuspend login signin test verify upload upvote void vote withdraw reboot
    anonymize anonymise demote retire scrub
    关闭 开启 启用 禁用 停用 取消 撤销 撤回 锁定 解锁 冻结 解冻 启动 停止 暂停 终止 重启 重置 重试 刷新 审核 审批 驳回 确认 提交
    发布 归档 绑定 解绑 分配 授权 复制 移动 同步 导入 上传 生成 标记 点赞 收藏 关注 订阅 上架 下架 置顶 作废 切换 领取 签到 登录 踢出 强退
    guanbi qiyong jinyong quxiao jiesuo chongzhi shuaxin shenhe tijiao
  # These put a record into force, and so change others.
  far: >
    activate apply deploy execute exec fire install merge migrate promote recover redeploy restore revert rollback
    rollout run trigger uninstall upgrade
    激活 生效 部署 执行 运行 触发 恢复 还原 回滚 合并 安装 卸载 升级 迁移
    zhixing huifu
  # These reach people, money or other services.
  outward: >
    broadcast charge dispatch invite notify pay refund resend send transfer
    发送 推送 群发 邀请 支付 退款 转账
    fasong
  session: >
    logout logoff loginout signout signoff shutdown poweroff
    退出 登出 注销 关机
    tuichu zhuxiao

# Verbs of writing that are nouns or adjectives as readily: a change, the start of a list, new books.
nouns: >
  new register store change patch set drop clean cleanup archive ban block claim clone complete copy duplicate favorite fork
  import lease like link lock merge move pin pop star start stop switch sync upload void vote charge deploy dispatch fire install
  invite pay refund run transfer trigger upgrade rollout leave follow ins generate test verify login signin
  注册 设置 变更 审核 审批 发布 归档 授权 同步 导入 上传 标记 点赞 收藏 关注 订阅 签到 登录 部署 执行 运行 推送 邀请 支付 退款 转账 升级 迁移

# These may stand before the verb of a summary or a description.
fillers: >
  batch bulk soft hard force permanently immediately partially manually this the a an endpoint api method operation call request
  also then calling route action will can to is used use it allows allow enables lets invoke invokes function you user users be for deprecated beta p

# These may be run together with a verb of any length: cleardb.
stores: db database cache caches data log logs queue session sessions temp

# An article after a word shows it to be a verb, and a preposition a noun: "Updates the user", "Updates for a user".
articles: a an the this all your
prepositions: of for by in from on

# These turn the Chinese verb after them into an adjective: 已删除 is "deleted".
participles: 不 已 被 待 未 可 是否

# These join a second verb to the first: "get and delete".
conjunctions: and then or 并 并且 且 然后

# The usual short forms of nouns.
abbreviations:
  app: application
  cat: category
  cate: category
  dept: department
  dict: dictionary
  doc: document
  emp: employee
  org: organization
  perm: permission
  repo: repository

# An action is taken back by its opposite.
opposites:
  start: stop
  enable: disable
  activate: deactivate
  lock: unlock
  pause: resume
  suspend: unsuspend
  freeze: unfreeze
  archive: unarchive
  publish: unpublish
  block: unblock
  ban: unban
  pin: unpin
  attach: detach
  bind: unbind
  assign: unassign
  link: unlink
  close: reopen
  启动: 停止
  启用: 禁用
  锁定: 解锁
  冻结: 解冻
  绑定: 解绑
  上架: 下架
