package design

import (
	"fmt"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

var pinyin = check.Check{
	ID:     "design/pinyin",
	Doc:    "Paths are in English, not in pinyin. The base path, which may name a product, is not judged." + guess,
	Params: []profile.Param{allowNames},
	Scope:  check.PerPath, Offline: true, Applies: judged, Run: checkPinyin,
}

func checkPinyin(c *check.Case) {
	c.Pass()
	for _, s := range templateOf(c.Op).own() {
		if word, ok := lexicon.Pinyin(s.name); ok && !s.id && !allowed(c, word) && !allowed(c, s.name) {
			c.Report(check.Finding{
				Cause: "segment " + s.name, Message: fmt.Sprintf("has the segment %q, which looks like pinyin", s.name),
				Expected: "English words", Warn: true,
			})
		}
	}
}
