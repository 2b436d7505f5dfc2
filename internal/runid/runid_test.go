package runid

import (
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestTheIDIsFoundAnywhereInARecord(t *testing.T) {
	for text, want := range map[string]bool{
		`"g2hj3km"`: true, `{"a":[{"b":"Test G2HJ3KM"}]}`: true, `{"labels":{"xG2hj3km":1}}`: true, `["\u00672hj3km"]`: true,
		`["g2h","j3km"]`: false, `{"g2h":"j3km"}`: false, `[null,true,23]`: false,
	} {
		if record, err := schema.Decode([]byte(text)); err != nil || In(record, "g2hj3km") != want {
			t.Errorf("%s holds the id: %v, %v", text, !want, err)
		}
	}
}
