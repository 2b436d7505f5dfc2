# What kind of word a name is made of. A word that is in no list is not judged.

# Verbs that ask for a change, and are seldom nouns.
verb: >
  abort accept acknowledge activate add allocate append apply approve assign attach authenticate authorize bind cancel
  confirm connect create deactivate decline delete demote deny deploy deprovision deregister destroy detach disable
  disconnect dismiss enable enroll execute expire extend finalize flush generate ignore initialize initiate insert
  invalidate migrate modify notify pause publish purge reactivate reassign reboot rebuild recalculate recover redeem
  redeploy refresh regenerate reindex reject reload remove rename renew reopen reschedule resend reset resize resolve
  restart restore retry revert revoke rotate send start stop submit subscribe suspend synchronize terminate unarchive
  unassign unbind unblock undelete unfollow uninstall unlink unlock unpublish unregister unsubscribe unsuspend upsert
  verify withdraw
# Verbs that ask for an answer, so that GET suits them.
reading-verb: >
  analyze calculate compare convert describe detect evaluate exists fetch find get lookup query retrieve search suggest
  translate validate
# Words that are nouns as readily as verbs.
verb-or-noun: >
  archive backup ban block book capture change charge check checkout claim clean clear clone close commit complete copy
  count dispatch download duplicate edit export favorite finish flag follow fork import install invite join launch leave
  like link list lock login logout mark merge move mute open pay pin ping play post preview print process promote push
  put read refund register release render replace reply report request resume return review rollback run save scan
  schedule set share ship sign star switch sync test toggle transfer trigger undo update upgrade upload view void vote
  watch
# Nouns that paths often have, and whose ending does not show that they are nouns.
noun: >
  account address agenda approval area avatar balance booking camera category channel comment config content cover
  credential customer detail email feed health history icon image info item logo member meeting metadata metric name
  owner password payment photo policy price profile proposal quota rating recording request result role schema setting
  state statistic stats status summary table terminal thumbnail title token topic usage user variable
# Nouns of three letters. Any other word so short may be an acronym.
short-noun: app bid bot box bug car cat day dog fee job key map pet pod row tag tax toy
# Verbs that end as nouns do.
verb-like-noun: >
  action advance auction augment balance caption comment commission complement condition decommission decrement
  deprovision document enhance experiment fence function implement increment influence license mention partition
  position provision rebalance reference reposition reprovision sanction segment sequence silence supplement transition
# Nouns that begin with a verb.
compound: addon addons addin addins
# Verbs that often describe the noun after them, as in stop-words and deploy-keys.
attributive: cancel connect deploy pause refresh reset restore retry start stop
# These make a noun of the verb before them, as in start-date.
attribute: count date dates history info log logs policy policies progress reason reasons state status time times url
# These make a setting or a question of the verb after them, as in soft-delete.
modifier: allow auto can on post pre soft
# Verbs that say what an HTTP method should. A `crud-noun` is one only alone, or before what it acts on.
crud-verb: add create del delete destroy fetch find get insert modify remove retrieve upsert
crud-noun: edit save update
# Names that could stand for any collection.
vague: objects values types things entities elements items entries resources stuff
# Nouns that name many things without a plural.
uncountable: >
  access admin advice aircraft analytics api audio audit auth baggage cache cargo cash catalog catalogue cattle chassis
  compliance config content crew data documentation equipment evidence feedback firmware food freight furniture hardware
  health help history home homework info information infrastructure insurance intelligence inventory knowledge library
  luggage maintenance malware management media merchandise metadata middleware money music news oauth people personnel
  police portfolio progress proxy queue registry research scim series software staff stats status stock storage support
  telemetry traffic transport trash usage video weather wishlist work
# These narrow a collection or pick from it, and do not name one.
qualifier: >
  active after all any async at available batch before beta between bulk by current custom default detail details
  external first for from full global id in inbound internal last latest live local long me meta mine my near new next
  of old on open outbound own per popular previous private public random raw recent related rest self short similar
  simple since single static sync test to top until via web with without
# Clipped words. Left out are those better known than their long form (id, url, max, info, config), and those that
# are also a word or a unit (sec, temp, pic).
abbreviation: >
  acct addr amt attr attrs avg btn calc cfg cmd cmt cnt ctx cust dept desc descr dest dt err fname fld grp idx img imgs
  lbl len lname lst lvl mgmt mgr msg msgs nbr nm num obj passwd pct pkg pos prc prev pwd qty recv req resp rslt seq src
  stmt str svc tbl tel tmp tpl txn txt typ upd usr val ver
# Pinyin for words of business, whose spelling alone could be English.
pinyin: >
  baobiao baoming beizhu bianhao bumen caidan caigou caiwu cangku chanpin chaxun chengji chongzhi daili danwei daochu
  daoru denglu dianhua dianpu dingdan fapiao fenlei fenye fukuan fuwu gonggao gongsi gongzi gouwuche guanli hetong
  huiyuan huodong jilu juese kaoqin kaoshi kecheng kehu kucun laoshi leibie liushui mima mingcheng mingxi peisong
  pinglun pinpai renwu renyuan riqi rizhi shanchu shangpin shebei shenhe shenpi shoucang shouhou shouji shuju sousuo
  tongji tuikuan tupian tushu wenjian wuliu yonghu youhui youhuiquan
# Words that are spelt like pinyin, but are at home in English or name a firm or a place.
like-pinyin: >
  beijing chongqing dixie fixie ginseng guangzhou hangzhou huawei jiangsu moxie nixie pixie qigong qimage shenzhen
  taobao xiaomi zhihu
