# How lists name their paging inputs, their rows, and what stands beside those.

# Inputs that turn pages. Plain names mean little else. Vague ones are as often filters, unless they stand in a paging object.
page:
  plain: >
    page pagenumber pageno pagenum pagenr pageindex pageidx pagestart currentpage curpage pagecurrent startpage
  vague: current
offset:
  plain: offset skip startindex pageoffset skipcount startrow firstresult startposition resultoffset
  vague: start startat from first
cursor:
  plain: >
    cursor pagetoken nexttoken nextpagetoken paginationtoken pagingtoken continuationtoken continuation continue marker
    nextmarker skiptoken startingafter pagecursor nextcursor startcursor aftercursor afterid lastid bookmark
  vague: after startafter next
size:
  plain: >
    limit pagesize perpage maxresults maxresult top take pagelimit pagelen pagelength itemsperpage resultsperpage
    rowsperpage recordsperpage countperpage hitsperpage maxitems maxrecords maxpagesize maxresultcount
  vague: size count max rows first num length per maxcount
# Objects that hold paging inputs.
holder: page paging pagination paginate pageable pager
# These group inputs without making filters of them.
neutral-holder: options params parameters request query search data body
# These count from 0, whatever the spec omits to say.
zero-based: offset skip
# These make a range of a `start` or a `from`.
range-end: end endat to until stop
# Formats of an input that holds a time, and so turns no page.
time-format: date datetime time timestamp unixtime
# Cursors that take the id of the last row.
id-cursor: startingafter afterid lastid marker after startafter
# These end the path of a list without naming its rows.
list-ending: list search query find filter page all index
# Members that hold the rows.
rows: >
  items data results result records rows content list entries elements values value hits edges nodes objects resources
  member members hydramember docs documents collection entities payload datalist graph
# Objects that may lie around the rows.
wrapper: data result results payload response body content embedded page list hits d value
# Arrays that stand beside the rows.
other-array: errors warnings links included includes facets aggregations sort sorts filters schemas columns fields
# Members that say something about an answer or a page, not about a record.
trimming: >
  code msg message status statuscode success ok error errcode errmsg errno jsonapi timestamp time ts took requestid
  traceid correlationid version apiversion schema kind object etag href url self context odatacontext size first last
  empty number numberofelements previous prev start from to pages order
# So does any member with one of these in its name.
about-paging: page pages paging pagination cursor offset limit skip total count next prev previous
# Objects that hold what an answer says about its page.
page-info: >
  meta metadata responsemetadata pagination paging pager page pages pageinfo pagemeta resultinfo info links cursor
  cursors hydraview
# Members that give the number of rows, the most trusted first.
total: [
  totalcount, totalelements, totalitems, totalresults, totalrecords, totalentries, totalrows, totalhits, totaldocs,
  totalsize, hydratotalitems, odatacount, recordsfiltered, numfound, paginationtotalcount, total]
# Words by which the description of a total, or a flag beside it, says that it is not exact.
estimate: >
  estimate estimated estimation approximate approximated approximately approximation approx roughly inexact
  估计 估算 预估 大约 大致 近似 约数
# Totals that may be an estimate by convention, though the spec should say so (AIP-158).
loose-total: totalsize
# Members that lead to the next page, the most trusted first.
next: [
  nextcursor, nextpagetoken, nexttoken, nextpagecursor, nextmarker, nextcontinuationtoken, odatanextlink, nextlink,
  nexturl, nextpageurl, nextpageuri, nextpagelink, hydranext, next, nextpage, nextoffset, endcursor, continuationtoken,
  continuation, continue]
# Flags that say whether another page follows, and whether none does.
more: hasmore hasnext hasnextpage hasmoreitems hasmoreresults more moreavailable istruncated
last: last islast islastpage lastpage
# Members that report a failure in place of rows.
error: error errors
