package answer

import (
	"strings"
	"unicode"

	"golang.org/x/text/language"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
)

// MessageParam declares the parameter that Messages reads.
var MessageParam = profile.Param{
	Name: "message", Kind: profile.Text,
	Doc: "The gjson path to the message. Unset, it is looked for under the usual names.",
}

// Messages returns the texts that a body has for people to read.
func Messages(c *check.Case, p *check.Probe) []string {
	body, _ := JSON(p)
	paths := vocabulary.Responses.MessagePaths
	if path := c.Setting.Text(MessageParam.Name); path != "" {
		paths = []string{path}
	} else if p.Succeeded() && c.Profile.Envelope.Data == "" {
		// Without an envelope, such a member of a success is a user's data.
		return nil
	}
	for _, path := range paths {
		var texts []string
		for _, place := range Each(body, path) {
			if text, _ := place.Value.(string); strings.ContainsFunc(text, unicode.IsLetter) {
				texts = append(texts, text)
			}
		}
		if len(texts) > 0 {
			return texts
		}
	}
	return nil
}

// scripts gives the letters of ISO 15924 codes.
var scripts = map[string][]*unicode.RangeTable{
	"Latn": {unicode.Latin}, "Hans": {unicode.Han}, "Hant": {unicode.Han},
	"Jpan": {unicode.Han, unicode.Hiragana, unicode.Katakana}, "Kore": {unicode.Hangul},
	"Cyrl": {unicode.Cyrillic}, "Grek": {unicode.Greek}, "Arab": {unicode.Arabic}, "Hebr": {unicode.Hebrew},
	"Thai": {unicode.Thai}, "Deva": {unicode.Devanagari},
}

// Script is the writing system of a language, by which alone a text's language is told.
type Script []*unicode.RangeTable

// ScriptOf returns the script of a tag such as zh-CN, or false where it knows none.
func ScriptOf(tag string) (Script, bool) {
	parsed, err := language.Parse(tag)
	code, _ := parsed.Script()
	script, known := scripts[code.String()]
	return script, known && err == nil
}

// Writes reports whether a text is in the script. Names of fields are in Latin
// letters in any language, so a few of those do not make a text Latin, nor many of them foreign.
func (s Script) Writes(text string) bool {
	own, foreign := 0, 0
	for _, r := range text {
		switch {
		case unicode.In(r, s...):
			own++
		case unicode.IsLetter(r) && !unicode.Is(unicode.Latin, r):
			foreign++
		}
	}
	// An ideograph says about as much as a short word.
	const weight = 5
	return own > weight*foreign
}
