package header

import (
	"fmt"
	"mime"
	"net/http"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
)

var version = check.Check{
	ID: "header/version",
	Doc: `A request without the API's version, in Accept or in a header of the guideline's naming, is refused.

The versioned Accept is the one that you give with -H: a type with a version parameter, or one such as application/vnd.x.v3+json.`,
	Params:  []profile.Param{{Name: "name", Kind: profile.Text, Doc: "The header that has the version, which you give with -H. The default is Accept."}},
	Applies: func(c *check.Case) bool { return c.Op.Method != http.MethodOptions },
	Run:     checkVersion,
}

var versionInType = regexp.MustCompile(`[.-]v\d+`)

// unversioned takes the version out of an Accept, and reports whether it had one.
func unversioned(accept string) (string, bool) {
	first, _, _ := strings.Cut(accept, ",")
	mediaType, params, err := mime.ParseMediaType(first)
	if err != nil {
		return "", false
	}
	bare := versionInType.ReplaceAllString(mediaType, "")
	return bare, bare != mediaType || params["version"] != "" || params["v"] != ""
}

func checkVersion(c *check.Case) {
	if name := c.Setting.Text("name"); name != "" && !strings.EqualFold(name, "Accept") {
		checkVersionHeader(c, name)
		return
	}
	accept, ok := unversioned(c.Caller().Header("Accept"))
	if !ok {
		c.Omit("no Accept with a version was given", "-H 'Accept: application/vnd.NAME+json; version=N'")
		return
	}
	if _, ok := c.Control(); !ok {
		return
	}
	accepts := []string{accept}
	if c.Op.Safe() {
		accepts = append(accepts, "*/*")
	}
	for _, accept := range accepts {
		refusesUnversioned(c, "Accept: "+accept, func(r *client.Request) { r.Header.Set("Accept", accept) })
	}
}

func checkVersionHeader(c *check.Case, name string) {
	if c.Caller().Header(name) == "" {
		c.Omit("no "+name+" was given", fmt.Sprintf("-H '%s: VERSION'", name))
	} else if _, ok := c.Control(); ok {
		refusesUnversioned(c, "no "+name, func(r *client.Request) { r.Omit = append(r.Omit, name) })
	}
}

func refusesUnversioned(c *check.Case, sent string, edit func(*client.Request)) {
	p := c.Send(check.Attempt{Intent: check.Negotiated, Sent: sent, Request: func(r *client.Request) {
		edit(r)
		r.ExpectRefusal = true
	}})
	switch {
	case !c.Answered(p, "no version"):
	case p.Succeeded():
		c.Report(check.Finding{Cause: "served", Message: fmt.Sprintf("answered %s to a request without the version", p.Answer()), Expected: "a 4xx", Probe: p})
	case p.MeantStatus()/100 == 4:
		c.Pass()
	default:
		c.Inconclusive(p)
	}
}
