// Package compat compares a spec with the released one, and reports what can
// break a client of the release. It sends no request.
//
// The comparison works on the model of package spec, and not through oasdiff.
// That library takes kin-openapi's OpenAPI 3 documents, so both specs would be
// loaded a second time, at several times the memory, and Swagger 2.0 converted.
// That loader refuses a whole spec for one dangling reference, where this model
// confines the defect, and it knows neither the legacy encodings nor the guard on
// remote references. Whatever `run` accepts can therefore be compared.
package compat

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{
	&operations, &basePath, &parameters, &requestProperties, &requiredInputs, &inputTypes, &inputEnums, &inputBounds,
	&responseProperties, &responseTypes, &responseGuarantees, &responseEnums, &statuses, &mediaTypes, &credentials,
}

const source = "the released spec"
