package profile

import (
	"regexp"
	"slices"
	"strconv"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// CodeSet is a set of business codes. A code is compared as text, so 0 and "0" are the same. The zero value is empty.
type CodeSet struct {
	codes   []string
	ranges  []span
	written *source.Node
}

// Has reports whether a code is in the set.
func (s CodeSet) Has(code string) bool {
	n, err := strconv.Atoi(code)
	return slices.Contains(s.codes, code) || err == nil && slices.ContainsFunc(s.ranges, func(r span) bool { return r.first <= n && n <= r.last })
}

// Empty reports whether the set has no code.
func (s CodeSet) Empty() bool { return len(s.codes) == 0 && len(s.ranges) == 0 }

// String reads `0, "ok" or "200..299"`.
func (s CodeSet) String() string {
	var names []string
	for item := range s.written.Items {
		names = append(names, string(schema.Encode(item.Literal())))
	}
	return words.Either(names)
}

var rangeSyntax = regexp.MustCompile(`^(-?\d+)\.\.(-?\d+)$`)

func (r reader) codes(n *source.Node) CodeSet {
	if n.Absent() {
		return CodeSet{}
	}
	set := CodeSet{written: n}
	for item := range n.Items {
		ends := rangeSyntax.FindStringSubmatch(item.Text)
		switch {
		case !item.IsScalar():
			r.Want(item, n.Key, "a code, a range or a list of them, such as 0, 1000..1999 or [0, 200]")
		case ends != nil:
			first, errFirst := strconv.Atoi(ends[1])
			last, errLast := strconv.Atoi(ends[2])
			if errFirst != nil || errLast != nil || first > last {
				r.Want(item, n.Key, "a range from the lower number to the higher, such as 1000..1999")
			}
			set.ranges = append(set.ranges, span{first, last})
		default:
			code := item.Text
			if flag, isFlag := item.Literal().(bool); isFlag {
				code = strconv.FormatBool(flag)
			}
			set.codes = append(set.codes, code)
		}
	}
	return set
}
