package vocabulary

import "github.com/apiconform/apiconform/internal/words"

// Hazards has the names of inputs whose values the checks do not vary freely.
var Hazards = load[struct {
	Workload     words.Set
	Scope        words.Set
	ReachingFlag words.Set `yaml:"reaching-flag"`
	ReachingText words.Set `yaml:"reaching-text"`
}]("hazards.yaml")
