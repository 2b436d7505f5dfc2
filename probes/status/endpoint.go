package status

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var endpoint = check.Check{
	ID:  "status/endpoint",
	Doc: "The service has a status endpoint that answers a GET. 401 and 403 will do, since it may be for administrators.",
	Params: []profile.Param{
		{Name: "path", Kind: profile.Text, Doc: "Its path; /status unless set. It is looked for in the spec, then along the base path."},
	},
	Scope: check.PerService,
	Run:   checkEndpoint,
}

// locate puts a path such as /api/status where the service has it, which behind a gateway is not at the root.
func locate(c *check.Case, path string) string {
	for _, op := range c.Graph.Operations {
		if len(op.Variables) == 0 && op.Prefix+op.Path == path {
			return path
		}
	}
	first, _, _ := strings.Cut(path[1:], "/")
	if before, _, found := strings.Cut(c.Graph.Prefix+"/", "/"+first+"/"); found {
		return before + path
	}
	return c.Graph.Prefix + path
}

func checkEndpoint(c *check.Case) {
	path := locate(c, "/"+strings.TrimPrefix(cmp.Or(c.Setting.Text("path"), "status"), "/"))
	p := c.SendRaw(&client.Request{Method: http.MethodGet, Path: path, ExpectRefusal: true}, check.Negotiated, "")
	switch {
	case !c.Answered(p, "the status endpoint"):
	case p.OK(), p.MeantStatus() == http.StatusUnauthorized, p.MeantStatus() == http.StatusForbidden:
		c.Pass()
	case p.MeantStatus() == http.StatusNotFound, p.MeantStatus() == http.StatusGone, p.MeantStatus() == http.StatusMethodNotAllowed:
		c.Report(check.Finding{Cause: "absent", Message: "has no status endpoint: GET " + path + " " + p.Describe(), Expected: "2xx, 401 or 403", Probe: p})
	default:
		c.Inconclusive(p)
	}
}
