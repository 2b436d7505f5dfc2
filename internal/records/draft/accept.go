package draft

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/spec"
)

// accept names the documented type, since */* gets XML or HTML from some frameworks. The types that the
// spec or the profile gives errors follow at a lower rank, since a service may use one only where it is admitted.
func (b *Builder) accept(op *model.Operation) string {
	success := preferred(op.Success())
	if success == nil || strings.Contains(success.Type, "*") {
		return "application/json, */*;q=0.1"
	}
	ofErrors := slices.Clone(b.ErrorTypes)
	for _, response := range op.Responses {
		if media := preferred(response); media != nil && response.Media(success.Type) == nil {
			ofErrors = append(ofErrors, spec.BareType(media.Type))
		}
	}
	types := []string{success.Type}
	for _, bare := range ofErrors {
		// A client that admits HTML is taken for a browser, and sent to login pages.
		useful := bare != spec.BareType(success.Type) && !strings.Contains(bare, "*") && !strings.Contains(bare, "html")
		if admitted := bare + ";q=0.9"; useful && !slices.Contains(types, admitted) {
			types = append(types, admitted)
		}
	}
	return strings.Join(types, ", ")
}

// preferred returns a response's JSON, or else its first medium. It is nil where there is no content.
func preferred(response *spec.Response) *spec.Media {
	if media := response.JSON(); media != nil || response == nil || len(response.Content) == 0 {
		return media
	}
	return response.Content[0]
}
