package probes

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/probes/auth"
	"github.com/apiconform/apiconform/probes/body"
	"github.com/apiconform/apiconform/probes/cache"
	"github.com/apiconform/apiconform/probes/compat"
	"github.com/apiconform/apiconform/probes/contract"
	"github.com/apiconform/apiconform/probes/cors"
	"github.com/apiconform/apiconform/probes/custom"
	"github.com/apiconform/apiconform/probes/design"
	"github.com/apiconform/apiconform/probes/envelope"
	"github.com/apiconform/apiconform/probes/fuzz"
	"github.com/apiconform/apiconform/probes/gzip"
	"github.com/apiconform/apiconform/probes/header"
	"github.com/apiconform/apiconform/probes/lifecycle"
	"github.com/apiconform/apiconform/probes/media"
	"github.com/apiconform/apiconform/probes/method"
	"github.com/apiconform/apiconform/probes/notfound"
	"github.com/apiconform/apiconform/probes/pagination"
	"github.com/apiconform/apiconform/probes/request"
	"github.com/apiconform/apiconform/probes/signing"
	"github.com/apiconform/apiconform/probes/spec"
	"github.com/apiconform/apiconform/probes/status"
	"github.com/apiconform/apiconform/probes/transport"
)

var builtin = slices.Concat(
	spec.Checks, contract.Checks, request.Checks, notfound.Checks, method.Checks, media.Checks, pagination.Checks,
	gzip.Checks, cors.Checks, envelope.Checks, auth.Checks, cache.Checks, lifecycle.Checks,
	status.Checks, header.Checks, body.Checks, transport.Checks, signing.Checks, design.Checks, compat.Checks, fuzz.Checks,
)

var wellFormedID = regexp.MustCompile(`^[a-z0-9-]+/[a-z0-9-]+$`)

// Load returns every check under a profile, given by name or file: the built-in
// ones, the extra ones, and the profile's own rules. It serves the packages
// suites and main; the type that it returns is internal.
func Load(nameOrFile string, extra ...Check) (*check.Catalogue, error) {
	checks := slices.Clone(builtin)
	for _, c := range extra {
		switch {
		case !wellFormedID.MatchString(c.ID):
			return nil, fmt.Errorf("the check id %q is not of the form family/name, in lower case", c.ID)
		case slices.ContainsFunc(checks, func(other *check.Check) bool { return other.ID == c.ID }):
			return nil, fmt.Errorf("there is a check %s already: give yours another id", c.ID)
		case c.Run == nil:
			return nil, fmt.Errorf("the check %s has no Run function", c.ID)
		}
		checks = append(checks, c.adapt())
	}
	catalogue, err := check.NewCatalogue(nameOrFile, checks)
	if err != nil {
		return nil, err
	}
	catalogue.Checks = append(catalogue.Checks, custom.For(catalogue.Profile.Rules)...)
	return catalogue, nil
}
