package vocabulary

import "github.com/apiconform/apiconform/internal/words"

// Format is a format of JSON Schema, with the words that ask for it.
type Format struct {
	Name  string
	Words words.Set
}

// Refusals has the words by which a refusal says what it wants.
var Refusals = load[struct {
	Field                                                                            []string
	VagueField                                                                       words.Set `yaml:"vague-field"`
	Location, Text, Aside, Missing, Length, Condition, Filler, Prose, Person, Digest words.Set
	Dangling, Prefix                                                                 words.Set
	Formats                                                                          []Format
}]("refusals.yaml")
