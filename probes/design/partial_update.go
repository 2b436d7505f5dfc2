package design

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/words"
)

var partialUpdate = check.Check{
	ID:      "design/partial-update",
	Doc:     "A partial update uses PATCH. A PUT counts as one where it takes a patch document, or where its summary or operationId says so." + guess,
	Params:  []profile.Param{allowPaths},
	Offline: true, Applies: where(func(c *check.Case) bool { return c.Op.Method == http.MethodPut }), Run: checkPartialUpdate,
}

var partly = regexp.MustCompile(`^patch(es)? |partial(ly)? (update|modif|change|edit)|update.* partially|(部分|局部)(更新|修改)`)

func checkPartialUpdate(c *check.Case) {
	c.Pass()
	says := func(text string) bool {
		text = strings.Join(words.Split(text), " ")
		return partly.MatchString(text) && !slices.ContainsFunc(strings.Fields(text), vocabulary.Design.Negation.Has)
	}
	takesPatch := c.Op.Body != nil && !slices.ContainsFunc(c.Op.Body.Content, func(m *spec.Media) bool {
		return !strings.HasSuffix(spec.BareType(m.Type), "-patch+json")
	})
	if takesPatch || says(c.Op.ID) || says(c.Op.Summary) {
		c.Report(check.Finding{Cause: "partial update by PUT", Message: "updates a part of a record", Expected: http.MethodPatch, Actual: http.MethodPut, Warn: true})
	}
}
