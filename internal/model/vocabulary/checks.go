package vocabulary

import "github.com/apiconform/apiconform/internal/words"

// This file has the topics that only checks use.

// Responses has the names of members and headers that checks look for.
var Responses = load[struct {
	Code            words.Set
	Message         words.Set
	MessagePaths    []string `yaml:"message-paths"`
	Figures         words.Set
	Count           words.Set
	Stamp           words.Set
	Managed         words.Set
	DeleteMark      words.Set `yaml:"delete-mark"`
	RespelledFormat words.Set `yaml:"respelled-format"`
	Link            words.Set
	Time            words.Set
	Duration        words.Set
	Mask            words.Set
	Referent        words.Set
	FramingHeader   words.Set `yaml:"framing-header"`
	DateHeader      words.Set `yaml:"date-header"`
}]("responses.yaml")

// Users has the ways of naming a user.
var Users = load[struct {
	Caller      words.Set
	InPlaceOfID words.Set `yaml:"in-place-of-id"`
	ID          words.Set
	Name        words.Set
	Keys        []string
}]("users.yaml")

// Jobs has the words for work that goes on after its answer.
var Jobs = load[struct {
	Noun         words.Set
	URLHeaders   []string `yaml:"url-headers"`
	URLMembers   []string `yaml:"url-members"`
	StateMembers []string `yaml:"state-members"`
	Working      words.Set
	Waiting      words.Set
	Failed       words.Set
	Result       words.Set
}]("jobs.yaml")

// Queries has the inputs that sort, filter and project.
var Queries = load[struct {
	SortKey       words.Set `yaml:"sort-key"`
	SortDirection words.Set `yaml:"sort-direction"`
	Ascending     words.Set
	Descending    words.Set
	FilterHolder  words.Set `yaml:"filter-holder"`
	NoFilter      words.Set `yaml:"no-filter"`
	Threshold     words.Set
	Projection    words.Set
}]("queries.yaml")

// Design has the words by which a spec's design is judged.
var Design = load[struct {
	Creates          words.Set
	Changes          words.Set
	Deletes          words.Set
	Searches         words.Set
	Gets             words.Set
	Negation         words.Set
	VerbRecord       words.Set `yaml:"verb-record"`
	Protocol         words.Set
	ConventionalFile words.Set `yaml:"conventional-file"`
	ForeignEnum      words.Set `yaml:"foreign-enum"`
}]("design.yaml")

// Language has the parts of speech that package lexicon goes by.
var Language = load[struct {
	Verb         words.Set
	ReadingVerb  words.Set `yaml:"reading-verb"`
	VerbOrNoun   words.Set `yaml:"verb-or-noun"`
	Noun         words.Set
	ShortNoun    words.Set `yaml:"short-noun"`
	VerbLikeNoun words.Set `yaml:"verb-like-noun"`
	Compound     words.Set
	Attributive  words.Set
	Attribute    words.Set
	Modifier     words.Set
	CRUDVerb     words.Set `yaml:"crud-verb"`
	CRUDNoun     words.Set `yaml:"crud-noun"`
	Vague        words.Set
	Uncountable  words.Set
	Qualifier    words.Set
	Abbreviation words.Set
	Pinyin       words.Set
	LikePinyin   words.Set `yaml:"like-pinyin"`
}]("language.yaml")
