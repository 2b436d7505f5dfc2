package contract

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var contentType = check.Check{
	ID:       "contract/content-type",
	Source:   theSpec,
	Doc:      "A body's media type is one that the spec documents for its status. Parameters and letter case are ignored.",
	Requires: check.Needs{provoke.Needs, validRequests},
	Applies:  func(c *check.Case) bool { return slices.ContainsFunc(c.Op.Responses, statesType) },
	Run:      provokeAll,
	Observe:  observeContentType,
	Unseen:   "no answer had a body that the spec describes",
}

func statesType(r *spec.Response) bool { return r != nil && len(r.Content) > 0 && !r.ContentImplied }

func observeContentType(c *check.Case, p *check.Probe) {
	response := documented(c, p)
	if !statesType(response) || bodiless(p) || p.WireSize == 0 && p.Whole() {
		return
	}
	if response.Media(p.MediaType()) != nil || asked(c, p) {
		c.Pass()
		return
	}
	var listed []string
	for _, media := range response.Content {
		listed = append(listed, media.Type)
	}
	got := cmp.Or(p.MediaType(), "no Content-Type")
	c.Report(check.Finding{
		Cause: code(p) + " as " + got, Message: fmt.Sprintf("answered %s with %s, which the spec does not list", p.Answer(), got),
		Expected: strings.Join(listed, ", "), Probe: p, Spec: response.Position,
	})
}

// asked reports the type that the user's own Accept names, such as a versioned one.
func asked(c *check.Case, p *check.Probe) bool {
	return p.MediaType() != "" && spec.BareType(c.Caller().Header("Accept")) == p.MediaType()
}
