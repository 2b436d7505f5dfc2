package variation

import (
	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

// MayRaise reports a flag that is harmless to set on a record of the run's own, as far as its name shows.
func MayRaise(c *check.Case, name string) bool {
	v := vocabulary.Inputs
	return !vocabulary.Hazards.ReachingFlag.In(name) && !vocabulary.Records.Active.In(name) && !v.On.In(name) && !v.Exclusive.In(name) &&
		!v.Protection.In(name) && !v.Widening.In(name) && !model.MarkedDeleted(map[string]any{name: true}) && !c.Graph.Writes(name)
}
