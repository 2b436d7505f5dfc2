// Package envelope judges the shape of bodies: what surrounds a payload, and what stands for an error.
package envelope

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{
	&consistent, &problem, &noTrace,
	&mediaType, &success, &code, &failure, &nullData, &empty, &list, &item, &count,
}
