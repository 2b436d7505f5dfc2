// Package profile reads REST guidelines: YAML files that set the level and the
// parameters of each check, and add rules of their own.
package profile

// Level is how much a check's findings weigh.
type Level string

// The levels.
const (
	Off  Level = "off"
	Warn Level = "warn"
	Fail Level = "fail"
)

// Kind is the type of a check's parameter.
type Kind int

// The kinds of parameter.
const (
	Bool Kind = iota
	Int
	Text
	Texts
	// Statuses is a list such as [400, 422, 2xx].
	Statuses
	// Duration is a text such as "500ms".
	Duration
	// Pattern is a regular expression.
	Pattern
	// Schema is a JSON Schema.
	Schema
	// Grade is a level.
	Grade
)

// Param declares a parameter of a check.
type Param struct {
	Name string
	Kind Kind
	Doc  string
	// Choices limits a Text, or the entries of Texts.
	Choices []string
}

// Catalogue maps every check's id to the parameters that it takes.
type Catalogue map[string][]Param

// Profile is a guideline, merged with those that it extends. It must not change once loaded.
type Profile struct {
	// Name is a built-in's name, or the last element of a file's path.
	Name        string
	Description string
	Envelope    Envelope
	Times       Times
	// Rules are the inherited ones and then its own, those that are off included.
	Rules []*Rule
	// Notices say what was assumed in reading it, and which settings have no effect.
	Notices []string

	catalogue Catalogue
	settings  map[string]Setting
}

// Setting returns what the profile says about a check, or about "custom/<id>".
// A check that it does not mention is off.
func (p *Profile) Setting(id string) Setting {
	if s, ok := p.settings[id]; ok {
		return s
	}
	return Setting{Level: Off}
}
