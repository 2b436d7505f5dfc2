// Package media varies the media types that a request states and asks for.
package media

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{&unsupported, &parameters, &notAcceptable}

// unknownType is one that no service has a parser or a renderer for.
const unknownType = "application/x-apiconform-unknown"
