package envelope

import (
	"slices"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// DocumentedCode returns the gjson path to the business code that most of some JSON responses have, or "".
func DocumentedCode(responses []*spec.Response) string {
	counts, total := map[string]int{}, 0
	for _, response := range responses {
		if media := response.JSON(); media != nil && media.Schema != nil {
			counts[codeOf(media.Schema)]++
			total++
		}
	}
	for name, count := range counts {
		if 2*count > total {
			return gjson.Escape(name)
		}
	}
	return ""
}

// codeOf returns the name of a code that stands beside a message and a payload, and beside no id.
func codeOf(s *schema.Schema) string {
	v, properties := &vocabulary.Outcomes, s.Flat().Properties
	has := func(names words.Set) bool {
		return slices.ContainsFunc(properties, func(p schema.Property) bool { return names.Has(p.Name) })
	}
	if !has(v.Message) || !has(v.Payload) || has(vocabulary.Records.ID) {
		return ""
	}
	for _, code := range v.Code {
		if i := slices.IndexFunc(properties, func(p schema.Property) bool { return words.FoldsTo(p.Name, code) }); i >= 0 {
			return properties[i].Name
		}
	}
	return ""
}
