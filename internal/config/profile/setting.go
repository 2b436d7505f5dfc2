package profile

import (
	"regexp"
	"time"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Setting is what a profile says about one check. An accessor returns the
// zero value for a parameter that is unset or of another kind.
type Setting struct {
	Level Level
	// Source is the citation to show with findings. It may be empty.
	Source string
	// SetBy names the profile that last set the level or a parameter.
	SetBy string

	// cited is set once a file has set or cleared Source.
	cited     bool
	arguments map[string]argument
}

// argument is the value of a parameter, in the field that suits its kind.
type argument struct {
	written  *source.Node
	flag     bool
	number   int
	text     string
	texts    []string
	statuses StatusSet
	duration time.Duration
	pattern  *regexp.Regexp
	schema   *schema.Schema
	grade    Level
}

// IsSet reports whether the parameter has a value, be it false, 0 or an empty list.
func (s Setting) IsSet(name string) bool { return s.arguments[name].written != nil }

// Bool returns a parameter of the kind Bool.
func (s Setting) Bool(name string) bool { return s.arguments[name].flag }

// Int returns a parameter of the kind Int.
func (s Setting) Int(name string) int { return s.arguments[name].number }

// Text returns a parameter of the kind Text.
func (s Setting) Text(name string) string { return s.arguments[name].text }

// Texts returns a parameter of the kind Texts. The caller must not change its entries.
func (s Setting) Texts(name string) []string { return s.arguments[name].texts }

// Statuses returns a parameter of the kind Statuses.
func (s Setting) Statuses(name string) StatusSet { return s.arguments[name].statuses }

// Duration returns a parameter of the kind Duration.
func (s Setting) Duration(name string) time.Duration { return s.arguments[name].duration }

// Pattern returns a parameter of the kind Pattern.
func (s Setting) Pattern(name string) *regexp.Regexp { return s.arguments[name].pattern }

// Schema returns a parameter of the kind Schema.
func (s Setting) Schema(name string) *schema.Schema { return s.arguments[name].schema }

// Grade returns a parameter of the kind Grade.
func (s Setting) Grade(name string) Level { return s.arguments[name].grade }
