// Package envelope judges the shape of bodies, errors' above all.
package envelope

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{&consistent, &problem, &noTrace}
