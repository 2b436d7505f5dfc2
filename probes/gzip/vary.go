package gzip

import (
	"net/http"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var vary = check.Check{
	ID:       "gzip/vary",
	Source:   "RFC 9110, 12.5.5",
	Doc:      "A compressed answer has Vary: Accept-Encoding, unless it is no-store. Without it, a cache may hand gzip to a client that cannot read it.",
	Requires: check.Needs{answerTo},
	Applies:  func(c *check.Case) bool { return isRead(c) && c.Op.Method == http.MethodGet },
	Unseen:   notCompressed,
	Run: func(c *check.Case) {
		if p, ok := compressed(c); ok {
			answer.Varies(c, p, "Accept-Encoding", "sent gzip")
		}
	},
}
