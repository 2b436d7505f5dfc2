// Package auth calls secured operations with credentials that are missing, wrong or too weak.
package auth

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// Checks are the family's checks.
var Checks = []*check.Check{&missing, &invalid, &challenge, &forbidden, &schemes, &otherUser, &channels, &adminKey, &ownUser, &form}

const (
	noCredentials    = "no credentials"
	wrongCredentials = "wrong credentials"
	giveSecond       = "`second-identity` in apiconform.yaml"
	markPrivileged   = "`privileged: true` for an operation in apiconform.yaml"
)

func secured(c *check.Case) bool { return c.Op.Secured() }

func anySecured(c *check.Case) bool {
	return slices.ContainsFunc(c.Graph.Operations, func(op *model.Operation) bool { return op.Secured() })
}

func anyPrivileged(c *check.Case) bool {
	return slices.ContainsFunc(c.Graph.Operations, func(op *model.Operation) bool { return op.Config.Privileged })
}

// as is the control under another identity. The admin key is the primary identity's alone.
func as(c *check.Case, identity client.Identity, sent string) check.Attempt {
	return check.Attempt{Intent: check.Invalid, Sent: sent, Request: func(r *client.Request) {
		r.Identity, r.ExpectRefusal = identity, true
		r.Omit = append(r.Omit, c.Caller().AdminHeaders()...)
	}}
}

var anonymous = &check.Shared[*check.Probe]{
	Name: noCredentials,
	Run: func(c *check.Case) *check.Probe {
		return c.Send(as(c, client.Anonymous, noCredentials))
	},
}

var impostor = &check.Shared[*check.Probe]{
	Name: wrongCredentials,
	Run: func(c *check.Case) *check.Probe {
		return c.Send(as(c, client.Impostor, wrongCredentials))
	},
}

// served reports whether a probe was carried out as the control was.
func served(c *check.Case, p *check.Probe) bool { return p.Succeeded() && disguisedRefusal(c, p) == "" }

// open reports, and notes, an operation that needs no credentials. That it also takes wrong ones is the same fault.
func open(c *check.Case) bool {
	if !c.Op.Secured() || !served(c, anonymous.Result(c)) {
		return false
	}
	c.Omit("the operation is served without any credentials, which auth/missing reports", "a service that asks for credentials")
	return true
}

// disguisedRefusal describes a refusal that comes as a redirect or a success. It is "" for any other answer.
func disguisedRefusal(c *check.Case, p *check.Probe) string {
	control := c.ControlProbe()
	switch {
	case p.Status/100 == 3 && (p.Status != control.Status || p.Header.Get("Location") != control.Header.Get("Location")):
		return fmt.Sprintf("redirected with %d", p.Status)
	case !p.Succeeded(), p.BusinessCode() != "":
		return ""
	case p.MediaType() == "text/html" && control.MediaType() != "text/html":
		return fmt.Sprintf("answered %d with a web page", p.Status)
	case otherCode(control, p):
		return fmt.Sprintf("answered %d with an error in its body", p.Status)
	case otherMessage(c, control, p):
		return fmt.Sprintf("answered %d with a mere message", p.Status)
	}
	return ""
}

// otherCode spots an envelope that the run has not learned, by a message beside a code that is not the control's.
func otherCode(control, p *check.Probe) bool {
	good, _ := control.JSON()
	body, _ := p.JSON()
	var differs, explains bool
	for name, value := range envelope.Fields(body) {
		explains = explains || vocabulary.Responses.Message.Has(name)
		switch value.(type) {
		case json.Number, bool:
			usual, _ := envelope.Field(good, name)
			differs = differs || vocabulary.Responses.Code.Has(name) && envelope.Text(usual) != envelope.Text(value)
		}
	}
	return differs && explains
}

// otherMessage spots a refusal without a code, such as {"next": "/login"}: it has only plain members, and none
// that the control's answer or the spec has. Where the spec names none, the answer may be a map with other keys each time.
func otherMessage(c *check.Case, control, p *check.Probe) bool {
	good, _ := control.JSON()
	body, _ := p.JSON()
	message, _ := body.(map[string]any)
	usual, isObject := good.(map[string]any)
	var documented *schema.Schema
	if media := c.Op.Success().JSON(); media != nil {
		documented = media.Schema
	}
	if len(message) == 0 || isObject && p.Status == control.Status && len(documented.Flat().Properties) == 0 {
		return false
	}
	for name, value := range message {
		switch value.(type) {
		case map[string]any, []any:
			return false
		}
		if _, shared := usual[name]; shared || documented.Property(name) != nil {
			return false
		}
	}
	return true
}

// judge compares a probe that the case `on` sent with the check's statuses.
// Only the credentials differ from the control's, so both 401 and 403 are about them.
func judge(c, on *check.Case, p *check.Probe, e check.Expectation) {
	if how := disguisedRefusal(on, p); how != "" && !c.Setting.Statuses("statuses").Has(p.Status) {
		c.Report(check.Finding{
			Cause: "wrong status: " + e.Cause, Message: how + " instead of refusing with a 4xx",
			Expected: c.Setting.Statuses("statuses").String(), Probe: p, Warn: !c.Setting.Bool("strict"),
		})
		return
	}
	e.Conclusive = []int{http.StatusUnauthorized, http.StatusForbidden}
	c.Refused(p, e)
}

// unauthenticated is what a caller without good credentials must get. One that lacks the admin key too may be refused for that.
func unauthenticated(c *check.Case, cause string) check.Expectation {
	e := check.Expectation{Cause: cause}
	if c.Op.Config.Privileged && len(c.Caller().AdminHeaders()) > 0 {
		e.Also = []int{http.StatusForbidden}
	}
	return e
}
