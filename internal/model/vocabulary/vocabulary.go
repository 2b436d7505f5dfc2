// Package vocabulary holds every word that apiconform knows, as data. Each YAML
// file beside this one is a topic, and explains its lists. Entries are in lower
// case and without punctuation: "createdat" matches createdAt and created_at.
package vocabulary

import (
	"bytes"
	"embed"
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/internal/words"
)

//go:embed *.yaml
var files embed.FS

// load reads a topic. The files are part of the program, so a mistake in one is a bug.
func load[Topic any](name string) Topic {
	var topic Topic
	data, err := files.ReadFile(name)
	if err == nil {
		decoder := yaml.NewDecoder(bytes.NewReader(data))
		decoder.KnownFields(true)
		err = decoder.Decode(&topic)
	}
	if err != nil {
		panic(fmt.Sprintf("vocabulary/%s: %v", name, err))
	}
	return topic
}

// Operations has the words, other than verbs, that tell what an operation does.
var Operations = load[struct {
	Search, Listing, Readable, Command, Upsert, Attach, Relate, Batch, Whole, Particles, Caller, Displace words.Set
	Password, Token, Revoke, Login, Halt, Self, Gate, Copy, Upload, Release, Start, Cascade               words.Set
}]("operations.yaml")

// Records has the names of a record's members, and the values of its state.
var Records = load[struct {
	ID, Key, Name, Code, Class, Created, Address      words.Set
	UsualKeys                                         []string `yaml:"usual-keys"`
	Gone, Active, State                               words.Set
	GoneFlag                                          words.Set `yaml:"gone-flag"`
	Wrapper, Trimming, Tally, Volatile, Rule, Account words.Set
}]("records.yaml")

// Inputs has the names of inputs that need care.
var Inputs = load[struct {
	Condition, Detour, Widening, Exclusive, Expression, Idempotency                                                     words.Set
	Destructive, Erasing, Inverse, Relation, Parent, Protection, Filter, Selector, Trigger, Consequence, On, Off, Truth words.Set
	DryRun                                                                                                              words.Set `yaml:"dry-run"`
}]("inputs.yaml")

// PagingInput has the names of one kind of paging input.
type PagingInput struct{ Plain, Vague words.Set }

// Paging has the names that lists use.
var Paging = load[struct {
	Page, Offset, Cursor, Size PagingInput
	Holder                     words.Set
	NeutralHolder              words.Set `yaml:"neutral-holder"`
	ZeroBased                  words.Set `yaml:"zero-based"`
	RangeEnd                   words.Set `yaml:"range-end"`
	TimeFormat                 words.Set `yaml:"time-format"`
	IDCursor                   words.Set `yaml:"id-cursor"`
	ListEnding                 words.Set `yaml:"list-ending"`
	Rows                       words.Set
	Wrapper                    words.Set
	OtherArray                 words.Set `yaml:"other-array"`
	Trimming                   words.Set
	AboutPaging                words.Set `yaml:"about-paging"`
	PageInfo                   words.Set `yaml:"page-info"`
	Total                      []string
	Estimate                   words.Set
	LooseTotal                 words.Set `yaml:"loose-total"`
	Next                       []string
	More                       words.Set
	Last                       words.Set
	Error                      words.Set
}]("paging.yaml")

// Outcomes has the words by which a body says what came of a request.
var Outcomes = load[struct {
	Code                                                   []string
	Flag, Message, Header, Payload                         words.Set
	SuccessCode                                            words.Set `yaml:"success-code"`
	Success, Denial, Credential, Lapsed                    words.Set
	NoLogin                                                words.Set `yaml:"no-login"`
	Crashed, Forbidden, Limited, Conflict, Absent, Invalid words.Set
	Refused, Busy                                          words.Set
}]("outcomes.yaml")
