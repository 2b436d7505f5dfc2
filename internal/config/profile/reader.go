package profile

import (
	"slices"
	"strings"
)

// reader applies one file on top of a profile, and records the file's mistakes.
type reader struct {
	layer
	profile *Profile
}

func rootKeys() []string {
	return []string{"version", "description", "extends", "envelope", "times", "checks", "rules"}
}

func (r reader) read() {
	for e := range r.Root.Members {
		switch _, isCheck := r.profile.catalogue[e.Key]; {
		case isCheck:
			r.Errorf(e.Line, "unknown key %q; it belongs under checks", e.Key)
		case !slices.Contains(rootKeys(), e.Key):
			r.Unknown(e, "key", rootKeys())
		}
	}
	r.profile.Name, r.profile.Description = r.name, ""
	if n := r.Root.Get("description"); n != nil {
		r.profile.Description = strings.TrimSpace(r.text(n, "description"))
	}
	r.readEnvelope(r.Root.Get("envelope"))
	r.readTimes(r.Root.Get("times"))
	r.readRules(r.Root.Get("rules"))
	r.readChecks(r.Root.Get("checks"))
	for _, rule := range r.profile.Rules {
		setting := r.profile.Setting(customPrefix + rule.ID)
		rule.Level, rule.Source = setting.Level, setting.Source
	}
}
