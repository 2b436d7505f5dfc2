package gzip

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

var offered = check.Check{
	ID:       "gzip/offered",
	Source:   "RFC 9110, 12.5.3",
	Doc:      "Accept-Encoding: gzip gets gzip. HTTP does not demand it. Only text of some size is judged, and a list is asked for a large page.",
	Params:   []profile.Param{{Name: "min-size", Kind: profile.Int, Doc: "The size in bytes from which a body should be compressed."}},
	Requires: check.Needs{answerTo},
	Applies:  isRead,
	Run:      checkOffered,
}

func checkOffered(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	least := cmp.Or(c.Setting.Int("min-size"), 1)
	switch p := gzipped(c); {
	case !c.Delivered(p):
	case !served(p):
		c.Inconclusive(p)
	case labelled(p):
		c.Pass()
	case len(p.Body) < least || !compressible(p.MediaType()):
		c.Omit(fmt.Sprintf("the body is under %d bytes or is not text, so it need not be compressed", least), check.NothingToDo)
	case isGzip(p.Body):
		// gzip/intact reports a body that is compressed without saying so.
	default:
		c.Report(check.Finding{
			Cause: "not compressed", Message: "sent a large body uncompressed, though gzip was asked for",
			Expected: "Content-Encoding: gzip", Actual: fmt.Sprintf("%d bytes without a coding", len(p.Body)), Probe: p,
		})
	}
}

func compressible(mediaType string) bool {
	return spec.IsJSON(mediaType) || strings.HasPrefix(mediaType, "text/") || strings.HasSuffix(mediaType, "xml") || strings.HasSuffix(mediaType, "yaml")
}
