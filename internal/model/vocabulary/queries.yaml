# The inputs by which a read is sorted, filtered and cut down to some members.

# Inputs that name the field to sort by, and those that give the direction.
sort-key: sort sorts sorting sortby sortfield sortkey sortcolumn sorton order orderby ordering orderfield
sort-direction: >
  order sortorder direction dir sortdirection sortdir orderdirection orderdir ordertype sorttype sort orderby
# The values of a direction.
ascending: asc ascending ascend
descending: desc descending descend
# Objects that hold filters.
filter-holder: filter filters where query criteria conditions queryconditions params search
# Inputs that may be named like a field without filtering by it: they choose how rows are shown, or search several fields.
no-filter: >
  fields format version apiversion lang language locale currency timezone unit units view expand include q query search
  keyword filter
# Filters that may be thresholds: a level of "warn" may take in "error".
threshold: level severity priority
# Inputs that choose which members an answer shows.
projection: fields field select expand include view projection whitelist
