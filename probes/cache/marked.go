package cache

import "github.com/apiconform/apiconform/internal/check"

var marked = check.Check{
	ID:     "cache/marked",
	Source: "RFC 9111, 5.2",
	Doc: `The answer to a GET says in Cache-Control whether it may be cached.

Any directive will do, no-store too. Without one, caches guess how long the answer stays fresh.`,
	Applies: isGet,
	Run:     checkMarked,
}

func checkMarked(c *check.Case) {
	p, ok := c.Control()
	switch {
	case !ok:
	case p.Header.Get("Cache-Control") != "":
		c.Pass()
	default:
		c.Report(check.Finding{
			Cause: "no Cache-Control", Message: p.Describe() + " without a Cache-Control header",
			Expected: "Cache-Control, such as no-store or max-age=60", Probe: p,
		})
	}
}
