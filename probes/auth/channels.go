package auth

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/reports"
)

var channels = check.Check{
	ID:     "auth/channels",
	Impact: reports.BrokenContract,
	Doc: `The same credential works through each header and cookie that the guideline names.

It is tried on one secured read, through one channel at a time. With no parameter set, there is nothing to try.`,
	Params: []profile.Param{
		{Name: "headers", Kind: profile.Texts, Doc: "The headers that must each take the credential."},
		{Name: "cookies", Kind: profile.Texts, Doc: "The cookies that must each take the credential."},
	},
	Scope:   check.PerService,
	Applies: func(c *check.Case) bool { return len(c.Setting.Texts("headers"))+len(c.Setting.Texts("cookies")) > 0 },
	Run:     checkChannels,
}

func checkChannels(c *check.Case) {
	on, ok := readThatNeedsCredentials(c)
	if !ok {
		return
	}
	// The control's token may have expired since.
	token, ok := tokenOf(c, on.Send(check.Attempt{}).Credentials)
	if !ok {
		c.Omit("it is not clear which of the credentials to try", "one credential, in a header or cookie that the profile names")
		return
	}
	for _, name := range c.Setting.Texts("headers") {
		tryChannel(c, on, withOnlyHeader(on, "the credential in the header "+name+" alone", name, token))
	}
	for _, name := range c.Setting.Texts("cookies") {
		tryChannel(c, on, withOnlyHeader(on, "the credential in the cookie "+name+" alone", "Cookie", name+"="+token))
	}
}

// tokenOf prefers a credential that already travels through one of the channels. Any other loses its type, such as Bearer.
func tokenOf(c *check.Case, sent []credentials.Credential) (string, bool) {
	for _, credential := range sent {
		at := func(in spec.Location) func(string) bool {
			return func(name string) bool { return credential.At(in, name) }
		}
		if slices.ContainsFunc(c.Setting.Texts("headers"), at(spec.InHeader)) || slices.ContainsFunc(c.Setting.Texts("cookies"), at(spec.InCookie)) {
			return credential.Value, true
		}
	}
	if len(sent) != 1 {
		return "", false
	}
	return sent[0].Value[strings.LastIndex(sent[0].Value, " ")+1:], true
}

func tryChannel(c, on *check.Case, a check.Attempt) {
	switch p := on.Send(a); {
	case !c.Answered(p, a.Sent):
	case served(on, p):
		c.Pass()
	case !on.Send(check.Attempt{}).Succeeded():
		c.Inconclusive(p)
	default:
		c.Report(check.Finding{Cause: "refused: " + a.Sent, Message: p.Describe() + " to a valid credential", Expected: "the answer that it gives with the usual channel", Probe: p})
	}
}
