package guard

import (
	"encoding/json"
	"testing"

	. "github.com/onsi/gomega"
)

func TestATreeIsFlattened(t *testing.T) {
	for list, want := range map[string]string{
		`[{"id":1,"children":[{"id":2,"children":[{"id":3}]}]},{"id":4}]`: `[{"id":1,"children":[]},{"id":2,"children":[]},{"id":3},{"id":4}]`,
		`[{"id":1,"subs":[{"id":2,"subs":null}]}]`:                        `[{"id":1,"subs":[]},{"id":2,"subs":null}]`,
		`[{"id":1,"books":[{"id":2}]},7]`:                                 `[{"id":1,"books":[{"id":2}]},7]`,
		`[{"id":1,"name":"a","children":[{"id":2,"age":3}]}]`:             `[{"id":1,"name":"a","children":[{"id":2,"age":3}]}]`,
	} {
		g := NewWithT(t)
		var rows []any
		g.Expect(json.Unmarshal([]byte(list), &rows)).To(Succeed())
		g.Expect(json.Marshal(withDescendants(rows))).To(MatchJSON(want))
		g.Expect(json.Marshal(rows)).To(MatchJSON(list), "the answer itself must stay as it is")
	}
}
