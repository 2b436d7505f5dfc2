# Inputs whose values the checks do not vary freely, since an odd one could cost more than a record of the run's own.

# A number with one of these in its name may say how much work is done, or how long it takes.
workload: >
  count counts num n times repeat repeats copies replica replicas instances nodes workers threads partitions shards size
  length limit max top rows results samples points steps iterations rounds retries attempts batch depth width height bits
  memory cpu disk capacity timeout wait delay sleep duration interval seconds minutes hours days 数量 次数
# A text with one of these in its name may pick other records or files, and all of them once it is empty.
scope: >
  path prefix suffix folder dir directory glob match matcher matchers pattern regex filter query selector scope target
  targets namespace domain host route topic
# A flag with one of these in its name may give a right, show a record to others, or start something.
reaching-flag: >
  admin administrator superuser super staff root owner system builtin privileged public published publish live visible
  shared share global featured current primary default notify notification notifications send sent mail email sms push
  alert auto force sync mirror run start execute paid approved maintenance required mandatory enforce enforced block
  blocking archived readonly frozen hold final closed restricted
# A text with one of these in its name may give a right, or put a record into other hands.
reaching-text: owner creator author user by tenant org organization account role roles permission permissions scope group team
