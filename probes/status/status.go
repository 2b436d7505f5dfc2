// Package status holds a service to the status codes that its guideline names.
package status

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{&allowed, &success, &errorUnder2xx, &retired, &shadowed, &endpoint}
