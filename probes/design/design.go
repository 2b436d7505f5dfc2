// Package design holds a spec to a guideline's rules for paths, methods and
// inputs. It sends no request.
//
// A check passes its case first; findings outweigh that. A cause names the
// segment or the parameter and not the path, so that all paths which share a
// flaw are shown as one finding, and any of them can be selected alone.
package design

import "github.com/apiconform/apiconform/internal/check"

// Checks are the family's checks.
var Checks = []*check.Check{
	&pathPrefix, &pathVersion, &pathCase, &pathSuffix, &pathNormalized, &pathDepth, &pathShape, &adjacentParameters, &pathIDs,
	&plural, &noVerbs, &crudVerb, &vagueName, &pinyin,
	&methods, &methodUse, &nounMethods, &actionMethods, &actionForm, &readByPost, &partialUpdate, &batchRoute,
	&noBody, &requestMedia, &responseMedia, &objectResponse,
	&bodyInputs, &queryCase, &keyCase, &queryPattern, &optionalQuery, &timeInputs, &urlLength, &currentUser,
	&enumCase, &openObjects, &securityScheme, &secured, &https, &specVersion, &schemas, &summary, &stability,
}
