package contract

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// quotesMadeUpText reports a refusal that repeats a text which the run made up for a slot, as in "no user test4k2".
// The service then knows the input, and the text names nothing or is not in the language that the input has.
func quotesMadeUpText(c *check.Case, p *check.Probe, slot generate.Slot) bool {
	// A shorter text may be part of any message.
	const distinctive = 6
	value := p.Input.Body
	if slot.Param != nil {
		value = p.Input.Params[slot.Param]
	}
	if len(slot.Path) > 0 {
		value, _ = envelope.At(value, strings.Join(slot.Path, "."))
	}
	flat := slot.Schema.Flat()
	free := flat.Kind() == schema.String && flat.Format == "" && flat.Default == nil && len(flat.Enum)+len(flat.Examples) == 0
	return slices.ContainsFunc(texts(value), func(text string) bool {
		madeUp := free || runid.In(text, c.Records().Marker())
		return madeUp && len(text) >= distinctive && strings.Contains(string(p.Body), text)
	})
}

// texts lists the strings in a value, at any depth.
func texts(value any) (found []string) {
	switch v := value.(type) {
	case string:
		return []string{v}
	case map[string]any:
		return texts(slices.Collect(maps.Values(v)))
	case []any:
		for _, item := range v {
			found = append(found, texts(item)...)
		}
	}
	return found
}
