package lifecycle_test

import (
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

func TestAMemberMayBeLeftOutAtItsDefault(t *testing.T) {
	t.Parallel()
	for colour, want := range map[string][]string{
		"{type: string, enum: [amber, green], default: green}": nil,
		"{type: string, enum: [green, amber]}":                 nil,
		"{type: string, enum: [green, amber], default: amber}": {"fail lifecycle/create"},
		"{type: string, enum: [amber, green]}":                 {"fail lifecycle/create"},
	} {
		t.Run(colour, func(t *testing.T) {
			t.Parallel()
			lamps := &testrun.Lamps{Store: func(lamp map[string]any) { delete(lamp, "colour") }}
			const config = "operations: {POST /lamps: {body: {colour: green}}}"
			testrun.Against(t, lamps, config, testrun.Checks("lifecycle/create"), testrun.Spec(t, lamps.Spec(colour))).Want(t, want...)
		})
	}
}

func TestAListMayDropNamesThatTheServiceDoesNotKnow(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{"events": "warn lifecycle/create", "notes": "fail lifecycle/create"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			lamps := &testrun.Lamps{Store: func(lamp map[string]any) { lamp[name] = []any{} }}
			document := strings.ReplaceAll(lamps.Spec("{type: array, items: {type: string}}"), "colour", name)
			testrun.Against(t, lamps, "", testrun.Checks("lifecycle/create"), testrun.Spec(t, document)).Want(t, want)
		})
	}
}
