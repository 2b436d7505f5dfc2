package client

import (
	"cmp"
	"slices"
)

// Learned is what a profile may state about a service's business codes.
type Learned struct {
	// Path leads to the code. It is "" where the service has none.
	Path    string
	Success []string
	// Failures has the codes that seem to stand for one outcome alone.
	Failures map[Outcome][]string
}

// Learned returns what Learn found. c may be nil.
func (c *Codes) Learned() Learned {
	if c == nil {
		return Learned{}
	}
	l := Learned{Path: cmp.Or(c.path, c.flagPath), Success: c.success, Failures: map[Outcome][]string{}}
	for _, f := range c.failures {
		// A code such as 7, -1, 500 or "error" serves for all failures, even if only one was seen.
		general := len(f.code) <= 2 || asStatus(f.code) >= 500 || asStatus(f.code) == 0 && isUsualFailure(f.code)
		shared := slices.ContainsFunc(c.failures, func(other knownFailure) bool { return other.code == f.code && other.outcome != f.outcome })
		contrasted := slices.ContainsFunc(c.failures, func(other knownFailure) bool { return other.code != f.code })
		if !general && !shared && contrasted && !slices.Contains(l.Failures[f.outcome], f.code) {
			l.Failures[f.outcome] = append(l.Failures[f.outcome], f.code)
		}
	}
	return l
}
