package model

import (
	"fmt"
	"slices"
)

// Source is what a fact rests on. A lower one is surer.
type Source int

// The sources.
const (
	// Config is apiconform.yaml.
	Config Source = iota
	// Links are those of the spec's responses.
	Links
	// Structure is the method, the shape of the path, and the schemas.
	Structure
	// Words are names and prose, read against the vocabulary.
	Words
)

func (s Source) String() string { return [...]string{"config", "links", "structure", "words"}[s] }

// Evidence is one reason for what the model says about an operation.
type Evidence struct {
	Source Source
	// Detail is a clause such as `the summary says "delete"`.
	Detail string
}

func because(source Source, format string, values ...any) Evidence {
	return Evidence{source, fmt.Sprintf(format, values...)}
}

// note adds to the operation's evidence, which stays in the order of rank.
func (o *Operation) note(evidence ...Evidence) {
	for _, e := range evidence {
		if !slices.Contains(o.Evidence, e) {
			o.Evidence = append(o.Evidence, e)
		}
	}
	slices.SortStableFunc(o.Evidence, func(a, b Evidence) int { return int(a.Source - b.Source) })
}

// decide gives the operation an effect, unless the config has stated another. Evidence for an earlier effect is dropped.
func (o *Operation) decide(effect Effect, evidence ...Evidence) bool {
	if effect != o.Effect && o.stated() {
		return false
	}
	if effect != o.Effect {
		o.Effect, o.Evidence = effect, nil
	}
	o.note(evidence...)
	return true
}

// stated reports an operation whose effect the config gives.
func (o *Operation) stated() bool { return o.Config.ReadOnly || o.Config.Effect != "" }
