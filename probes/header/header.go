// Package header judges the headers that a guideline demands, of requests and of responses.
package header

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{&requestID, &version, &language, &foreignParameter}
