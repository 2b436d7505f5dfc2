package source

import (
	"iter"
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/source/suggest"
	"github.com/apiconform/apiconform/internal/words"
)

// The methods here read n as one type, or record that the key called name
// wants that type. n must not be nil.

// Want records that the value of name is not what is wanted.
func (f *File) Want(n *Node, name, wanted string) {
	f.mismatch(n, name, wanted, "")
}

func (f *File) mismatch(n *Node, name, wanted, hint string) {
	if !n.Failed() {
		f.Errorf(n.Line, "%s must be %s, not %s%s", name, wanted, n.Describe(), hint)
	}
}

// Describe names the value for a message. It never shows what a variable holds.
func (n *Node) Describe() string {
	switch {
	case n.Absent():
		return "empty"
	case n.Kind == Array:
		return "a list"
	case n.Kind == Object:
		return "a map"
	case n.noted().written != "":
		return "the value of " + n.noted().written
	case !n.Quoted && jsonNumber.MatchString(n.Text):
		return n.Text
	}
	return strconv.Quote(n.Text)
}

// Members yields the members of a map. Nil and null have none.
func (f *File) Members(n *Node, name string) iter.Seq[*Node] {
	switch {
	case n.IsScalar(): // Not shown: `credentials: <the token>` is a likely slip.
		f.Errorf(n.Line, `%s must be a map of "key: value" lines, not a single value`, name)
	case n.Is(Array):
		f.Errorf(n.Line, `%s must be a map of "key: value" lines, not a list`, name)
	}
	return n.Members
}

// Text reads any scalar, as it was written. Null is the empty text.
func (f *File) Text(n *Node, name string) (string, bool) {
	switch n.Kind {
	case Object:
		f.mismatch(n, name, "text", `; quote text that contains ": " or starts with {`)
	case Array:
		f.mismatch(n, name, "text", "; quote text that starts with [")
	default:
		return n.String(), !n.Failed()
	}
	return "", false
}

// Choice reads one of a few words.
func (f *File) Choice(n *Node, name string, choices ...string) (string, bool) {
	if n.IsScalar() && slices.Contains(choices, n.Text) {
		return n.Text, true
	}
	hint := ""
	if n.noted().written == "" {
		hint = suggest.Hint(n.Text, choices)
	}
	f.mismatch(n, name, words.Either(choices), hint)
	return "", false
}

// Bool reads true or false, and the older yes, no, on and off.
func (f *File) Bool(n *Node, name string) (value, ok bool) {
	if value, ok = n.Flag(); !ok {
		f.Want(n, name, "true or false")
	}
	return value, ok
}

// Int reads a decimal integer.
func (f *File) Int(n *Node, name string) (int64, bool) {
	value, err := strconv.ParseInt(n.Text, 10, 64)
	if err != nil {
		f.Want(n, name, "a whole number")
		return 0, false
	}
	return value, true
}

func (f *File) float(n *Node, name string) (float64, bool) {
	value, err := strconv.ParseFloat(n.Text, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		f.Want(n, name, "a number such as 80 or 92.5")
		return 0, false
	}
	return value, true
}

// Duration reads a length of time, which needs a unit unless it is 0.
func (f *File) Duration(n *Node, name string) (time.Duration, bool) {
	value, err := time.ParseDuration(n.Text)
	if err != nil || value < 0 {
		f.Want(n, name, "a duration with a unit, such as 500ms, 30s or 5m")
		return 0, false
	}
	return value, true
}

// jsonPath matches what marks a JSONPath, which gjson would silently find nothing for.
var jsonPath = regexp.MustCompile(`^\$(\.|\[|$)|^[\w.]*\w\[(\d+|\*)\]`)

// GJSONPath reads a gjson path.
func (f *File) GJSONPath(n *Node, name string) (string, bool) {
	path, ok := f.Text(n, name)
	if ok && jsonPath.MatchString(path) {
		f.mismatch(n, name, "a gjson path such as data.items.0.id", "; leave out $ and [ ]")
		return "", false
	}
	return path, ok
}
