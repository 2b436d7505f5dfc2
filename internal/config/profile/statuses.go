package profile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/words"
)

// StatusSet is a set of HTTP statuses. The zero value is empty.
type StatusSet struct {
	spans []span
}

// span is one status, or a class of a hundred.
type span struct{ first, last int }

// Has reports whether status is in the set.
func (s StatusSet) Has(status int) bool {
	return slices.ContainsFunc(s.spans, func(r span) bool { return r.first <= status && status <= r.last })
}

// Empty reports whether the set has no status.
func (s StatusSet) Empty() bool { return len(s.spans) == 0 }

// String reads "400, 422 or 2xx", in the order of the profile.
func (s StatusSet) String() string {
	names := make([]string, len(s.spans))
	for i, r := range s.spans {
		names[i] = strconv.Itoa(r.first)
		if r.last > r.first {
			names[i] = names[i][:1] + "xx"
		}
	}
	return words.Either(names)
}

var statusSyntax = regexp.MustCompile(`^[1-5]([0-9]{2}|[xX]{2})$`)

func (r reader) statuses(n *source.Node, name string) StatusSet {
	var set StatusSet
	for item := range n.Items {
		if !statusSyntax.MatchString(item.Text) {
			r.Want(item, name, "a status, a class or a list of them, such as 404, 4xx or [400, 422]")
			continue
		}
		text := strings.ToLower(item.Text)
		first, _ := strconv.Atoi(strings.ReplaceAll(text, "x", "0"))
		last, _ := strconv.Atoi(strings.ReplaceAll(text, "x", "9"))
		if !slices.Contains(set.spans, span{first, last}) {
			set.spans = append(set.spans, span{first, last})
		}
	}
	return set
}
