package spec

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func TestReferencesCannotMultiplyWithoutBound(t *testing.T) {
	text := "openapi: 3.0.3\nx-item: {get: {parameters: [" + strings.Repeat("{name: a, in: query}, ", 20) + "]}}\npaths:\n"
	for _, name := range "abcdefghijklmnopqrst" {
		text += "  /" + string(name) + ": {$ref: '#/x-item'}\n"
	}
	files := newFileSet(t.Context(), "api", Options{})
	files.valuesLeft = 1000
	NewWithT(t).Expect(parse(files, []byte(text))).Error().To(MatchError(ContainSubstring("too many values")))
}
