package gzip

import "github.com/apiconform/apiconform/internal/check"

var vary = check.Check{
	ID:      "gzip/vary",
	Source:  "RFC 9110, 12.5.5",
	Doc:     "A compressed answer has Vary: Accept-Encoding, unless it is no-store. Without it, a cache may hand gzip to a client that cannot read it.",
	Applies: isRead,
	Unseen:  notCompressed,
	Run: func(c *check.Case) {
		if p, ok := compressed(c); ok {
			c.Varies(p, "Accept-Encoding", "sent gzip")
		}
	},
}
