package status

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/probes/internal/provoke"
)

var allowed = check.Check{
	ID: "status/allowed",
	Doc: `Every status is one that the guideline lists, for any method or for the method used.

HEAD, OPTIONS and conditional requests are outside the list. A crash is left to the check that provoked it, and a wrong refusal to a check that is strict about it.`,
	Params: []profile.Param{
		{Name: "statuses", Kind: profile.Statuses, Doc: "The statuses that any method may get."},
		furtherFor(http.MethodGet), furtherFor(http.MethodPost), furtherFor(http.MethodPut), furtherFor(http.MethodPatch), furtherFor(http.MethodDelete),
		{Name: "undocumented", Kind: profile.Statuses, Doc: "Further statuses for a path or a method that the spec does not have."},
		{Name: "never", Kind: profile.Statuses, Doc: "Statuses that no method may get, whatever the lists say."},
	},
	Scope:    check.Everywhere,
	Requires: provoke.Needs,
	Run:      provoke.Answers,
	Observe:  observeAllowed,
	Unseen:   "the profile lists no statuses for it",
}

func furtherFor(method string) profile.Param {
	return profile.Param{Name: strings.ToLower(method), Kind: profile.Statuses, Doc: "Further statuses that " + method + " may get."}
}

var conditions = []string{"If-Match", "If-None-Match", "If-Modified-Since", "If-Unmodified-Since"}

func observeAllowed(c *check.Case, p *check.Probe) {
	method := p.Request.Method
	conditional := slices.ContainsFunc(conditions, func(name string) bool { return p.SentHeader.Get(name) != "" })
	if method == http.MethodHead || method == http.MethodOptions || conditional {
		return
	}
	general, own, never := c.Setting.Statuses("statuses"), c.Setting.Statuses(strings.ToLower(method)), c.Setting.Statuses("never")
	f := check.Finding{
		Cause: fmt.Sprint(p.Status), Message: fmt.Sprintf("answered %d, which the guideline does not allow for %s", p.Status, method), Probe: p,
	}
	switch {
	case never.Has(p.Status):
		f.Expected = "anything but " + never.String()
	case general.Empty() && own.Empty() && never.Empty():
		return
	case p.Is2xx() && own.Empty() && !general.Empty() && !hasSuccess(general):
		// The guideline does not know the method, which is for design/methods to say.
		return
	case p.Intent == check.Stray && c.Setting.Statuses("undocumented").Has(p.Status), general.Has(p.Status), own.Has(p.Status), general.Empty() && (own.Empty() || !p.Is2xx()):
		c.Pass()
		return
	case p.Is2xx() && !own.Empty():
		f.Expected = own.String()
	default:
		f.Expected = general.String()
	}
	if !reportedElsewhere(c, p) {
		c.Report(f)
	}
}

func hasSuccess(statuses profile.StatusSet) bool {
	return slices.ContainsFunc([]int{http.StatusOK, http.StatusCreated, http.StatusAccepted, http.StatusNoContent}, statuses.Has)
}

// reportedElsewhere reports a status that another check of the profile finds wrong as well.
func reportedElsewhere(c *check.Case, p *check.Probe) bool {
	switch {
	case p.Is2xx():
		setting := c.Profile.Setting(success.ID)
		_, wanted, judged := successStatuses(c.Op, setting, p)
		return setting.Level != profile.Off && judged && !wanted.Has(p.Status)
	case p.Status/100 == 3:
		return c.Op != nil && c.Op.Deprecated && c.Profile.Setting(retired.ID).Level != profile.Off
	case p.Intent < check.Invalid || slices.Contains(inconclusiveStatuses, p.Status):
		return false
	}
	setting := c.Profile.Setting(checkOfRefusal(c, p))
	return setting.Level != profile.Off && !setting.Statuses("statuses").Has(p.Status) && (setting.Bool("strict") || c.Setting.Level == profile.Warn)
}

// inconclusiveStatuses are the refusals from which no check concludes anything.
var inconclusiveStatuses = []int{401, 402, 403, 404, 409, 412, 423, 428, 429}

// checkOfRefusal names the check that judges a kind of refusal.
func checkOfRefusal(c *check.Case, p *check.Probe) string {
	switch {
	case c.Op == nil:
		return "not-found/path"
	case p.Intent == check.Stray:
		return "method/not-allowed"
	case p.Status == http.StatusGone:
		return "not-found/id"
	case p.Status == http.StatusUnsupportedMediaType:
		return "media/unsupported"
	}
	return "request/constraint"
}
