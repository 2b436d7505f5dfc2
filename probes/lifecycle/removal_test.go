package lifecycle

import "testing"

func TestATimeThatADeleteSetsIsAMark(t *testing.T) {
	const then, now = "2031-05-01T10:00:00Z", "2031-05-02T10:00:00Z"
	after := map[string]any{"shelvedOn": now}
	for name, tt := range map[string]struct {
		before map[string]any
		want   bool
	}{
		"it was null":      {map[string]any{"shelvedOn": nil}, true},
		"it only moved":    {map[string]any{"shelvedOn": then}, false},
		"it was not shown": {map[string]any{}, false},
	} {
		if got := marked(tt.before, after); got != tt.want {
			t.Errorf("%s: marked = %v", name, got)
		}
	}
}
