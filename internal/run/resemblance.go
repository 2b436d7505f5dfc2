package run

import (
	"net/http"
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/likeness"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

// samples are a few of a run's answers, by which its house style may be recognised.
type samples struct {
	mu               sync.Mutex
	successes, flaws []*client.Exchange
}

const (
	mostSamples   = 40
	largestSample = 64 << 10
)

func (s *samples) add(x *client.Exchange) {
	if x.Request.Operation == nil || x.Request.Method == http.MethodHead || len(x.Body) == 0 || len(x.Body) > largestSample {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	kept := &s.successes
	if !x.OK() {
		kept = &s.flaws
	}
	if len(*kept) < mostSamples && x.Status < 500 && spec.IsJSON(x.MediaType()) {
		*kept = append(*kept, x)
	}
}

// resemblance names the built-in profile whose style the answers have, or "".
func (p *Plan) resemblance() string {
	if p.options.Profile != "" || len(p.samples.successes) == 0 {
		return ""
	}
	if slices.ContainsFunc(p.service.Calibration, func(s client.Sample) bool { return s.Expected != client.Succeeded && s.FailedUnder2xx() }) {
		return "always-200"
	}
	return likeness.Guess(append(p.samples.successes, p.samples.flaws...), p.builtinProfiles())
}

func (s *setup) builtinProfiles() []*profile.Profile {
	var all []*profile.Profile
	for _, name := range profile.BuiltinNames() {
		if loaded, err := profile.Load(name, s.catalogue.Params); err == nil {
			all = append(all, loaded)
		}
	}
	return all
}
