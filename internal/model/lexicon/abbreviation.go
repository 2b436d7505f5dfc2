package lexicon

import "github.com/apiconform/apiconform/internal/words"

// abbreviations leaves out what is better known than its long form (id, url,
// max, info, config), and what is also a word or a unit (sec, temp, pic).
var abbreviations = words.NewSet(`
	acct addr amt attr attrs avg btn calc cfg cmd cmt cnt ctx cust dept desc descr dest dt
	err fname fld grp idx img imgs lbl len lname lst lvl mgmt mgr msg msgs nbr nm num obj passwd
	pct pkg pos prc prev pwd qty recv req resp rslt seq src stmt str svc tbl tel tmp tpl txn
	txt typ upd usr val ver`)

// Abbreviated returns the first word of a name that is a clipped form of an English word: "qty" in orderQty.
func Abbreviated(name string) (word string, ok bool) {
	for _, word := range words.Split(name) {
		if abbreviations[word] {
			return word, true
		}
	}
	return "", false
}
