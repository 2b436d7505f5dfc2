package design

import (
	"fmt"
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

var readByPost = check.Check{
	ID: "design/read-by-post",
	Doc: "A POST that only reads says so by its last word. Where only the summary or the operationId " +
		"suggests that it reads, the finding is a warning at most.",
	Params: []profile.Param{
		{Name: "endings", Kind: profile.Texts, Doc: "The words that such a path may end in. The default is query, list and count."},
		allowNames,
	},
	Offline: true, Applies: where(readsByPost), Run: checkReadByPost,
}

func readsByPost(c *check.Case) bool {
	if c.Op.Method != http.MethodPost {
		return false
	}
	if c.Op.Effect != model.Action && c.Op.Effect != model.Unknown || c.Op.Documents("201") || c.Op.Documents("202") {
		return c.Op.Effect == model.Read
	}
	// To get a token or a quote is often to have one made, so "get" counts only with a list.
	asks := func(text string) bool {
		return vocabulary.Design.Searches.Starts(text) || c.Op.List != nil && vocabulary.Design.Gets.Starts(text)
	}
	return asks(c.Op.ID) && (c.Op.Summary == "" || asks(c.Op.Summary))
}

func checkReadByPost(c *check.Case) {
	c.Pass()
	endings, last := textsOr(c, "endings", "query", "list", "count"), templateOf(c.Op).last().name
	parts := words.Split(last)
	if len(parts) > 0 && listed(endings, parts[len(parts)-1]) || listed(endings, last) || allowed(c, last) {
		return
	}
	c.Report(check.Finding{
		Cause: "ends in " + last, Message: fmt.Sprintf("reads by POST, and its path ends in %q", last),
		Expected: oneOf(endings), Warn: !surelyReads(c.Op),
	})
}

// surelyReads reports a read for which there is more evidence than a verb in its prose.
func surelyReads(op *model.Operation) bool {
	return op.Effect == model.Read && (op.Evidence[0].Source != model.Words || vocabulary.Operations.Search.Starts(op.Route.Last()))
}
